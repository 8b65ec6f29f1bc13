"""What a command refuses, and what it warns of, before its first write."""

import threading
from pathlib import Path

import pytest

from keypad_tui.links.address import parse_drive
from keypad_tui.model.profile.catalogue import user_overlay_path
from keypad_tui.sim.drive import Reason, Refusal, simulate
from keypad_tui.sim.servers import Place, serve
from tests.support.projects import write_project

LOST_COMMAND = {"DRV-06": 4, "PRT-12": 1}


def dangers(run):
    return " ".join(line for line in run.stderr.splitlines() if line.startswith("DANGER"))


def test_one_bad_value_stops_the_whole_plan(keypad, card):
    drive, link = card
    for bad in ("DRV-04=601", "DRV-04=5.55", "DRV-14=11"):
        assert keypad("set", link, "DRV-03=5", bad, "--yes").code == 2
    assert not drive.writes


def test_only_differences_are_written_and_the_rest_is_left_alone(keypad, card):
    drive, link = card
    drive.preset({"DRV-12": 77})
    write_project("pump.toml", "rapienet", {"DRV-03": 5, "DRV-04": 30})
    assert keypad("apply", "pump.toml", link, "--no-save", "--yes").code == 0
    assert list(drive.writes) == [(0x1103, 50)]


def test_a_wrong_value_that_the_plan_does_not_touch_cannot_block_it(keypad, card):
    drive, link = card
    drive.preset({"DRV-04": 7000, "DRV-11": 9000})  # out of range, and above DRV-20
    assert keypad("set", link, "DRV-03=5", "--no-save", "--yes").code == 0
    assert list(drive.writes) == [(0x1103, 50)]


@pytest.mark.parametrize(
    "code", ["0h0006", "0h0382", "0h0110", "BAS-20", "CNF-40", "0h03E2", "COM-94", "COM-13"]
)
def test_no_plan_holds_a_run_command_or_an_action(keypad, served, code):
    """COM-13 of the PROFIBUS card clears its faults."""
    drive, link = served("tcp", card="profibus", timeout=5)
    drive.preset({"DRV-06": 3, "COM-51": 0x0006})
    path = Path(write_project("raw.toml", "profibus"))
    path.write_text(f"{path.read_text()}[raw]\n{code} = 1\n")
    for words in (["set", link, f"{code}=1"], ["set", link, f"{code}=1", "--raw"]):
        assert keypad(*words, "--yes").code == 2
    assert "no plan writes it" in keypad("apply", path, link, "--yes").text
    assert not drive.writes


def test_a_backup_from_another_card_is_not_applied(keypad, card):
    drive, link = card
    write_project("node.toml", "canopen", {"DRV-03": 5, "COM-10": "500 kbit/s"})
    assert keypad("apply", "node.toml", link, "--yes").code == 3
    assert not drive.writes


@pytest.mark.parametrize("edit", ["DRV-20=70", "COM-07=5"], ids=["stop-only", "Comm Update"])
def test_a_running_drive_is_refused_before_the_first_write(keypad, served, edit):
    drive, link = served("tcp", running="yes", timeout=5)
    run = keypad("set", link, "DRV-03=5", edit, "--yes")
    assert (run.code, "Stop the motor first" in run.text) == (4, True)
    assert keypad("update", link, "--yes").code == 4
    assert not drive.writes


def test_a_drive_that_does_not_give_its_state_is_warned_of(keypad, card):
    drive, link = card
    read_word = drive.read_word

    def read(address):
        if address in (0x000E, 0x0305):
            raise Refusal(Reason.ABSENT)
        return read_word(address)

    drive.read_word = read
    assert "Make sure that it is stopped" in keypad("set", link, "DRV-20=70").text


def test_any_other_change_to_a_running_drive_is_a_danger(keypad):
    assert "act at once" in dangers(keypad("set", "sim://is7?running=yes", "DRV-03=5"))


@pytest.mark.parametrize(
    "edit",
    ["DRV-06=4", "ADV-10=Yes", "PRT-08=Yes", "PRT-09=3", "IN-67=FX", "IN-87=1", "COM-53=0x0382"],
)
def test_what_can_start_the_motor_is_a_danger_above_the_changes(keypad, edit):
    code = edit.partition("=")[0]
    run = keypad("set", "sim://is7", "DRV-03=5", edit, "--json")  # with one stream for both
    assert f"{code} can start the motor" in dangers(run)
    assert run.stderr.index("DANGER") < run.stderr.index("Acc Time")


def test_a_backup_of_another_size_is_a_danger(keypad):
    write_project("small.toml", "rapienet", {"DRV-03": 5}, size="7.5 kW")
    assert not dangers(keypad("apply", "small.toml", "sim://is7"))
    assert "7.5 kW" in dangers(keypad("apply", "small.toml", "sim://is7?size=15"))


@pytest.mark.parametrize(
    ("words", "edit"), [({"DRV-06": 4}, "PRT-12=Dec"), (LOST_COMMAND, "COM-07=5")], ids=str
)
def test_a_plan_that_can_cause_a_lost_command_is_a_danger(keypad, card, words, edit):
    drive, link = card
    assert not dangers(keypad("set", link, edit))
    drive.preset(words)
    assert "trip on a lost command" in dangers(keypad("set", link, edit))


def test_comm_update_over_canopen_warns_of_a_lost_command(keypad, served):
    drive, link = served("canopen", card="canopen", timeout=5)
    drive.preset(LOST_COMMAND)
    assert "trip on a lost command" in dangers(keypad("update", link))


@pytest.mark.parametrize("scheme", ["tcp", "enip"])
def test_a_command_that_ends_well_warns_about_leaving(keypad, served, scheme):
    drive, link = served(scheme, timeout=5)
    assert "lost command" not in keypad("info", link).text
    drive.preset(LOST_COMMAND)
    assert "after this tool leaves" in keypad("info", link).stderr


@pytest.mark.parametrize("scheme", ["rtu", "rtu+tcp", "lsbus"])
@pytest.mark.parametrize("source", [{"DRV-06": 3}, {"DRV-07": 6}])
def test_leaving_the_built_in_port_warns_too(keypad, served, scheme, source):
    drive, link = served(scheme, timeout=5)
    commands = [("info", link), ("get", link, "DRV-03"), ("set", link, "DRV-03=5", "--yes")]
    drive.preset(LOST_COMMAND)
    assert not any("lost command" in keypad(*command).text for command in commands)
    drive.preset({"DRV-06": 1, "DRV-03": 200, "PRT-13": 1200, **source})
    assert all("after this tool leaves" in keypad(*command).stderr for command in commands)


def test_an_overlay_can_say_when_leaving_trips(keypad, served):
    _, link = served("rtu+tcp", timeout=5)
    (overlay := user_overlay_path("is7")).parent.mkdir(parents=True)
    overlay.write_text('[conditions]\ntrips_on_leaving_serial = "DRV-06 = 1"\n')
    assert "after this tool leaves" in keypad("info", link).stderr


def test_an_apply_that_makes_the_drive_watch_its_port_warns_about_leaving(keypad, served):
    _, link = served("rtu", timeout=5)
    run = keypad("set", link, "DRV-06=Int 485", "PRT-12=1", "--yes")
    assert "after this tool leaves" in run.stderr


@pytest.mark.parametrize(
    ("scheme", "source"), [("rtu", 3), ("rtu+tcp", 3), ("lsbus", 3), ("tcp", 4), ("enip", 4)]
)
def test_a_scan_names_a_drive_that_will_miss_it(keypad, served, scheme, source):
    drive, link = served(scheme, timeout=1)
    scan = ("scan", link, *(() if scheme == "enip" else ("--ids", "1")))
    assert "lost command" not in keypad(*scan).text
    drive.preset({"DRV-06": source, "PRT-12": 1})
    assert "lost command" in keypad(*scan).text


def test_yes_does_not_hide_what_a_profibus_connection_does(keypad, served):
    _, link = served("profibus", card="profibus", timeout=5)
    assert "stop or trip the drive" in keypad("get", link, "PRT-12", "--yes").stderr


def test_the_screen_asks_before_it_leaves_the_built_in_port(tui, served):
    drive, link = served("rtu+tcp", timeout=5)
    drive.preset({"DRV-06": 3, "PRT-12": 1, "PRT-13": 1200})
    user = tui(link, wait=False).wait_for("link ok")
    assert not user.press("q").wait_for("Quit?", "lost command").has_quit


def test_the_screen_asks_before_it_leaves_a_drive_that_would_trip(tui, card):
    drive, link = card
    drive.preset({**LOST_COMMAND, "PRT-13": 1200})
    user = tui(link, wait=False).wait_for("link ok")
    assert not user.press("q").wait_for("Quit?", "lost command").has_quit


def test_requests_go_on_while_a_question_waits(keypad, card, at_the_question):
    drive, link = card
    heard = threading.Event()

    def read_the_plan():
        drive.heard = lambda _: heard.set()
        assert heard.wait(30)

    at_the_question(read_the_plan)
    assert keypad("set", link, "DRV-03=5").code == 0


def test_a_motor_that_starts_during_the_question_stops_the_plan(keypad, card, at_the_question):
    drive, link = card
    at_the_question(lambda: drive.set_running(True))
    run = keypad("set", link, "DRV-03=5")
    assert (run.code, "has started since" in run.stderr, list(drive.writes)) == (1, True, [])


def test_the_protocol_cannot_be_changed_over_modbus_rtu(keypad, served):
    drive, link = served("rtu+tcp", timeout=5)
    for flags in ([], ["--raw"]):
        run = keypad("set", f"{link}&listen=0", "COM-02=2", "--yes", *flags)
        assert (run.code, "cut off" in run.text) == (2, True)
    assert not drive.writes


def test_a_station_that_is_taken_is_refused(keypad):
    ours, neighbour = simulate(), simulate()
    neighbour.preset({"COM-01": 2})
    with serve("rtu+tcp", ours, neighbour) as server:
        run = keypad("set", f"{server.link}&listen=0&timeout=5", "COM-01=2", "--yes")
    assert "already answers" in run.stderr
    assert not ours.writes and not neighbour.writes


def test_an_ip_address_that_is_taken_is_refused(keypad, served):
    drive, link = served("tcp", place=Place("127.0.12.1"), timeout=5)
    other, _ = served("tcp", place=Place("127.0.12.2", parse_drive(link).port))
    run = keypad("set", link, "ip=127.0.12.2", "--yes")
    assert "already answers" in run.stderr
    assert not drive.writes and not other.writes


def test_a_clone_keeps_its_own_addresses(keypad, card):
    drive, link = card
    before = dict(drive.stored)
    settings = {"DRV-03": 5, "COM-01": 9, "COM-07": 9, "ip": "127.0.12.9"}
    write_project("pump.toml", "rapienet", settings)
    assert keypad("apply", "pump.toml", link, "--skip-address", "--yes").code == 0
    assert drive.stored == before | {"DRV-03": 50}
