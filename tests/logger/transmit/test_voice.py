"""Phone messages from the keys to a real sound server's null device, with PTT through a real rigctld."""

import signal
import tempfile
import threading
from pathlib import Path

import pytest
import serial
import soundfile

from logger import settings
from logger.settings import Settings
from rigctl import rigctld
from rigctl.keyers import lines
from rigctl.manual import ManualRadio
from rigctl.specs import open_radio
from rigctl.voice import card
from rigctl.voice.specs import speaking_position
from support.equipment.sound import CARD, RATE, SoundServer, tones_in, write_tone
from support.logs import new_log
from support.radios import DummyRig, wait_for
from support.terminal import F1, Terminal, ctrl, wsem

LONG = 39  # seconds: more than any wait here, so silence means that it was cut


@pytest.fixture
def air(monkeypatch):
    monkeypatch.setattr(card, "RETRY_SECONDS", 0.2)
    monkeypatch.setattr(rigctld, "RETRY_SECONDS", 0.1)
    # pytest's own folders have paths too long for a socket.
    with tempfile.TemporaryDirectory() as folder, SoundServer(Path(folder)) as server:
        for name, value in server.env.items():
            monkeypatch.setenv(name, value)
        yield server


@pytest.fixture
def rig():
    with DummyRig() as rig:
        rig.tune(3_650_000, "LSB")
        yield rig


@pytest.fixture
def at_radio(rig, sit_down):  # in this order, so that the desk closes before the radio goes
    def at_radio(voice=CARD, keyer="none", **chosen):
        position = speaking_position(open_radio(rig.spec), keyer, voice)
        op = sit_down(positions=[position], settings=Settings(**chosen))
        op.wait_for("3650.0 SSB")
        return op

    return at_radio


def recorded(name, hz, seconds=0.2, operator="R4PAA", **form):
    return write_tone(settings.home() / "voice" / operator / f"{name}.wav", hz, seconds, **form)


def ptt(rig):
    return rig.ask("t") != ["0"]


def heard(op, air):
    wait_for(lambda: not op.desk.station.sending)
    return air.tones()


def test_a_qso_is_spoken_and_logged_with_the_serial_that_was_said(air, at_radio):
    pitches = {"F1": 300, "R": 400, "9": 500, "A": 600, "001": 700, "LO45": 800, "F3": 900}
    for name, hz in pitches.items():
        recorded(name, hz)
    op = at_radio().type("\r")
    wait_for(lambda: not op.desk.station.sending)  # an answer would cut the CQ short
    assert "Sent  001 LO45" in op.type("r9a\r").screen()
    op.type("5 ko85\r")
    assert heard(op, air) == [300, 400, 500, 600, 700, 800, 900]
    assert op.log == ["R9A 001 LO45 005 KO85"]


def test_every_usual_file_plays_at_its_pitch_for_its_operator(air, at_radio):
    recorded("F1", 2000)
    recorded("f1", 400, operator="RA4PB", rate=11025, width=1)
    recorded("F2", 600, operator="RA4PB", rate=44100, channels=2)
    recorded("F3", 800, operator="RA4PB", rate=96000, width=3, channels=2)
    path = recorded("F4", 1000, operator="RA4PB", rate=22050, width=4, channels=6)
    soundfile.write(path.with_name("F7.WAV"), soundfile.read(path)[0], 44100, "FLOAT", format="WAVEX")
    op = at_radio().type("OPON ra4pb\r{f1}{f2}{f3}{f4}{f7}")
    assert heard(op, air) == [400, 600, 800, 1000, 2000]


def test_ptt_leads_the_sound_and_esc_in_the_lead_releases_it(air, at_radio, rig):
    recorded("F1", 500)
    op = at_radio()
    op.desk.station.positions[0].card._lead_seconds = LONG
    op.type("{f1}")
    wait_for(lambda: ptt(rig))
    assert air.tones() == []
    assert heard(op.type("{escape}"), air) == []
    assert not ptt(rig)


def test_esc_ends_the_sound_and_ptt_and_drops_what_waits(air, at_radio, rig):
    recorded("F1", 500, LONG)
    op = at_radio().type("{f1}")
    air.wait_for_sound()
    assert ptt(rig)
    op.type("{f1}{escape}")
    assert heard(op, air) == [500]
    assert not ptt(rig)


def test_the_screen_names_what_is_played_and_not_what_waits(air, at_radio):
    recorded("F1", 500, LONG)
    recorded("F3", 700)
    op = at_radio().type("{f1}{f3}")
    air.wait_for_sound()
    assert "Playing: F1.wav" in op.screen()


def test_a_repeating_cq_does_not_go_over_to_the_radios_memory(air, at_radio):
    recorded("F1", 500)
    op = at_radio(cq_pause=0.2).type("{ctrl+r}")
    assert heard(op, air) == [500]
    air.process.kill()
    wait_for(lambda: op.desk.station.positions[0].card.trouble)
    op.wait_for("Not sent: The sound card")
    assert not op.desk.runs.active.auto_cq


def test_a_paste_that_puts_the_recording_page_away_ends_the_recording(air, at_radio):
    op = at_radio().type("RECORD f1\r")
    op.wait_for("[....")
    op.controls.paste("ua3aaa")
    wait_for(lambda: op.screen() and not op.desk.sending.recording)


def test_cq_repeats_until_someone_answers(air, at_radio, rig):
    recorded("F1", 500)
    op = at_radio(cq_pause=0.2).type("{ctrl+r}")
    air.wait_for_sound()
    recorded("F1", 700, LONG)
    assert heard(op, air) == [500]
    op.wait_for("Playing: F1.wav")
    air.wait_for_sound()
    op.type("u")
    wait_for(lambda: not op.desk.station.sending)
    air.tones()
    assert not op.desk.runs.active.auto_cq
    assert not ptt(rig)


def test_what_cannot_or_may_not_be_played_keys_nothing(air, at_radio, rig):
    recorded("F1", 500)
    recorded("F3", 500).write_bytes(b"not a sound")
    recorded("F4", 500, 50)
    op = at_radio().type("ua3aaa{f2}")
    assert "No recording of F2 or of 0 1 L O 4 5" in op.desk.notices.problem
    assert not op.entry.draft.sent
    op.type("{ctrl+w}{f3}").wait_for("Cannot play")
    wait_for(lambda: not op.desk.station.sending)
    op.type("{f4}").wait_for("40 s at most")
    rig.tune(3_900_000)
    op.wait_for("3900.0")
    assert "Not sent" in op.type("{f1}").desk.notices.problem
    assert heard(op, air) == []
    assert not ptt(rig)


def test_with_no_cw_keyer_cw_is_only_logged(air, at_radio, rig):
    op = at_radio()
    rig.tune(3_520_000, "CW")
    op.wait_for("3520.0 CW")
    assert "has no keyer" in op.type("{f1}").desk.notices.problem
    assert op.type("ua3aaa 5 ko85\r").log == ["UA3AAA 001 LO45 005 KO85"]


@pytest.mark.parametrize("fault", ["unplugged", "frozen"])
def test_a_lost_card_releases_ptt_and_plays_again_once_it_is_back(air, at_radio, rig, fault):
    recorded("F1", 500, LONG)
    recorded("F3", 700)
    op = at_radio().type("{f1}")
    air.wait_for_sound()
    air.process.send_signal(signal.SIGKILL if fault == "unplugged" else signal.SIGSTOP)
    op.wait_for("has stopped")
    wait_for(lambda: not ptt(rig))
    air.stop()
    air.start()
    op.wait_for("works again")
    assert heard(op.type("{f3}"), air) == [700]


def test_a_failed_link_ends_the_sound_and_the_stop_is_owed(air, at_radio, rig):
    recorded("F1", 500, LONG)
    op = at_radio().type("{f1}")
    air.wait_for_sound()
    rig.stop()
    heard(op, air)
    op.screen()
    op.desk.notices.say("Later news")
    assert "may still be keyed" in op.screen()
    owed = op.desk.station.positions[0].radio.owed_stop
    assert not owed.settled.is_set()
    rig.start()
    wait_for(owed.settled.is_set)


def test_ptt_on_the_cw_keyers_own_port(air, sit_down, monkeypatch):
    port = serial.serial_for_url("loop://")
    port.dtr = port.rts = False
    opened = []
    monkeypatch.setattr(lines, "open_port", lambda device: opened.append(device) or port)
    recorded("F1", 500, LONG)
    position = speaking_position(ManualRadio(), "serial:COM7", f"{CARD},ptt=rts:COM7")
    op = sit_down(positions=[position]).type("3650 ssb\r{f1}")
    air.wait_for_sound()
    assert (port.rts, port.dtr, opened) == (True, False, ["COM7"])
    op.type("{escape}")
    wait_for(lambda: not port.rts)


def test_a_key_pressed_while_the_card_is_being_opened_is_played(air, at_radio, monkeypatch):
    may_start, worker = threading.Event(), card.Worker
    monkeypatch.setattr(card, "Worker", lambda *job: may_start.wait() and worker(*job))
    recorded("F1", 500)
    op = at_radio().type("{f1}")
    try:
        assert air.tones() == []
    finally:
        may_start.set()
    assert heard(op, air) == [500]


def test_a_missing_ptt_port_is_named_and_nothing_is_played(air, at_radio, tmp_path):
    recorded("F1", 500)
    op = at_radio(f"{CARD},ptt=dtr:{tmp_path}/port").type("{f1}")
    op.wait_for("There is no port")
    assert heard(op, air) == []


@pytest.mark.parametrize(
    ("lack", "told"),
    [("", "There is no sound card"), ("ImportError", "audio extra"), ("OSError", "PortAudio")],
)
def test_without_sound_it_says_so_and_plays_the_radios_memories(
    air, at_radio, monkeypatch, tmp_path, lack, told
):
    if lack:
        (tmp_path / "sounddevice.py").write_text(f"raise {lack}")
        monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    recorded("F1", 500)
    op = at_radio("USB Audio CODEC: - (hw:1,0)")
    op.wait_for(told)
    op.type("{f1}")
    assert (op.desk.sending.latest.memory, op.desk.sending.latest.files) == (1, ())
    assert op.type("ua3aaa 5 ko85{ctrl+l}").log == ["UA3AAA 001 LO45 005 KO85"]


def test_recording_replaces_the_old_one_only_with_a_whole_take_and_sends_nothing(air, at_radio, tmp_path):
    path = recorded("F1", 500)
    old, voice = path.read_bytes(), write_tone(tmp_path / "voice.wav", 900, 0.5)
    op = at_radio().type("RECORD f1\r")
    op.wait_for("Speak now: F1")
    op.type("\r").wait_for("Nothing was heard")
    air.say(voice)
    op.type("{f1}")
    assert not op.desk.station.sending
    op.type("{escape}")
    assert path.read_bytes() == old
    op.type("RECORD f1 digits\r").wait_for("Speak now: F1")
    air.tones()
    air.say(voice)
    air.tones()
    op.type("\r").wait_for("Speak now: 0")
    samples, rate = soundfile.read(path)
    assert [round(tone * rate / RATE, -2) for tone in tones_in(samples)] == [900]
    assert heard(op.type("{escape}{f1}"), air) == [900]


@pytest.mark.parametrize("end", ["quit", "SIGTERM"])
def test_the_real_logger_releases_ptt_as_it_ends(air, rig, tmp_path, end):
    recorded("F1", 500, LONG)
    new_log(tmp_path / "my.wsem").close()
    with Terminal("log", tmp_path / "my.wsem", "--rig", rig.spec, "--voice", CARD) as screen:
        screen.wait_for("3650.0 SSB")
        screen.type(F1)
        screen.wait_for("Playing: F1.wav")
        air.wait_for_sound()
        assert ptt(rig)
        if end == "quit":
            screen.type(ctrl("x") * 2)
        else:
            screen.kill(signal.SIGTERM)
        screen.wait_for_exit()
    assert not ptt(rig)
    assert air.tones() == [500]
    assert settings.remembered().equipment_for(tmp_path / "my.wsem").voices == (CARD,)


def test_the_cards_are_listed(air):
    playing, _title, recording = wsem("rig", "--sound").stdout.partition("To record from")
    assert f"  {CARD}\n" in playing
    assert f"  {CARD}\n" in recording
