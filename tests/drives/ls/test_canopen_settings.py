"""The CANopen card's own settings, its lost command and its reset, through the commands."""

import gc
import time
import tomllib
from contextlib import suppress

import canopen
import pytest

from keypad_tui.jobs.target.connection import connect
from keypad_tui.links.canopen.settings import NodeSettings
from keypad_tui.sim.drive import Reason, Refusal
from keypad_tui.sim.ls import canopen as simulated_card
from keypad_tui.sim.servers import serve

GUARDING = ("CAN-01=100", "CAN-02=3", "CAN-03=0")
PLC_COMMANDS = {"DRV-06": 4, "DRV-07": 8, "PRT-12": 1, "PRT-13": 1}


def downloads(server):
    return [data.hex(" ").upper() for _, data in server.adapter.sent if data and data[0] >> 5 == 1]


def wait_until(condition):
    give_up = time.monotonic() + 20
    while not condition():
        assert time.monotonic() < give_up
        time.sleep(0.01)


def findings(run):
    return {each["id"] for each in (*run.json["findings"], *run.json["notes"])}


@pytest.fixture
def master(monkeypatch):
    """The canopen package's master, which holds the adapter until its `with` block ends."""
    monkeypatch.setattr(canopen.Network, "NOTIFIER_CYCLE", 0.02)
    monkeypatch.setattr(canopen.sdo.SdoClient, "RESPONSE_TIMEOUT", 10)
    return lambda server: canopen.Network().connect(
        interface="slcan",
        channel=server.terminal.name,
        bitrate=1_000_000,
        sleep_after_open=0,
        ignore_config=True,
    )


def test_each_object_is_written_at_its_own_width_and_undone(bench, keypad):
    drive, server, link = bench("canopen")
    before = dict(server.cards[0].settings)
    edits = ("Guard Time=500", "0x100D:00=3", "CAN-03=0", "CAN-12=1", "CAN-45=1000")
    run = keypad("set", link, *edits, "--yes")
    assert run.code == 0, run.text
    assert "DANGER: Node guarding with no master trips the drive" in run.stderr
    assert "no way to store" in run.stderr
    assert downloads(server) == [
        "2B 0C 10 00 F4 01 00 00",
        "2F 0D 10 00 03 00 00 00",
        "2B 17 10 00 00 00 00 00",
        "2F 00 14 02 01 00 00 00",
        "2B 02 18 05 E8 03 00 00",
    ]
    assert "unsaved" not in keypad("set", link, "DRV-03=5").text
    assert keypad("undo", link, "--yes").code == 0
    assert (server.cards[0].settings, drive.saves) == (before, 0)


def test_a_pdo_is_off_while_its_id_or_inhibit_time_changes(bench, keypad):
    _, server, link = bench("canopen")
    server.cards[0].settings[0x1800, 1] = 0x40000181
    assert keypad("set", link, "CAN-31=0x690", "CAN-33=2.5", "--yes").code == 0
    assert downloads(server) == [
        "23 00 18 01 81 01 00 C0",
        "23 00 18 01 90 06 00 C0",
        "23 00 18 01 90 06 00 40",
        "23 00 18 01 90 06 00 C0",
        "2B 00 18 03 19 00 00 00",
        "23 00 18 01 90 06 00 40",
    ]


def test_a_pdo_is_never_on_at_an_id_that_was_not_asked_for(bench, keypad):
    _, server, link = bench("canopen")
    run = keypad("set", link, "CAN-11=0x690", "CAN-10=Off", "--yes")
    assert (run.code, "switches that PDO off" in run.stderr) == (0, True)
    assert keypad("undo", link, "--yes").code == 0
    assert [frame[12:] for frame in downloads(server)] == [
        "01 02 00 80", "90 06 00 80", "01 02 00 80", "01 02 00 00",
    ]  # fmt: skip


@pytest.mark.parametrize("refused", ["the new value", "switching on", "switching off"])
def test_a_refusal_never_leaves_a_pdo_off_unnoticed(bench, keypad, monkeypatch, refused):
    _, server, link = bench("canopen")
    settings = server.cards[0].settings

    def check(_, entry, value):
        step = "the new value" if entry.sub == 3 else f"switching {'off' if value >> 31 else 'on'}"
        if step == refused:
            raise Refusal(Reason.RANGE)

    with monkeypatch.context() as patch:
        patch.setattr(simulated_card, "check_setting", check)
        run = keypad("set", link, "CAN-33=2.5", "--yes")
    assert run.code == (0 if refused == "switching off" else 4)
    assert ("TPDO1 State may be left Off" in run.text) == (settings[0x1800, 1] != 0x181)
    assert "On its keypad" not in run.text
    assert keypad("undo", link, "--yes").code == 0
    assert (settings[0x1800, 1], settings[0x1800, 3]) == (0x181, 0)


class Killed(BaseException):
    pass


def break_off(how, patch):
    """Lets a PDO be switched off, but not on again."""

    def refuse(_, entry, value):
        if entry.sub == 1 and not value >> 31:
            raise Refusal(Reason.RANGE)

    def die(*_):
        raise Killed

    if how == "refused":
        patch.setattr(simulated_card, "check_setting", refuse)
    else:
        patch.setattr(NodeSettings, "_switch_on", die)


@pytest.mark.parametrize("how", ["refused", "killed"])
@pytest.mark.parametrize(
    ("edits", "job", "cob_id"),
    [
        ([], "finish", 0x690),
        ([], "undo", 0x181),
        (["CAN-30=3"], "finish", 0x40000690),
        (["CAN-30=3"], "undo", 0x181),
    ],
)
def test_a_pdo_that_was_left_off_is_switched_on_again(bench, keypad, how, edits, job, cob_id):
    _, server, link = bench("canopen")
    with pytest.MonkeyPatch.context() as patch, suppress(Killed):
        break_off(how, patch)
        assert keypad("set", link, "CAN-31=0x690", *edits, "--yes").code == 4
    gc.collect()  # ends the killed apply's hold on its journal entry
    assert server.cards[0].settings[0x1800, 1] == 0x80000690
    assert "set CAN-30 TPDO1 State to Off" in keypad("set", link, "CAN-31=0x690", "--yes").stderr
    assert keypad(job, link, "--yes").code == 0
    assert server.cards[0].settings[0x1800, 1] == cob_id
    assert "unfinished" not in keypad("info", link).text


def test_an_undo_that_left_a_pdo_off_is_finished(bench, keypad):
    _, server, link = bench("canopen")
    keypad("set", link, "CAN-31=0x690", "--yes")
    with pytest.MonkeyPatch.context() as patch:
        break_off("refused", patch)
        assert keypad("undo", link, "--yes").code == 4
    assert keypad("finish", link, "--yes").code == 0
    assert server.cards[0].settings[0x1800, 1] == 0x181


@pytest.mark.parametrize("fault", ["drop", "mute"])
@pytest.mark.parametrize("nth", [1, 2, 3])
def test_a_lost_frame_never_leaves_a_pdo_off_unnoticed(bench, keypad, fault, nth):
    drive, server, link = bench("canopen", timeout=0.25)
    drive.faults.add(f"{fault}@{nth}/write")
    run = keypad("set", link, "CAN-31=0x690", "--yes")
    cob_id = server.cards[0].settings[0x1800, 1]
    assert (run.code == 0) == (cob_id == 0x690)
    assert ("may be left Off" in run.text) == bool(cob_id >> 31)
    assert "as it was" not in run.text


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        ("CAN-02=256", "255"),
        ("CAN-12=253", "254 to 255"),
        ("CAN-32=241", "252 to 255"),
        ("CAN-31=0x601", "SDOs"),
        ("CAN-31=0x701", "0x06DF"),
        ("CAN-31=0x80000181", "CAN-30"),
        ("CAN-04=1", "It has CAN-01..03"),
        ("COM-35=Guard Time", "has no address"),
    ],
)
def test_a_bad_value_is_explained(keypad, edit, words):
    keypad("new", "p.toml", "--model", "is7", "--card", "canopen")
    run = keypad("set", "p.toml", edit, "--yes")
    assert (run.code, words in run.text) == (2, True), run.text


def test_a_restore_sets_them_after_comm_update_and_a_clone_keeps_its_ids(bench, keypad):
    _, server, link = bench("canopen", timeout=0.4)
    server.cards[0].settings.update({(0x100C, 0): 900, (0x1800, 5): 50, (0x1402, 1): 0x80000401})
    original = dict(server.cards[0].settings)
    assert keypad("backup", link, "b.toml").code == 0
    run = keypad("set", link, "COM-07=5", "CAN-35=50", "--yes", "--json")
    assert "may clear CAN-01 (900 ms)" in run.stderr
    link, settings = run.json["link"], server.cards[0].settings
    assert (settings[0x100C, 0], settings[0x1800, 5], settings[0x1800, 1]) == (0, 50, 0x185)
    assert keypad("apply", "b.toml", link, "--skip-address", "--yes").code == 0
    assert (settings[0x100C, 0], settings[0x1402, 1]) == (900, 0x80000405)
    assert "what node 1 starts with" in keypad("set", link, "CAN-31=0x181").stderr
    assert keypad("apply", "b.toml", link, "--yes").code == 0
    assert server.cards[0].settings == original


def test_another_link_leaves_them_out_and_fails_at_nothing(bench, stack, keypad, tmp_path):
    drive, _, link = bench("canopen")
    serial = stack.enter_context(serve("rtu+tcp", drive)).link + "&timeout=5"
    backup = keypad("backup", serial, "serial.toml", "--json").json
    assert (backup["complete"], backup["unreachable"]) == (True, [])
    assert "not reachable" in backup["note"]
    assert keypad("backup", link, "can.toml").code == 0
    values = tomllib.loads((tmp_path / "can.toml").read_text(encoding="utf-8"))["parameters"]
    assert (values["CAN-03"], values["CAN-41"], values["CAN-40"]) == (250, 0x381, "On")
    assert keypad("apply", "can.toml", serial, "--yes").code == 0
    assert keypad("diff", "can.toml", "serial.toml").code == 0
    assert keypad("diff", serial, "defaults", "--json").json["unreachable"] == []
    run = keypad("set", serial, "CAN-01=100", "--yes")
    assert (run.code, "only a canopen:// link" in run.text) == (4, True)
    assert not drive.writes


@pytest.mark.parametrize("name", ["CAN-01", "can", "Guard Time", "0x100C:00"])
def test_a_drive_with_another_card_says_which_card_has_them(keypad, name):
    run = keypad("get", "sim://is7", name)
    assert (run.code, "needs the CANopen card" in run.stderr) == (2, True)


def test_a_comm_update_that_is_left_to_the_keypad_may_clear_them(bench, keypad):
    _, _, link = bench("canopen", refuse="update")
    run = keypad("set", link, "COM-11=LS", "CAN-35=50", "--yes")
    assert (run.code, "on the keypad may clear CAN-35" in run.stdout) == (4, True)


def test_an_offline_project_holds_them_and_warns(bench, keypad):
    _, server, link = bench("canopen")
    keypad("new", "p.toml", "--model", "is7", "--card", "canopen")
    assert keypad("set", "p.toml", *GUARDING, "COM-07=1", "COM-35=0x000A", "--yes").code == 0
    run = keypad("check", "p.toml")
    assert (run.code, "no master trips" in run.text, "is in no PDO" in run.text) == (
        0,
        True,
        True,
    )
    assert keypad("diff", "p.toml", link).code == 1
    assert keypad("apply", "p.toml", link, "--yes").code == 0
    assert server.cards[0].settings[0x100D, 0] == 3


def test_the_doctor_reports_a_commanded_drive_with_no_guarding(bench, keypad):
    drive, server, link = bench("canopen")

    def examined(target):
        return findings(keypad("doctor", target, "--quick", "--json"))

    assert "no-guarding" not in examined(link)
    drive.preset(PLC_COMMANDS)
    assert "no-guarding" in examined(link)
    server.cards[0].run_nmt_command(0x80, 0)
    server.cards[0].settings.update({(0x100C, 0): 100, (0x100D, 0): 3, (0x1400, 1): 0x80000201})
    assert examined(link) & {"no-guarding", "guarding-unknown", "rpdo1-off"} == {"rpdo1-off"}
    keypad("new", "p.toml", "--model", "is7", "--card", "canopen")
    keypad("set", "p.toml", "DRV-06=Field Bus", "--yes")
    assert examined("p.toml") & {"no-guarding", "guarding-unknown"} == {"guarding-unknown"}


def test_the_canopen_packages_master_guards_the_node_that_we_set_up(bench, keypad, master):
    drive, server, link = bench("canopen")
    assert keypad("set", link, *GUARDING, "CAN-31=0x690", "CAN-33=2.5", "--yes").code == 0
    with master(server) as network:
        node = network.add_node(1, canopen.ObjectDictionary())
        read = [node.sdo.upload(*entry).hex() for entry in ((0x100C, 0), (0x100D, 0), (0x1800, 1))]
        assert read == ["6400", "03", "90060000"]
        with pytest.raises(canopen.SdoAbortedError):
            node.sdo.download(0x1800, 3, b"\x01\x00")
        node.sdo.download(0x100C, 0, (60_000).to_bytes(2, "little"))
        replies = []
        network.subscribe(0x701, lambda _id, data, _time: replies.append(data[0]))
        node.nmt.state = "OPERATIONAL"
        node.nmt.start_node_guarding(0.02)
        wait_until(lambda: len(replies) >= 3)
        node.nmt.stop_node_guarding()
        assert replies[:3] == [0x05, 0x85, 0x05]
        drive.preset(PLC_COMMANDS)
        drive.set_running(True)
        assert not drive.motion.tripped
        node.sdo.download(0x100C, 0, b"\x0a\x00")
        wait_until(lambda: node.emcy.log)
        assert (node.emcy.log[0].code, drive.running) == (0xFF0A, False)
    info = keypad("info", link, "--json").json
    assert info["trips"] == ["Lost Command"]


def test_only_the_nmt_state_makes_a_lost_command(bench, monkeypatch):
    drive, server, link = bench("canopen")
    drive.preset(PLC_COMMANDS)
    drive.set_running(True)
    now = time.monotonic
    with connect(link) as connection:
        assert connection.drive.status().running
        monkeypatch.setattr(time, "monotonic", lambda: now() + 60)
        assert connection.drive.status().running
        server.cards[0].run_nmt_command(0x80, 1)
        wait_until(lambda: connection.drive.status().tripped)


def test_a_trip_is_reset_and_the_history_cleared(bench, keypad):
    drive, server, link = bench("canopen", trip="Over Heat")
    assert keypad("reset", link).code == 1
    assert keypad("reset", link, "--read-only", "--yes").code == 2
    assert not downloads(server)
    assert keypad("reset", link, "--yes", "--json").json["trips"] == []
    assert not drive.motion.tripped
    assert keypad("reset", link, "--yes").code == 0
    assert keypad("reset", link, "--history", "--yes").code == 0
    assert downloads(server) == [
        "2B 40 60 00 00 00 00 00",
        "2B 40 60 00 80 00 00 00",
        "2B 40 60 00 00 00 00 00",
        "2F 03 10 00 00 00 00 00",
    ]
    assert keypad("info", link, "--json").json["details"]["Error history"] == "empty"
    assert keypad("reset", "sim://is7", "--history", "--yes").code == 2


def test_a_trip_whose_cause_stays_is_not_called_reset(bench, keypad):
    drive, server, link = bench("canopen", timeout=0.4)
    drive.preset(PLC_COMMANDS)
    server.cards[0].run_nmt_command(0x80, 1)
    wait_until(lambda: drive.motion.tripped)
    run = keypad("reset", link, "--yes")
    assert (run.code, "Lost Command is still active" in run.text) == (4, True)


@pytest.mark.parametrize("edit", ["CAN-10=Off", "CAN-11=0x690", "CAN-20=Off", "CAN-21=0x690"])
def test_an_rpdo_is_not_changed_while_the_motor_runs(bench, keypad, edit):
    drive, server, link = bench("canopen")
    drive.set_running(True)
    assert (keypad("set", link, edit, "--yes").code, downloads(server)) == (4, [])
