"""A script that serves Hamlib's Python binding to one client, with as much of rigctld's ways as we use.

The binding holds the GIL while it waits for a radio, so it needs a process of its own. That runs under
whichever Python has the binding, perhaps an older one, so nothing of wsem is imported here.
"""

from __future__ import annotations

import argparse
import ctypes
import socket
from typing import Any

import Hamlib

VFO = Hamlib.RIG_VFO_CURR


def read_split(rig: Any) -> tuple[int, int]:
    """The binding's own call wants C pointers, which it cannot make, so ask the library behind it."""
    call = getattr(ctypes.CDLL(Hamlib._Hamlib.__file__), "rig_get_split_vfo", None)
    if call is None:
        return 0, -Hamlib.RIG_ENAVAIL
    split, tx_vfo = ctypes.c_int(), ctypes.c_uint()
    status = call(ctypes.c_void_p(int(rig.rig.this)), VFO, ctypes.byref(split), ctypes.byref(tx_vfo))
    return split.value, status


def perform(rig: Any, line: str) -> tuple[object, int]:
    """A command's value, if it has one, and its status."""
    if line.startswith("b"):
        rig.send_morse(VFO, line[1:])
        return None, rig.error_status
    if line == "s":
        return read_split(rig)
    if line == "\\dump_state":
        state = f"targetable_vfo={rig.caps.targetable_vfo:#x}\nrigctld_version={Hamlib.cvar.hamlib_version}"
        return f"1\n{rig.caps.rig_model}\n{state}", Hamlib.RIG_OK
    if line == "\\dump_caps":
        able = {"PTT": rig.caps.get_ptt, "Split VFO": rig.caps.get_split_vfo}
        return "\n".join(
            f"Can get {name}: {'Y' if can else 'N'}" for name, can in able.items()
        ), Hamlib.RIG_OK
    if line == "W FA; 14":
        return f"FA{round(rig.get_freq(Hamlib.RIG_VFO_A)):011};", rig.error_status
    name, *words = line.split()
    functions = {  # these have no method on the rig, and return their status
        "\\set_cache": lambda: Hamlib.rig_set_cache_timeout_ms(rig.rig, Hamlib.HAMLIB_CACHE_ALL, 0),
        "\\stop_morse": lambda: Hamlib.rig_stop_morse(rig.rig, VFO),
        "\\send_voice_mem": lambda: Hamlib.rig_send_voice_mem(rig.rig, VFO, int(words[0])),
        "S": lambda: Hamlib.rig_set_split_vfo(rig.rig, VFO, int(words[0]), Hamlib.rig_parse_vfo(words[1])),
    }
    if hasattr(Hamlib, "rig_stop_voice_mem"):
        functions["\\stop_voice_mem"] = lambda: Hamlib.rig_stop_voice_mem(rig.rig, VFO)
    methods = {
        "f": lambda: round(rig.get_freq(VFO)),
        "m": lambda: Hamlib.rig_strrmode(rig.get_mode(VFO)[0]),
        "i": lambda: round(rig.get_split_freq(Hamlib.RIG_VFO_TX)),
        "v": lambda: Hamlib.rig_strvfo(rig.get_vfo()),
        "G": lambda: rig.vfo_op(VFO, Hamlib.rig_parse_vfo_op(words[0])),
        "t": lambda: rig.get_ptt(VFO),
        "F": lambda: rig.set_freq(VFO, int(words[0])),
        "M": lambda: rig.set_mode(Hamlib.rig_parse_mode(words[0]), int(words[1])),
        "T": lambda: rig.set_ptt(VFO, int(words[0])),
        "J": lambda: rig.set_rit(VFO, int(words[0])),
        "l": lambda: rig.get_level_i(words[0]),
        "L": lambda: rig.set_level(words[0], int(words[1])),
    }
    if name in functions:
        return None, functions[name]()
    if name in methods:
        return methods[name](), rig.error_status
    return None, -Hamlib.RIG_ENAVAIL


def serve(rig: Any, host: str, port: int) -> None:
    with socket.create_server((host, port)) as listener:
        client = listener.accept()[0]
    for line in client.makefile(encoding="ascii"):
        if line.startswith("+"):
            value, status = perform(rig, line[1:].rstrip("\n"))
            values = "" if status or value is None else f"{value}\n"  # a failed read returns garbage
            client.sendall(f"reply:\n{values}RPRT {status}\n".encode())
        else:
            client.sendall(b"0\n")  # \chk_vfo


def main() -> None:
    parser = argparse.ArgumentParser()
    for flag in "mrsCTt":
        parser.add_argument("-" + flag, default="")
    parser.add_argument("-u", action="store_true")
    parser.add_argument("-V", action="version", version=Hamlib.cvar.hamlib_version)
    flags = parser.parse_args()
    Hamlib.rig_set_debug(Hamlib.RIG_DEBUG_NONE)
    rig = Hamlib.Rig(int(flags.m))
    if flags.u:
        serial = rig.caps.port_type == Hamlib.RIG_PORT_SERIAL
        flow_control = rig.caps.serial_handshake == Hamlib.RIG_HANDSHAKE_HARDWARE
        print("Port type:", "RS-232" if serial else "other", "CTS/RTS" if flow_control else "")
        caps = rig.caps
        print(f"Serial speed: {caps.serial_rate_min}..{caps.serial_rate_max} baud, 8N{caps.serial_stop_bits}")
        return
    settings = [("rig_pathname", flags.r), ("serial_speed", flags.s)]
    for name, value in settings + [pair.partition("=")[::2] for pair in flags.C.split(",")]:
        if value:
            rig.set_conf(name, value)
    rig.open()
    if not rig.error_status:
        serve(rig, flags.T, int(flags.t))


if __name__ == "__main__":
    main()
