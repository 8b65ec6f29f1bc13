"""However a command ends, it says what is true: of the drive's watchdog, and of what it wrote."""

import _thread
import os
import signal
import threading
from pathlib import Path

import pytest

from keypad_tui.jobs.apply.result import Result
from keypad_tui.jobs.target.connection import Connection
from keypad_tui.links.modbus.link import ModbusLink
from keypad_tui.model.folders import state_folder
from keypad_tui.tui.terminal.window_close import handle_console_event

LEAVING = "after this tool leaves"
CTRL_CLOSE_EVENT = 2


def write_project(path, link, parameters="DRV-03 = 5"):
    Path(path).parent.mkdir(exist_ok=True)
    head = f'format = 1\n[drive]\nmodel = "is7"\ncard = "rapienet"\nlink = "{link}"\n'
    Path(path).write_text(f"{head}[parameters]\n{parameters}\n")


def bug(*_, **__):
    raise ZeroDivisionError("planted")


def after_writes(drive, count, action):
    write = drive.write_word

    def write_then_act(*arguments):
        write(*arguments)
        if len(drive.writes) == count:
            action()

    drive.write_word = write_then_act


@pytest.fixture
def watching(served):
    drive, link = served("tcp", timeout=5)
    drive.preset({"DRV-06": 4, "PRT-12": 1})
    return link


@pytest.mark.parametrize(
    "line",
    [
        "set {} DRV-03=99999 --yes",
        "set {} DRV-03=5",
        "set {} DRV-03=5 --yes --read-only",
        "get {} Nonsense",
        "watch {} Nonsense",
        "undo {} --yes",
        "diff {} missing.toml",
        "doctor {} --led Nonsense=on",
        "apply plant --yes",
    ],
)
def test_a_command_that_fails_warns_about_leaving(keypad, watching, line):
    write_project("plant/a.toml", watching, "DRV-03 = 5\nDRV-11 = 300")
    run = keypad(*line.format(watching).split())
    assert run.code in (1, 2)
    assert run.text.count(LEAVING) == 1


@pytest.mark.parametrize("ending", [KeyboardInterrupt, ZeroDivisionError])
def test_ctrl_c_and_a_bug_warn_about_leaving(keypad, watching, monkeypatch, ending):
    def end(*_):
        raise ending

    monkeypatch.setattr(Connection, "state", end)
    assert LEAVING in keypad("get", watching, "DRV-03", bug=True).stderr


def test_a_plants_backup_that_cannot_be_saved_warns_about_leaving(keypad, watching):
    write_project("plant/a.toml", watching)
    Path("saved/a.toml").mkdir(parents=True)
    run = keypad("backup", "plant", "saved", "--force")
    assert "Cannot save" in run.text and LEAVING in run.text


def test_a_misspelt_card_is_refused_before_the_first_request(keypad, watching):
    run = keypad("info", watching, "--card", "nonsense", "--trace")
    assert run.code == 2
    assert not [line for line in run.stderr.splitlines() if line.startswith(">")]


def test_a_bug_before_any_write_is_one_line_and_a_log(keypad, monkeypatch):
    monkeypatch.setattr(Connection, "state", bug)
    run = keypad("diff", "sim://is7", "defaults", "--json", bug=True)
    log = state_folder() / "last-crash.txt"
    assert (run.code, run.json["exit_code"], run.json["changed"]) == (4, 4, False)
    assert len(run.stderr.splitlines()) == 1
    assert "nothing was written" in run.stderr and str(log) in run.stderr
    assert "Traceback" in log.read_text() and "planted" in log.read_text()


@pytest.mark.parametrize("target", ["plant/a.toml", "plant"])
@pytest.mark.parametrize("moment", ["between writes", "in the report"])
def test_a_bug_after_a_write_says_that_the_drive_changed(
    keypad, served, monkeypatch, target, moment
):
    drive, link = served("tcp", timeout=5)
    write_project("plant/a.toml", link)
    if moment == "between writes":
        after_writes(drive, 1, lambda: monkeypatch.setattr(ModbusLink, "write", bug))
    else:
        monkeypatch.setattr(Result, "remarks", property(bug))
    run = keypad("apply", target, "--yes", "--json", bug=True)
    assert drive.ram["DRV-03"] == 50
    assert (run.code, run.json["changed"]) == (4, True)
    assert "nothing was written" not in run.text.lower()


def test_a_bug_is_told_even_if_no_log_can_be_written(keypad, monkeypatch):
    Path(os.environ["KEYPAD_HOME"], "state").write_text("")
    monkeypatch.setattr("keypad_tui.cli.main.import_module", bug)
    run = keypad("info", "sim://is7", bug=True)
    assert run.code == 4 and run.stderr.endswith("Please report it.\n")


@pytest.mark.parametrize("ending", ["Ctrl+Break", "closed window"])
def test_an_apply_that_is_ended_on_windows_stops_between_writes_and_reports(
    keypad, served, monkeypatch, ending
):
    if not hasattr(signal, "SIGBREAK"):
        # Another signal stands in. Left without a handler, it would be ignored.
        monkeypatch.setattr(signal, "SIGBREAK", signal.SIGWINCH, raising=False)
    closing = threading.Thread(target=handle_console_event, args=[CTRL_CLOSE_EVENT])
    held = []

    def end():
        if ending == "Ctrl+Break":
            signal.raise_signal(signal.SIGBREAK)
        else:
            closing.start()
            closing.join(0.3)
            held.append(closing.is_alive())

    drive, link = served("tcp", timeout=5)
    after_writes(drive, 1, end)
    run = keypad("set", link, "DRV-03=5", "DRV-04=6", "--yes", "--json")
    assert run.code == 4
    assert [change["outcome"] for change in run.json["changes"]] == ["done", "not sent"]
    assert all(held)


def test_ctrl_c_ends_a_long_interval_though_it_interrupts_no_wait(keypad):
    # As on Windows, the signal reaches another thread and only leaves a mark for the main one.
    def once_watching():
        while signal.getsignal(signal.SIGINT) is usual:
            threading.Event().wait(0.05)
        threading.Event().wait(0.3)
        _thread.interrupt_main()

    usual = signal.getsignal(signal.SIGINT)
    threading.Thread(target=once_watching, daemon=True).start()
    assert keypad("watch", "sim://is7", "DRV-03", "--interval", "3600").code == 0
