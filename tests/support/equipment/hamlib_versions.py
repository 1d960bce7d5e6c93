"""An imitation of rigctld 4.5 to 4.7, after the command table in Hamlib's tests/rigctl_parse.c."""

import socketserver
import threading
from contextlib import suppress

BANNERS = {
    "4.5": "Hamlib 4.5.4 Jan 10 01:31:41Z 2023 SHA=921cc5",
    "4.6": "Hamlib 4.6.2 2025-02-09T21:03:50Z SHA=870364 64-bit",
    "4.7": "Hamlib 4.7.2 2026-01-01T00:00:00Z SHA=000000 64-bit",
}
ARGUMENTS = {"l": 1, "J": 1,
    "f": 0, "m": 0, "s": 0, "t": 0, "i": 0, "F": 1, "T": 1, "L": 2, "S": 2,
    "\\dump_state": 0, "\\set_cache": 1, "\\stop_morse": 0, "\\send_voice_mem": 1,
}  # fmt: skip


class LineServer:
    """On loopback, at `spec`. `_reply_to` answers each line."""

    def __enter__(self):
        reply_to = self._reply_to

        class Handler(socketserver.StreamRequestHandler):
            def handle(self):
                with suppress(OSError):
                    for line in self.rfile:
                        self.wfile.write(reply_to(line.decode().rstrip("\n")).encode())

        self._server = socketserver.ThreadingTCPServer(("127.0.0.1", 0), Handler)
        self._server.daemon_threads = True
        threading.Thread(target=self._server.serve_forever, args=(0.002,)).start()
        self.spec = f"rigctld://127.0.0.1:{self._server.server_address[1]}"
        return self

    def __exit__(self, *_):
        self._server.shutdown()
        self._server.server_close()


class ImitatedRigctld(LineServer):
    """What it plays goes on until it is stopped. While not `linked`, the radio behind it times out.

    `errors` gives a command's error code. `heard` lists the commands that reached the radio, and
    `misread` those that the real server would have left unanswered or taken for several.
    """

    def __init__(self, version, vfo=False, model=3073):
        self.version, self.vfo, self.model = version, vfo, model
        self.hz, self.split_hz, self.ptt, self.playing = 7_020_000, 0, False, False
        self.linked, self.errors, self.heard, self.misread = True, {}, [], []
        self.loses_morse = False
        self._arguments, self._without_vfo = dict(ARGUMENTS), {"\\dump_state", "\\set_cache"}
        if version != "4.5":
            self._arguments["\\stop_voice_mem"] = 0
            self._without_vfo |= {"\\stop_morse", "\\send_voice_mem", "\\stop_voice_mem"}

    def _reply_to(self, line):
        line = line.removeprefix("+")
        if line == "\\chk_vfo":
            return f"{self.vfo:d}\n"
        name, *words = ["b", line[1:]] if line.startswith("b") else line.split()
        if name != "b":
            vfo = ["currVFO"] if self.vfo and name not in self._without_vfo else []
            if words[: len(vfo)] != vfo or len(words) - len(vfo) != self._arguments.get(name):
                self.misread.append(line)
                return ""
            words = words[len(vfo) :]
        if name == "\\dump_state":
            return f"dump_state:\n1\n{self.model}\n0\nrigctld_version={BANNERS[self.version]}\ndone\nRPRT 0\n"
        if not self.linked:
            return f"{name}:\nRPRT -5\n"
        self.heard.append(" ".join([name, *words]))
        if code := self.errors.get(name):
            return "" if (code, self.version) == (6, "4.7") else f"{name}:\nRPRT -{code}\n"
        return f"{name}:\n{self._obey(name, words)}RPRT 0\n"

    def _obey(self, name, words):
        if name in ("\\stop_morse", "\\stop_voice_mem") or (name, words) == ("\\send_voice_mem", ["0"]):
            self.playing = False
        elif name == "\\send_voice_mem" or (name == "b" and not self.loses_morse):
            self.playing = self.ptt = True
        elif name == "T":
            self.ptt = self.playing
        elif name == "F":
            self.hz = int(words[0])
        elif name == "S":
            self.split_hz = 0
        return {
            "f": f"Frequency: {self.hz}\n",
            "m": "Mode: CW\nPassband: 500\n",
            "s": f"Split: {bool(self.split_hz):d}\nTX VFO: VFOB\n",
            "i": f"TX Frequency: {self.split_hz}\n",
            "t": f"PTT: {self.ptt:d}\n",
            "l": "28\n",
        }.get(name, "")
