import os
import subprocess

import pytest

from keypad_tui.jobs.doctor.silence import diagnose_silence
from keypad_tui.links.address import parse_drive
from keypad_tui.model.errors import (
    CardNotReady,
    Garbled,
    LineInUse,
    NoAnswer,
    SilentUnit,
    WrongDrive,
)
from tests.support.cli import KEYPAD
from tests.support.projects import write_project


@pytest.mark.parametrize(
    ("link", "error", "order"),
    [
        ("rtu://COM3", NoAnswer, "port rate station protocol wiring"),
        ("rtu://COM3", Garbled, "rate wiring port station protocol"),
        ("rtu://COM3", LineInUse, "other-master port rate station protocol wiring"),
        ("rtu://COM3", WrongDrive, "model station"),
        ("tcp://127.0.0.1", SilentUnit, "station gateway-line"),
        ("tcp://127.0.0.1?model=f7", SilentUnit, "station rate wiring"),
        ("profibus://COM3?model=f7", CardNotReady, "card-settings"),
        ("rtu+tcp://127.0.0.1:4001", NoAnswer, "port rate station protocol wiring"),
        ("tcp://127.0.0.1", NoAnswer, "address subnet port station protocol wiring"),
        ("enip://127.0.0.1", NoAnswer, "address subnet port wiring"),
        ("canopen://slcan?id=4", NoAnswer, "port rate station stopped-node wiring"),
        ("profibus://COM3", NoAnswer, "port rate station wiring"),
    ],
)
def test_advice_suits_the_link_and_the_failure(link, error, order):
    advice = diagnose_silence(parse_drive(link), error("Nothing.")).advice
    assert [step.id for step in advice] == order.split()
    assert not any("{" in step.cause + step.fix for step in advice)


@pytest.mark.parametrize(
    ("error", "summary"), [(NoAnswer, "No answer"), (WrongDrive, "Not examined")]
)
def test_another_device_is_not_summed_up_as_no_answer(error, summary):
    assert diagnose_silence(parse_drive("COM3"), error("Nothing.")).summary == summary


def test_a_wrong_station_gets_advice_with_its_own_settings(keypad, served):
    _, link = served("rtu+tcp", timeout=0.05)
    run = keypad("doctor", f"{link.partition('?')[0]}?id=17&timeout=0.05")
    assert run.code == 3
    assert "asks for station 17" in run.stdout


def test_a_gateway_that_answers_clears_the_network(keypad, served):
    _, link = served("tcp", card="none", timeout=5)
    run = keypad("doctor", f"{link.partition('?')[0]}?id=17&timeout=5")
    assert (run.code, "1. The unit id" in run.stdout) == (3, True)
    assert not any(word in run.stdout for word in ("subnet", "--led"))


def test_a_slave_that_refuses_its_modules_clears_the_wiring(keypad, served):
    _, link = served("profibus", card="profibus", startup="config-fault", timeout=5)
    advice = keypad("doctor", link, "--yes", "--json").json["advice"]
    assert [step["id"] for step in advice] == ["card-version", "card-settings"]


def test_leds_can_be_told_for_a_drive_that_is_silent(keypad, free_port):
    link = f"tcp://127.0.0.1:{free_port}"
    assert "--led ERROR=off|slow" in keypad("doctor", link).stdout
    run = keypad("doctor", link, "--led", "ERROR=slow", "--json")
    [finding] = run.json["findings"]
    assert (run.code, finding["id"], finding["command"]) == (3, "led-error-slow", None)


def test_leds_are_picked_at_a_prompt_on_a_terminal(free_port):
    pty = pytest.importorskip("pty")
    keys, terminal = pty.openpty()
    try:
        os.write(keys, b"\n9\nx\n2\n\x04")
        command = [*KEYPAD, "doctor", f"tcp://127.0.0.1:{free_port}"]
        run = subprocess.run(command, stdin=terminal, capture_output=True, text=True, timeout=60)
    finally:
        os.close(keys)
        os.close(terminal)
    assert run.returncode == 3
    assert "What does the ERROR LED show?" in run.stderr
    assert "Finding: Settings changed, Comm Update not run" in run.stdout


def test_in_a_folder_one_dead_drive_stops_no_other(keypad, tmp_path, free_port):
    write_project("a.toml", "rapienet", link=f"tcp://127.0.0.1:{free_port}")
    write_project("b.toml", "none", link="sim://is7?card=none&trip=BX")
    write_project("c.toml", "none", link="sim://is7?card=none")
    write_project("d.toml", "canopen", "DRV-06=4 DRV-07=8")
    (tmp_path / "e.toml").write_text("format = [")
    run = keypad("doctor", ".", "--json")
    drives = run.json["drives"]
    assert (run.code, [drive["exit_code"] for drive in drives]) == (3, [3, 1, 0, 1, 2])
    assert drives[0]["result"]["advice"][0]["id"] == "address"
    assert drives[1]["result"]["findings"][0]["id"] == "trip-bx"
    assert drives[3]["result"]["notes"][-1]["id"] == "no-link"
    assert keypad("doctor", ".", "--led", "ERR=slow").code == 2
