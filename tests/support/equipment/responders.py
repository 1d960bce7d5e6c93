"""Small stand-ins for radios on a pseudo-terminal, which real Hamlib takes for a serial port."""

import os
import select
import threading
import time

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


class Transceiver(SerialDevice):
    """`changes` lists every command that changed the radio, `morse` the pieces it was given to send."""

    def __init__(self, path):
        super().__init__(path)
        self.hz, self.other_hz, self.mode, self.split, self.ptt = 7_020_000, 7_025_000, "CW", False, False
        self.changes, self.morse, self.wpm = [], [], 20

    def spec(self, scheme):
        return f"{scheme}:{self.MODEL}:{self.path}:19200"


class Kenwood(Transceiver):
    """A TS-2000."""

    MODEL = 2014
    MODES = ("", "LSB", "USB", "CW", "FM", "AM")

    def receive(self, data):
        *commands, rest = data.decode("ascii", "replace").split(";")
        for command in commands:
            answer = self._answers().get(command)
            if answer is not None:
                self.write(f"{command}{answer};".encode())
            elif not self._set(command):
                self.write(b"?;")
        return rest.encode("ascii", "replace")

    def _answers(self):
        mode = self.MODES.index(self.mode)
        vfo = self.split and self.ptt  # the one in use: B while it transmits in split
        return {
            "ID": "019", "PS": "1", "AI": "0", "KY": "0", "KS": f"{self.wpm:03}", "SA": "0000000        ",
            "FA": f"{self.hz:011}", "FB": f"{self.other_hz:011}", "MD": mode, "FW": "0500", "SH": "05",
            "SL": "03", "FR": "0", "FT": int(self.split),
            "IF": f"{self.hz:011}0000+00000000 0{self.ptt:d}{mode}{vfo:d}0{self.split:d}0010",
        }  # fmt: skip

    def _set(self, command):
        name, value = command[:2], command[2:]
        if name == "FA":
            if int(value) > 1_300_000_000:
                return False
            self.hz = int(value)
        elif name == "MD":
            self.mode = self.MODES[int(value)]
        elif name == "KS":
            self.wpm = int(value)
        elif name == "KY":
            self.morse.append(value[1:].rstrip())
        elif name in ("TX", "RX"):
            self.ptt = name == "TX"
        elif name in ("FR", "FT"):  # choosing the receiving VFO chooses it for transmitting too
            self.split = command == "FT1"
        elif name not in ("AI", "RC", "RU", "RD", "FW", "SH", "SL", "FB"):
            return False
        if name != "AI":  # Hamlib turns unasked reports off; that is the link's setting, not the radio's
            self.changes.append(command)
        return True


class Icom(Transceiver):
    """An IC-7300. Like the real one it keeps PTT on while it plays a voice memory or Morse."""

    MODEL = 3073
    MODES = ("LSB", "USB", "AM", "CW", "RTTY", "FM")
    OK, NO = b"\xfb", b"\xfa"

    def __init__(self, path):
        super().__init__(path)
        self.filter, self.voice, self.aborts = 2, [], 0
        self._morse_ends = None

    def tick(self):
        if self._morse_ends and time.monotonic() > self._morse_ends:
            self._morse_ends, self.ptt = None, False

    def receive(self, data):
        *frames, rest = data.split(b"\xfd")
        for frame in frames:
            body = frame.lstrip(b"\xfe")[2:]
            answer = self._read(body)
            reply = self._set(body) if answer is None else body + answer
            if reply == self.OK:
                self.changes.append(body.hex())
            self.write(b"\xfe\xfe\xe0\x94" + reply + b"\xfd")
        return rest

    def _read(self, body):
        mode = self.MODES.index(self.mode)
        dial, other = (bytes.fromhex(f"{hz:010}")[::-1] for hz in (self.hz, self.other_hz))
        return {
            "03": dial, "2500": dial, "2501": other, "04": bytes([mode, self.filter]),
            "2600": bytes([mode, 0, self.filter]), "2601": bytes([mode, 0, self.filter]),
            "0f": bytes([self.split]), "1c00": bytes([self.ptt]), "1a03": b"\x09", "1a06": b"\0\0",
            "1900": b"\x94", "140c": bytes.fromhex(f"{round((self.wpm - 6) * 255 / 42):04}"),
        }.get(body.hex())  # fmt: skip

    def _set(self, body):
        if body.startswith((b"\x05", b"\x25\x00")):
            hz = int(body[-5:][::-1].hex())
            if hz > 74_800_000:
                return self.NO
            self.hz = hz
        elif body.startswith((b"\x06", b"\x26\x00")):
            mode, *rest = body[1:] if body[0] == 6 else body[2:3] + body[4:]
            self.mode, self.filter = self.MODES[mode], rest[0] if rest else self.filter
        elif body == b"\x17\xff":
            self.aborts += 1
            self.ptt, self._morse_ends = False, None
        elif body.startswith(b"\x17"):
            self.morse.append(body[1:31].decode())
            self.ptt, self._morse_ends = True, time.monotonic() + 0.3
        elif body.startswith(b"\x28\x00"):
            self.voice.append(body[2])
            self.ptt, self._morse_ends = body[2] > 0, None
        elif body.startswith(b"\x14\x0c"):
            self.wpm = round(6 + int(body[2:].hex()) * 42 / 255)
        elif body in (b"\x0f\x00", b"\x0f\x01"):
            self.split = bool(body[1])
        elif body.startswith(b"\x1c\x00"):
            self.ptt = bool(body[2])
        elif not body.startswith((b"\x07", b"\x1a\x03", b"\x1a\x06")):
            return self.NO
        return self.OK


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
