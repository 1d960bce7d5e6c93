"""Radios with a front panel, one for each family, as Hamlib's real back ends meet them on a serial port.

They are model-written, from what those back ends send and expect.
"""

import time

from rigctl import morse
from support.equipment.responders import SerialDevice


class Transceiver(SerialDevice):
    """`hz` is the VFO on which it listens, and `vfo` says which that is: 0 for A.

    `changes` lists every command that changed the radio, `exchanges` whether PTT was on at each
    exchange of the VFOs by command, and `morse` the pieces that it was given to send.
    """

    BLIND = ()  # what it will not tell

    def __init__(self, path):
        super().__init__(path)
        self.hz, self.other_hz, self.mode, self.split, self.ptt = 7_020_000, 7_025_000, "CW", False, False
        self.vfo, self.wpm = 0, 20
        self.changes, self.exchanges, self.morse = [], [], []
        self._morse_ends = None

    def spec(self, scheme):
        return f"{scheme}:{self.MODEL}:{self.path}:19200"

    def turn_dial(self, hz):
        self.hz = hz

    def press_mode(self, mode):
        self.mode = mode

    def press_ab(self):
        self.hz, self.other_hz, self.vfo = self.other_hz, self.hz, 1 - self.vfo

    @property
    def keyed(self):
        """The Morse as the other station copies it."""
        return " ".join("".join(self.morse).split())

    @property
    def displayed(self):
        """The frequency in use and the other one."""
        return (self.other_hz, self.hz) if self.split and self.ptt else (self.hz, self.other_hz)

    def tick(self):
        if self._morse_ends and time.monotonic() > self._morse_ends:
            self._stop_morse()

    def _key(self, text):
        self.morse.append(text)
        begins = self._morse_ends or time.monotonic()
        self.ptt, self._morse_ends = True, begins + morse.seconds(" ".join(text.split()) + " ", self.wpm)

    def _stop_morse(self):
        self.ptt, self._morse_ends = False, None

    def _select(self, vfo):
        if vfo != self.vfo:
            self._exchange()

    def _exchange(self):
        self.exchanges.append(self.ptt)
        self.press_ab()

    def _hz_of(self, vfo):
        return self.hz if vfo == self.vfo else self.other_hz

    def _tune(self, vfo, hz):
        setattr(self, "hz" if vfo == self.vfo else "other_hz", hz)


class TextRadio(Transceiver):
    """Commands end in a semicolon."""

    def receive(self, data):
        *commands, rest = data.decode("ascii", "replace").split(";")
        for command in filter(None, commands):
            answer = self._answers().get(command)
            if answer is not None:
                self.write(f"{command}{answer};".encode())
            elif not self._set(command[:2], command[2:]):
                self.write(b"?;")
            elif not command.startswith(("AI", "K2", "K3", "EX")):  # the link's settings, not the radio's
                self.changes.append(command)
        return rest.encode("ascii", "replace")


class Kenwood(TextRadio):
    """A TS-2000. It keys the spaces with which Hamlib pads its Morse as one word space."""

    MODEL = 2014
    MODES = ("", "LSB", "USB", "CW", "FM", "AM", "PKTUSB")

    def _answers(self):
        mode = self.MODES.index(self.mode)
        status = f"{self.ptt:d}{mode}{self._in_use}0{self.split:d}"
        return {
            "ID": "019", "PS": "1", "AI": "0", "KY": "0", "KS": f"{self.wpm:03}", "SA": "0000000        ",
            "FA": f"{self._hz_of(0):011}", "FB": f"{self._hz_of(1):011}", "MD": mode, "FW": "0500",
            "SH": "05", "SL": "03", "FR": self.vfo, "FT": self.vfo ^ self.split,
            "IF": f"{self.displayed[0]:011}0000+00000000 0{status}0010",
        }  # fmt: skip

    @property
    def _in_use(self):
        return self.vfo ^ (self.split and self.ptt)

    def _set(self, name, value):
        if name in ("FA", "FB"):
            if int(value) > 1_300_000_000:
                return False
            self._tune(name == "FB", int(value))
        elif name == "MD":
            self.mode = self.MODES[int(value)]
        elif name == "KS":
            self.wpm = int(value)
        elif (name, value) == ("KY", "0"):
            self._stop_morse()
        elif name == "KY":
            self._key(value[1:])
        elif name in ("TX", "RX"):
            self.ptt = name == "TX"
        elif name == "FR":  # choosing the receiving VFO chooses it for transmitting too
            self._select(int(value))
            self.split = False
        elif name == "FT":
            self.split = int(value) != self.vfo
        else:
            return name in ("AI", "RC", "RU", "RD", "FW", "SH", "SL")
        return True


class Elecraft(Kenwood):
    """A K3. It always listens on A, and its A/B key exchanges the two frequencies."""

    MODEL = 2029
    _in_use = 0

    def press_ab(self):
        self.hz, self.other_hz = self.other_hz, self.hz

    def _answers(self):
        return super()._answers() | {
            "ID": "017", "K2": "0", "K3": "0", "OM": " AP----------", "RVM": "05.67", "BW": "0050",
            "BW$": "0050", "DT": "0", "TQ": int(self.ptt), "MD$": self.MODES.index(self.mode),
        }  # fmt: skip

    def _set(self, name, value):
        if name == "KY" and value.strip() in ("\x04", "@"):
            self._stop_morse()
            return True
        if value.startswith("$"):  # for VFO B
            return True
        return name in ("K2", "K3", "BW", "DT") or super()._set(name, value)


class Yaesu(TextRadio):
    """An FT-991. It too always listens on A."""

    MODEL = 1035
    MODES = {"LSB": "1", "USB": "2", "CW": "3", "FM": "4", "PKTLSB": "8", "PKTUSB": "C"}

    def press_ab(self):
        self.hz, self.other_hz = self.other_hz, self.hz

    def _answers(self):
        mode = self.MODES[self.mode]
        return {
            "ID": "0570", "PS": "1", "AI": "0", "FA": f"{self.hz:09}", "FB": f"{self.other_hz:09}",
            "MD0": mode, "SH0": "10", "NA0": "0", "FT": int(self.split), "TX": 2 * self.ptt, "EX032": "0",
            "IF": f"001{self.hz:09}+000000{mode}00000", "OI": f"001{self.other_hz:09}+000000{mode}00000",
            "KS": f"{self.wpm:03}",
        }  # fmt: skip

    def _set(self, name, value):
        if name in ("FA", "FB"):
            self._tune(name == "FB", int(value))
        elif name == "MD":
            self.mode = next(mode for mode, code in self.MODES.items() if code == value[1:])
        elif name == "FT":
            self.split = value in ("1", "3")
        elif name == "TX":
            self.ptt = value != "0"
        else:
            return name in ("AI", "EX", "BS", "SH", "NA", "RC", "RT")
        return True


class OldYaesu(Transceiver):
    """An FT-857: commands of five bytes. It tells only the frequency that it displays."""

    MODEL = 1022
    MODES = {"LSB": 0, "USB": 1, "CW": 2, "FM": 8, "PKTUSB": 10}

    def receive(self, data):
        while len(data) >= 5:
            self.write(self._reply(data[4], data[:4]))
            data = data[5:]
        return data

    def _reply(self, code, value):
        if code == 0x03:
            return bytes.fromhex(f"{self.displayed[0] // 10:08}") + bytes([self.MODES[self.mode]])
        if code == 0xF7:
            return bytes([0x20 * self.split if self.ptt else 0xFF])
        if code == 0xBB:  # two bytes of its memory; the digital mode is USER-U
            memory, at = {0x68: self.vfo, 0x78: 4 << 5, 0x8D: self.split << 7}, value[1]
            return bytes([memory.get(at, 0), memory.get(at + 1, 0)])
        if code == 0x01:
            self.hz = int(value.hex()) * 10
        elif code == 0x07:
            self.mode = next(mode for mode, number in self.MODES.items() if number == value[0])
        elif code == 0x81:
            self._exchange()
        elif code in (0x02, 0x82):
            self.split = code == 0x02
        elif code in (0x08, 0x88):
            self.ptt = code == 0x08
        self.changes.append(f"{code:02x}")
        return b"\0"


class Icom(Transceiver):
    """An IC-7300 as from the factory, with CI-V Transceive on. It keeps PTT on while it plays a message."""

    MODEL, ADDRESS = 3073, b"\x94"
    MODES = ("LSB", "USB", "AM", "CW", "RTTY", "FM")
    LACKS = ()  # the beginnings of the commands that it refuses
    ECHOES = False  # as the one-wire bus does
    OK, NO = b"\xfb", b"\xfa"

    def __init__(self, path):
        super().__init__(path)
        self.filter, self.voice, self.aborts, self.transceive = 2, [], 0, True
        self._unasked = []

    def turn_dial(self, hz):
        """Its report of a frequency on the way comes at the worst time: between question and answer."""
        self._unasked.append(b"\0" + _bcd((self.hz + hz) // 2))
        self.hz = hz

    def press_mode(self, mode):
        self._unasked.append(bytes([1, self._mode, self.filter]))
        self.mode = mode

    @property
    def _mode(self):
        return self.MODES.index(self.mode.removeprefix("PKT"))

    def receive(self, data):
        *frames, rest = data.split(b"\xfd")
        for frame in frames:
            body = frame.lstrip(b"\xfe")[2:]
            if body.hex().startswith(self.LACKS):
                reply = self.NO
            else:
                answer = self._read(body)
                reply = self._set(body) if answer is None else body + answer
            if reply == self.OK:
                self.changes.append(body.hex())
            said = frame + b"\xfd" if self.ECHOES else b""
            while self._unasked and self.transceive:
                said += b"\xfe\xfe\0" + self.ADDRESS + self._unasked.pop(0) + b"\xfd"
            self.write(said + b"\xfe\xfe\xe0" + self.ADDRESS + reply + b"\xfd")
        return rest

    def _read(self, body):
        dial, other = map(_bcd, self.displayed)
        data = self.mode.startswith("PKT")
        mode = bytes([self._mode, data, self.filter])
        return {
            "03": dial, "2500": dial, "2501": other, "04": bytes([self._mode, self.filter]),
            "2600": mode, "2601": mode, "1a03": b"\x09", "1a06": bytes([data, data and self.filter]),
            "0f": None if "split" in self.BLIND else bytes([self.split]), "1c00": bytes([self.ptt]),
            "1900": self.ADDRESS, "140c": bytes.fromhex(f"{round((self.wpm - 6) * 255 / 42):04}"),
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
            self.mode = "PKT" * (body[0] != 6 and body[3:4] == b"\1") + self.mode
        elif body.startswith(b"\x1a\x06"):
            self.mode = "PKT" * body[2] + self.MODES[self._mode]
        elif body == b"\x17\xff":
            self.aborts += 1
            self._stop_morse()
        elif body.startswith(b"\x17"):
            self._key(body[1:31].decode())
        elif body.startswith(b"\x28\x00"):
            self.voice.append(body[2])
            self.ptt, self._morse_ends = body[2] > 0, None
        elif body.startswith(b"\x14\x0c"):
            self.wpm = round(6 + int(body[2:].hex()) * 42 / 255)
        elif body in (b"\x0f\x00", b"\x0f\x01"):
            self.split = bool(body[1])
        elif body.startswith(b"\x1c\x00"):
            self.ptt = bool(body[2])
        elif body in (b"\x07\x00", b"\x07\x01"):
            self._select(body[1])
        elif body == b"\x07\xb0":
            self._exchange()
        elif not body.startswith((b"\x07", b"\x1a\x03")):
            return self.NO
        return self.OK


class OlderIcom(Icom):
    """An IC-7700 with early firmware, which cannot tell its other VFO's frequency."""

    MODEL, ADDRESS, ECHOES = 3062, b"\x74", True
    LACKS = ("25", "26", "1c03", "28")


class OldIcom(Icom):
    """An IC-756PROIII, which tells neither split nor PTT."""

    MODEL, ADDRESS, ECHOES = 3057, b"\x6e", True
    LACKS = ("25", "26", "1c", "17", "28")
    BLIND = ("split", "ptt")


def _bcd(hz):
    return bytes.fromhex(f"{hz:010}")[::-1]
