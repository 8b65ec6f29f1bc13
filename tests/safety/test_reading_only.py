"""What must write nothing, judged by the writes that reach the simulated drive."""

import socket

import pytest

import keypad_tui
from keypad_tui.cli.main import keypad as group
from tests.support.projects import write_project

READING = [
    "info {}",
    "get {} DRV COM",
    "io {}",
    "cyclic {}",
    "watch {} DRV-03 --count 1",
    "doctor {} --quick",
    "diff {} defaults",
    "backup {} copy.toml",
    "report {} -o report.md --quick",
    "profile verify {}",
    "survey {} survey.json",
    "scan {}",
]
WRITING = [
    "set {} DRV-03=5",
    "apply pump.toml {}",
    "save {}",
    "update {}",
    "undo {}",
    "finish {}",
    "reset {}",
]
# The first two open the screen, and the others contact no drive.
OTHERS = ["demo", "open", "check", "completion", "log", "new", "sim", "simplant"]


def name(line):
    return line.split()[0]


def test_a_new_command_must_be_sorted_into_these_lists():
    assert sorted(map(name, READING + WRITING + OTHERS)) == sorted(group.list_commands(None))


@pytest.mark.parametrize("line", READING, ids=name)
def test_a_reading_command_writes_nothing(keypad, served, line):
    """The trip and the missing lost-command action are things that a command might want to fix."""
    drive, link = served("tcp", trip="Over Load", timeout=5)
    drive.preset({"DRV-06": 4})
    heard = []
    drive.heard = heard.append
    run = keypad(*line.format(link).split(), "--yes")
    assert run.code in (0, 1), run.text
    assert heard and not drive.writes


@pytest.mark.parametrize(
    ("scheme", "model", "card"),
    [
        ("lsbus", "is7", "none"),
        ("enip", "is7", "rapienet"),
        ("canopen", "is7", "canopen"),
        ("tcp", "f7", "none"),
    ],
)
def test_reading_writes_nothing_on_the_other_links(keypad, served, scheme, model, card):
    drive, link = served(scheme, model, card=card, timeout=5)
    for command in ("info", "io"):
        assert keypad(command, link, "--yes").code == 0
    assert not drive.writes


def test_a_plant_is_written_only_by_an_apply_with_a_yes(keypad, card, tmp_path):
    drive, link = card
    (tmp_path / "plant").mkdir()
    write_project("plant/pump.toml", "rapienet", {"DRV-03": 5}, link=link)
    lines = {
        "diff plant --yes": 1,
        "doctor plant --quick --yes": 1,
        "backup plant copy --yes": 0,
        "apply plant": 1,
        "apply plant --yes --read-only": 2,
    }
    assert {line: keypad(*line.split()).code for line in lines} == lines
    assert not drive.writes


@pytest.mark.parametrize("line", WRITING, ids=name)
def test_a_writing_command_needs_a_yes_and_obeys_read_only(keypad, served, line):
    drive, link = served("tcp", refuse="save", timeout=5)
    keypad("set", link, "DRV-04=6", "--yes")  # to undo, or to finish
    drive.trip("Over Load")
    drive.writes.clear()
    write_project("pump.toml", "rapienet", {"DRV-03": 5})
    words = line.format(link).split()
    assert keypad(*words).code == 1
    refused = keypad(*words, "--yes", "--read-only")
    assert (refused.code, "read-only" in refused.stderr) == (2, True)
    assert not drive.writes
    keypad(*words, "--yes")
    assert drive.writes


@pytest.mark.parametrize(("scheme", "card"), [("rtu", "none"), ("profibus", "profibus")])
def test_a_scan_sends_nothing_while_another_master_talks(keypad, served, scheme, card):
    _, link = served(scheme, card=card, other_master="yes")
    run = keypad("scan", f"{link}&listen=10", "--ids", "1-3", "--trace")
    assert (run.code, "Another master is talking" in run.text) == (3, True)
    assert not [line for line in run.stderr.splitlines() if line.startswith(">")]


def test_what_needs_no_drive_contacts_none(keypad, tui, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as server:
        link = f"tcp://127.0.0.1:{server.getsockname()[1]}"
        (tmp_path / "plant").mkdir()
        assert keypad("new", "plant/pump.toml", "--link", link).code == 0
        assert keypad("set", "plant/pump.toml", "DRV-03=5", "--yes").code == 0
        assert keypad("check", "plant").code == 0
        assert keypad("log", link).code == 0
        tui("plant", wait=False).wait_for("pump valid")
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


def test_the_screen_writes_nothing_while_it_only_shows(tui):
    user = tui("sim://is7?trip=Over Load")
    pages = {"d": "Over Load", "o": "P1", "p": "PLC", "t": "Trend", "i": "Counters"}
    for key, phrase in pages.items():
        keypad_screen = user.app.screen
        user.press(key).wait_for(phrase).catch_up()
        assert user.app.screen is not keypad_screen
        user.press("escape").wait_until(lambda: user.app.on_keypad)
    assert not user.drive.writes


def test_the_screen_does_not_start_auto_tuning(tui):
    user = tui("sim://is7").go_to("BAS-20").press("enter").wait_for("own keypad")
    user.press("a").wait_for("Nothing to change")
    assert not user.press("y").catch_up().drive.writes


def test_a_script_plans_by_reading_and_needs_consent_for_profibus(card, served):
    drive, link = card
    with keypad_tui.open(link) as target:
        assert keypad_tui.plan(target, {"DRV-03": 5}).changes
    assert not drive.writes
    _, link = served("profibus", card="profibus")
    with pytest.raises(keypad_tui.KeypadError, match="Nothing was sent"):
        keypad_tui.open(link)
