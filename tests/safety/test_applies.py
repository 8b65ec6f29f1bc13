"""The writes of a command, in their order, and what it reports of them."""

import re
import socket

import pytest

from keypad_tui.links.address import parse_drive
from keypad_tui.sim.servers import Place
from tests.support.motors import run_commands
from tests.support.plans import SAVE

CARDS = {"canopen": "canopen", "profibus": "profibus"}


def outcomes(run):
    return [each["outcome"] for each in run.json["changes"] + run.json["steps"]]


def codes_written(drive):
    return [drive.profile.by_address[address].code for address, _ in drive.writes]


def after_write(drive, address, action):
    write_word = drive.write_word

    def write(written, word, port):
        write_word(written, word, port)
        if written == address:
            action()

    drive.write_word = write


def test_limits_go_first_starts_late_and_the_link_last(keypad, served):
    drive, link = served("rtu+tcp", serial="at-once", timeout=0.3)
    edits = ["COM-01=7", "DRV-06=Keypad", "DRV-11=70", "DRV-20=70", "PRT-07=1"]
    assert keypad("set", f"{link}&listen=0", *edits, "--no-save", "--yes").code == 0
    order = codes_written(drive)
    assert order.index("DRV-20") < order.index("DRV-11")
    assert order[3:] == ["DRV-06", "COM-01"]


def test_the_first_failure_stops_the_rest_and_the_save(keypad, card):
    drive, link = card
    run = keypad("set", link, "DRV-03=50", "DRV-04=7000", "DRV-12=50", "--raw", "--yes", "--json")
    assert (run.code, outcomes(run)) == (4, ["done", "refused", "not sent", "not sent"])
    assert codes_written(drive) == ["DRV-03", "DRV-04"]


@pytest.mark.parametrize(("step", "by_hand"), [("save", "CNF-48"), ("update", "COM-94")])
def test_a_refused_step_names_the_keypad_step_and_exits_4(keypad, step, by_hand):
    run = keypad("set", f"sim://is7?restart=0&refuse={step}", "COM-07=5", "--yes")
    assert (run.code, f"set {by_hand}" in run.text) == (4, True)


def test_a_code_that_the_drive_lacks_is_listed_and_stops_nothing(keypad, served):
    drive, link = served("tcp", hidden="absent", timeout=5)
    run = keypad("set", link, "PRT-13=5", "DRV-03=5", "--yes", "--json")
    assert [each["code"] for each in run.json["skipped"]] == ["PRT-13"]
    assert (run.code, drive.stored["DRV-03"]) == (4, 50)


def test_a_revealed_code_is_written_and_saved(keypad, served):
    drive, link = served("tcp", hidden="absent", timeout=5)
    assert keypad("set", link, "PRT-13=5", "PRT-12=Dec", "--yes").code == 0
    assert (drive.stored["PRT-13"], drive.saves) == (50, 2)


def test_a_stop_only_value_is_not_sent_once_the_motor_has_started(keypad, card):
    drive, link = card
    after_write(drive, 0x1103, lambda: drive.set_running(True))
    run = keypad("set", link, "DRV-03=5", "DRV-20=70", "--yes")
    assert (run.code, codes_written(drive)) == (4, ["DRV-03"])


def test_a_value_that_the_drive_takes_back_is_not_done(keypad, card):
    drive, link = card
    after_write(drive, 0x1104, lambda: drive.ram.update({"DRV-03": 200}))
    run = keypad("set", link, "DRV-03=5", "DRV-04=6", "--yes", "--json")
    assert (run.code, outcomes(run)[0]) == (4, "unknown")


def test_half_a_plan_is_not_saved_after_a_power_cut(keypad, served):
    drive, link = served("tcp", restart="0")
    drive.faults.add("power-cycle@2/write")
    run = keypad("set", link, "DRV-03=5", "DRV-04=6", "--yes", "--json")
    assert (run.code, "done" in outcomes(run)[:2], drive.saves) == (4, False, 0)


@pytest.mark.parametrize("scheme", ["rtu+tcp", "lsbus", "tcp", "enip", "canopen", "profibus"])
def test_a_write_whose_reply_is_lost_reaches_the_drive_once(keypad, served, scheme):
    drive, link = served(scheme, card=CARDS.get(scheme, "rapienet"))
    drive.faults.add("mute@1/write")
    run = keypad("set", link, "DRV-03=5", "--no-save", "--yes", "--json")
    assert (outcomes(run), list(drive.writes)) == (["done"], [(0x1103, 50)])


def test_a_save_whose_reply_is_lost_is_unknown_and_sent_once(keypad, served):
    drive, link = served("tcp")
    drive.faults.add("mute@3/write")
    run = keypad("set", link, "DRV-03=5", "--yes", "--json")
    assert (run.code, outcomes(run)) == (4, ["done", "unknown"])
    assert list(drive.writes).count((SAVE, 1)) == 1


def test_an_echo_is_no_acknowledgement(keypad, served):
    drive, link = served("rtu+tcp")
    drive.faults.add("echo")
    drive.faults.add("drop/write")
    run = keypad("save", f"{link}&listen=0", "--yes", "--json")
    assert (run.code, outcomes(run), drive.saves) == (4, ["unknown"], 0)


def test_a_late_reply_is_not_taken_for_another_value(keypad, served):
    drive, link = served("rtu+tcp", timeout=0.2)
    drive.preset({"DRV-03": 111, "PRT-07": 222})
    read_word, late = drive.read_word, ["late@1"]

    def read(address):
        if address == 0x1103 and late:
            drive.faults.add(late.pop())
        return read_word(address)

    drive.read_word = read
    values = keypad("get", f"{link}&listen=0", "DRV-03", "BAS-18", "PRT-07", "--json").json
    assert not late
    assert {code: value["raw"] for code, value in values.items()} == {
        code: drive.ram[code] for code in values
    }


def test_a_word_that_does_not_fit_the_profile_is_kept_as_it_is(keypad, card):
    drive, link = card
    drive.preset({"DRV-03": 7000, "DRV-06": 77})
    assert keypad("backup", link, "odd.toml").code == 0
    for target in (link, "odd.toml"):
        values = keypad("get", target, "DRV-03", "DRV-06", "--json").json
        assert [value["raw"] for value in values.values()] == [7000, 77]


def test_an_incomplete_backup_replaces_no_file(keypad, served, tmp_path):
    drive, link = served("tcp", timeout=0.1)
    (tmp_path / "good.toml").write_text("format = 1\n")
    drive.faults.add("drop@30+")
    assert keypad("backup", link, "good.toml", "--force").code == 3
    assert (tmp_path / "good.toml").read_text() == "format = 1\n"


def test_a_reset_warns_and_sends_no_run_command(keypad, served):
    drive, link = served("tcp", trip="Over Load", timeout=5)
    drive.preset({"DRV-06": 4})
    run = keypad("reset", link, "--yes")
    assert (run.code, "motor may start" in run.stderr) == (0, True)
    assert run_commands(drive) == [0b0001, 0b1001, 0b0001]  # bits 1 and 2 would run it


def test_a_reset_of_a_yaskawa_drive_sends_no_run_command(keypad, served):
    drive, link = served("tcp", "f7", trip="OC", timeout=5)
    assert keypad("reset", link, "--yes").code == 0
    assert list(drive.writes) == [(1, 0), (1, 0b1000), (1, 0)]


def test_a_reset_over_ethernet_ip_starts_nothing(keypad, served):
    """The simulated card refuses a write to a run attribute, which would fail the command."""
    drive, link = served("enip", trip="Over Load", timeout=5)
    drive.preset({"DRV-06": 4})
    assert keypad("reset", re.sub("modbus=[0-9]+", "modbus=off", link), "--yes").code == 0
    assert not drive.motion.tripped and not drive.motion.direction


def test_a_reset_does_not_stop_a_motor_that_runs_again(keypad, served, at_the_question):
    drive, link = served("tcp", trip="Over Load", timeout=5)
    at_the_question(lambda: (drive.motion.clear_trips(), drive.set_running(True)))
    keypad("reset", link)
    assert drive.running and not drive.writes


def test_a_history_that_was_cleared_with_no_reply_is_not_called_unwritten(keypad, served):
    drive, link = served("canopen", card="canopen", trip="Over Heat")
    drive.faults.add("mute@1/write")
    run = keypad("reset", link, "--history", "--yes", "--json")
    assert keypad("info", link, "--json").json["details"]["Error history"] == "empty"
    assert (run.code, run.json["changed"]) == (4, True)


def test_a_busy_drive_is_asked_again_but_not_for_ever(keypad, served):
    drive, link = served("tcp", timeout=5)
    drive.faults.add("busy@1+3/write")
    assert keypad("set", link, "DRV-03=5", "--yes").code == 0
    assert (drive.stored["DRV-03"], codes_written(drive).count("DRV-03")) == (50, 1)
    drive, link = served("tcp", timeout=0.2)
    drive.faults.add("busy/write")
    run = keypad("set", link, "DRV-03=5", "--yes", "--json")
    assert (run.code, outcomes(run), drive.saves) == (4, ["refused", "not sent"], 0)


def test_values_that_the_drive_changes_by_itself_are_named_and_undone(keypad, served):
    drive, link = served("tcp", side_effects="yes", timeout=5)
    drive.preset({"BAS-13": 141})
    before = dict(drive.stored)
    assert "BAS-13 from 14.1" in keypad("set", link, "DRV-14=11 kW", "--yes").text
    assert keypad("undo", link, "--yes").code == 0
    assert drive.stored == before


@pytest.mark.parametrize("scheme", ["tcp", "rtu+tcp"])
def test_through_a_gateway_the_new_ip_address_is_not_tried(keypad, served, scheme):
    drive, link = served(scheme, place=Place("127.0.9.61"), timeout=1)
    drive.on_restart.clear()
    drive.preset({"COM-13": 60})
    with socket.create_server(("127.0.9.62", parse_drive(link).port)) as stranger:
        run = keypad("set", parse_drive(link).with_options({"id": "1"}), "ip=127.0.9.62", "--yes")
        stranger.setblocking(False)
        with pytest.raises(BlockingIOError):
            stranger.accept()
    assert (run.code, drive.stored["COM-13"]) == (0, 62)
