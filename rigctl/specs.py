"""The values of --rig and --keyer, turned into devices. Nothing is opened until a device is started."""

import re

from rigctl.devices import Keyer, Radio
from rigctl.manual import ManualRadio
from rigctl.protocol import Address
from rigctl.rigctld import RigctldRadio, Server
from wsem_base.errors import WsemError


def open_radio(spec: str) -> Radio:
    if spec == "none":
        return ManualRadio()
    if found := re.fullmatch(r"rigctld://(.+):(\d+)", spec):
        return RigctldRadio(Server(Address(found[1], int(found[2]))))
    raise WsemError(spec)


def open_keyer(spec: str, radio: Radio) -> Keyer:
    raise WsemError(spec)
