"""The beginning of a script that sends a long message. It prints PTT's state at every change."""

SENDING = """
import os, pathlib, sys, threading
from serial.urlhandler.protocol_loop import Serial
from rigctl.devices import Message
from rigctl.specs import open_keyer, open_radio
from rigctl.station import Position, Station
from wsem_base.console import on_termination

keyed = threading.Event()
def show_ptt(port):
    os.write(1, b"%d\\n" % port.rts)
    if port.rts:
        keyed.set()

Serial._update_rts_state = show_ptt
radio = open_radio("none")
radio.tune(7_020_000)
position = Position(radio, open_keyer("serial:loop://", radio))
station = Station([position], objection=lambda _: None, lock_path=pathlib.Path(sys.argv[1]), on_event=id)
on_termination(station.close)
station.start()
station.transmit(Message("0" * 100, 5))
"""
