"""The seam to the operating system for devices and processes: ports, timers, programs and locks."""

import contextlib
import errno
import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    import serial

if sys.platform == "win32":
    import ctypes
    import msvcrt

    def _lock(descriptor: int) -> None:
        try:
            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        except OSError as error:
            raise error if error.errno else BlockingIOError() from None  # Wine gives no number

    def _unlock(descriptor: int) -> None:
        msvcrt.locking(descriptor, msvcrt.LK_UNLCK, 1)

    _LINE_COMMANDS = {("rts", True): 3, ("rts", False): 4, ("dtr", True): 5, ("dtr", False): 6}
    _OWN_GROUP = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW
else:
    import fcntl

    def _lock(descriptor: int) -> None:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)

    def _unlock(descriptor: int) -> None:
        fcntl.flock(descriptor, fcntl.LOCK_UN)

    _OWN_GROUP = 0


# Windows gives a serial port to one program at a time; elsewhere a second may open it too.
HAS_PSEUDO_TERMINALS = sys.platform != "win32"
PORTS_ARE_SHARED = sys.platform != "win32"


def port_trouble(error: Exception) -> Literal["missing", "denied", "busy"] | None:
    """Why pyserial could not open a port. On Windows only its text tells, and "denied" means in use."""
    if sys.platform == "win32":
        if "PermissionError" in str(error):
            return "busy"
        return "missing" if "FileNotFoundError" in str(error) else None
    number = getattr(error, "errno", None)
    if number in (errno.ENOENT, errno.ENODEV, errno.ENXIO):
        return "missing"
    if number in (errno.EACCES, errno.EPERM):
        return "denied"
    return "busy" if number in (errno.EBUSY, errno.EAGAIN) else None


def pseudo_terminal() -> tuple[int, int, str]:
    """Our end, which never blocks; the other, to be kept open; and that one's name as a serial port."""
    if sys.platform == "win32":
        raise NotImplementedError
    import tty

    ours, theirs = os.openpty()
    tty.setraw(theirs)
    os.set_blocking(ours, False)
    return ours, theirs, os.ttyname(theirs)


def discard_typing() -> None:
    """Drop the keys that wait at the terminal, so that they cannot answer a question not yet seen."""
    if not sys.stdin.isatty():
        return
    if sys.platform == "win32":
        while msvcrt.kbhit():
            msvcrt.getwch()
    else:
        import termios

        termios.tcflush(sys.stdin, termios.TCIFLUSH)


def set_line(port: "serial.Serial", line: str, on: bool) -> None:
    """Set "dtr" or "rts", or raise OSError. On Windows pyserial ignores a failure, so we ask once more."""
    setattr(port, line, on)
    if sys.platform == "win32" and (handle := getattr(port, "_port_handle", None)):
        escape = ctypes.windll.kernel32.EscapeCommFunction
        if not escape(ctypes.c_void_p(handle), _LINE_COMMANDS[line, on]):
            raise ctypes.WinError()


def sharpen_timers() -> None:
    """Until the process ends. Windows rounds every wait up to 16 ms, also that for the interpreter's lock."""
    if sys.platform == "win32":
        ctypes.WinDLL("winmm").timeBeginPeriod(1)


def hamlib_program(name: str) -> str | None:
    """Hamlib's Windows installer leaves PATH alone, and a Mac's PATH may lack Homebrew and MacPorts."""
    folders: list[str] = []
    if sys.platform == "win32":
        programs = Path(os.environ.get("PROGRAMFILES", "C:/Program Files"))
        beside_wsem_cmd = Path(sys.executable).parent.parent
        for place in (beside_wsem_cmd, programs):
            folders += [str(folder) for folder in sorted(place.glob("hamlib*/bin"), reverse=True)]
    elif sys.platform == "darwin":
        folders = ["/opt/homebrew/bin", "/usr/local/bin", "/opt/local/bin"]
    return shutil.which(name) or shutil.which(name, path=os.pathsep.join(folders))


def has_desktop() -> bool:
    """Without one, opening an address would start a text browser in our own terminal."""
    return sys.platform in ("win32", "darwin") or bool(os.environ.keys() & {"DISPLAY", "WAYLAND_DISPLAY"})


def pythons() -> list[str]:
    """Our interpreter, then those of the system, whose packages a virtual environment does not see."""
    system = () if sys.platform == "win32" else ("/usr/bin/python3", "/opt/homebrew/bin/python3")
    found = (shutil.which(name) for name in (sys.executable, *system, "python3", "python"))
    return list(dict.fromkeys(filter(None, found)))


class FileLock:
    """A lock between processes. The system frees it when its holder dies, however that happens."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._descriptor: int | None = None

    @property
    def held(self) -> bool:
        return self._descriptor is not None

    def acquire(self) -> bool:
        """Take or keep the lock without waiting: False if another has it, OSError if the file is unusable."""
        if self._descriptor is not None and not self._is_at_path(self._descriptor):
            self.release()  # its file was deleted, so it keeps nobody out
        if self._descriptor is None:
            self._path.parent.mkdir(exist_ok=True)
            descriptor = os.open(self._path, os.O_RDWR | os.O_CREAT, 0o666)
            try:
                _lock(descriptor)
            except OSError as error:
                os.close(descriptor)
                if isinstance(error, BlockingIOError | PermissionError):
                    return False
                raise
            self._descriptor = descriptor
        return True

    def _is_at_path(self, descriptor: int) -> bool:
        try:
            return os.path.samestat(os.fstat(descriptor), self._path.stat())
        except FileNotFoundError:
            return False

    def release(self) -> None:
        if self._descriptor is not None:
            descriptor, self._descriptor = self._descriptor, None
            with contextlib.suppress(OSError):
                _unlock(descriptor)
            os.close(descriptor)


# Runs a command until its own input closes, which the system sees to when the parent dies. macOS has no
# other way to tie a child to its parent, and this one serves everywhere. Linux also covers the guard's death.
_GUARD = """
import os, subprocess, sys, threading
die_with_guard = None
if sys.platform == "linux":
    import ctypes
    die_with_guard = lambda: ctypes.CDLL(None).prctl(1, 9)  # PR_SET_PDEATHSIG, SIGKILL
child = subprocess.Popen(sys.argv[1:], stdin=subprocess.DEVNULL, preexec_fn=die_with_guard)
threading.Thread(target=lambda: (os.read(0, 1), child.kill()), daemon=True).start()
os._exit(child.wait() & 255)
"""


class Child:
    """A program that never outlives this process, even one killed outright.

    It is deaf to the terminal's signals, so it is still there while we shut down in good order.
    """

    def __init__(self, command: list[str]) -> None:
        self._guard = subprocess.Popen(
            [sys.executable, "-I", "-S", "-c", _GUARD, *command],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=sys.platform != "win32",
            creationflags=_OWN_GROUP,
        )

    @property
    def running(self) -> bool:
        return self._guard.poll() is None

    def stop(self) -> None:
        if self._guard.stdin:
            self._guard.stdin.close()
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._guard.wait(3)
