"""How three SDR programs answer on their rigctld port: model-written from their source."""

from support.equipment.hamlib_versions import LineServer

STATE = "0\n2\n1\n100000.000000 6000000000.000000 0x8006f -1 -1 0x4000000 0x3\n0 0\n9990\n10000\n0\n0x20\n"


class Gqrx(LineServer):
    """It takes the first word for the command, and so knows no `+f`."""

    CW, VFO, CHK_VFO, UNKNOWN = "CWU", "VFOA", "0\n", "RPRT 1\n"

    def __init__(self):
        self.hz, self.tx_hz, self.mode, self.passband, self.heard = 7_020_000, 0, "CW", 500, []

    def _reply_to(self, line):
        self.heard.append(line)
        return self.answer(*line.split())

    def answer(self, name, *words):
        if name == "F":
            self.hz = int(words[0])
        elif name == "M":
            self.mode, self.passband = words[0], int(words[1]) or self.passband
        return {
            "f": f"{self.hz}\n",
            "m": f"{self.CW if self.mode == 'CW' else self.mode}\n{self.passband}\n",
            "s": "0\nVFOA\n",
            "v": f"{self.VFO}\n",
            "\\chk_vfo": self.CHK_VFO,
            "\\dump_state": STATE,
            **dict.fromkeys("FMS", "RPRT 0\n"),
        }.get(name, self.UNKNOWN)


class SdrPlusPlus(Gqrx):
    """It takes each character of a longer word for a command."""

    CW, VFO, CHK_VFO = "CW", "VFO", "CHKVFO 0\n"

    def answer(self, name, *words):
        one = super().answer
        return one(name, *words) if name.startswith("\\") else "".join(one(each, *words) for each in name)


class Quisk(Gqrx):
    """It gives its state with no status. Its Split button shows only in the transmit frequency."""

    CW, VFO, UNKNOWN = "CW", "Main", "RPRT -4\n"

    def answer(self, name, *words):
        own = {"+\\dump_state": STATE, "t": "0\n", "i": f"{self.tx_hz or self.hz}\n"}
        return own.get(name) or super().answer(name, *words)
