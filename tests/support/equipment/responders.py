"""Small stand-ins for devices on a pseudo-terminal, which real Hamlib takes for a serial port."""

import os
import select
import threading

from support import needs

if not needs.WINDOWS:
    import tty


class SerialDevice:
    """`path` is a link to the port, as udev makes; `unplug()` removes both. `powered=False` is silence."""

    def __init__(self, path):
        self.path = path
        self.powered = True

    def __enter__(self):
        self.plug()
        return self

    def __exit__(self, *_):
        self.unplug()

    def plug(self):
        needs.posix("pseudo-terminals")
        self._master, self._slave = os.openpty()
        tty.setraw(self._slave)
        self.path.symlink_to(os.ttyname(self._slave))
        self._plugged = True
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    def unplug(self):
        if self._plugged:
            self._plugged = False
            self._thread.join()
            self.path.unlink()
            os.close(self._master)
            os.close(self._slave)

    def write(self, data):
        os.write(self._master, data)

    def _serve(self):
        pending = b""
        while self._plugged:
            if select.select([self._master], [], [], 0.02)[0]:
                data = os.read(self._master, 1024)
                pending = self.receive(pending + data) if self.powered else b""
            if self.powered:
                self.tick()

    def receive(self, data):
        """Act on the whole commands; return what is left."""
        raise NotImplementedError

    def tick(self):
        pass


class WinKeyerDevice(SerialDevice):
    """The first WinKeyer, with its 32-byte buffer. While `paused` it sends nothing from that buffer."""

    def __init__(self, path):
        super().__init__(path)
        self.host_mode = self.paused = self.overflowed = False
        self.wpm, self.buffer, self.sent = None, "", ""
        self.requests_while_full = 0
        self.commands, self.speeds = [], []  # all that it got, and the speed of each character
        self.knob, self.knob_slowest, self.buffered_wpm = 15, 5, None

    def turn_knob(self, wpm):
        self.knob = wpm - self.knob_slowest
        self.write(bytes([0x80 | self.knob]))

    def touch_paddle(self):
        self.write(b"\xc6\xc0")  # first, or a status request in between would find the message simply ended
        self.buffer = ""

    def tick(self):
        if self.buffer and not self.paused:
            self.sent, self.buffer = self.sent + self.buffer[:4], self.buffer[4:]
            self.write(bytes([0x80 | self.knob]))  # the speed knob, which reports whenever it likes

    def receive(self, data):
        while data:
            size = 3 if data.startswith(b"\0\4") else {0: 2, 2: 2, 5: 4, 0x1C: 2}.get(data[0], 1)
            if len(data) < size:
                break
            self._obey(data[:size])
            data = data[size:]
        return data

    def _obey(self, command):
        self.commands.append(command)
        if command.startswith(b"\0\4"):  # the echo test
            self.write(command[2:])
        elif command == b"\0\2":
            self.host_mode = True
            self.write(b"\x0a")
        elif command == b"\0\3" or not self.host_mode:
            self.host_mode = False
        elif command[0] == 2:
            self.wpm, self.buffered_wpm = command[1], None
        elif command[0] == 5:
            self.knob_slowest = command[1]
        elif command[0] == 7:
            self.write(bytes([0x80 | self.knob]))
        elif command[0] in (0x1C, 0x1E):
            self.buffered_wpm = command[1] if command[1:] else None
        elif command == b"\x0a":
            self.buffer = ""
        elif command == b"\x15":
            status = 0xC0
            if self.buffer:
                status |= 0x04  # busy
            if len(self.buffer) > 21:
                status |= 0x01  # more than two thirds full
                self.requests_while_full += 1
            self.write(bytes([status]))
        elif command[0] >= 0x20:
            self.buffer += command.decode()
            self.speeds.append(self.buffered_wpm or self.wpm)
            self.overflowed |= len(self.buffer) > 32
