from rigctl import owed_stop
from rigctl.voice.ptt import CatPtt
from support.equipment.hamlib_versions import ImitatedRigctld
from support.radios import following, wait_for


def test_the_stop_of_one_message_does_not_drop_ptt_in_the_next(monkeypatch):
    monkeypatch.setattr(owed_stop, "REPEAT_SECONDS", 0)
    with ImitatedRigctld("4.5") as server, following(server.spec) as radio:
        ptt = CatPtt(radio, rear_audio=False)
        server.playing = True  # so that PTT never reads off between the messages, as in a chain
        ptt.press()
        ptt.release()
        wait_for(lambda: server.heard.count("T 0") > 1)
        ptt.press()
        polls = server.heard.count("t")
        wait_for(lambda: server.heard.count("t") > polls + 2)
        assert [command for command in server.heard if command.startswith("T")][-1] == "T 1"
        server.playing = False
        ptt.release()
        assert not server.ptt


def test_the_end_of_a_file_leaves_no_stop_for_the_operators_own_ptt(monkeypatch):
    monkeypatch.setattr(owed_stop, "REPEAT_SECONDS", 0)
    monkeypatch.setattr("rigctl.rigctld.POLL_SECONDS", 0.3)
    with ImitatedRigctld("4.5") as server, following(server.spec) as radio:
        ptt = CatPtt(radio, rear_audio=False)
        ptt.press()
        ptt.release()
        server.ptt, polls = True, server.heard.count("t")
        wait_for(lambda: server.heard.count("t") > polls + 2)
        assert server.ptt
