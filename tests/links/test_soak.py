"""A short fault campaign, and proof that its judge can fail the tool."""

import pytest

from benchmarks.soak import WIRES, campaign, table
from benchmarks.soak_judge import Kind
from benchmarks.soak_run import Run, Wire
from keypad_tui.drives.is7 import Is7
from keypad_tui.jobs.drive_apply import DriveApply
from keypad_tui.jobs.result import Outcome
from keypad_tui.links.modbus.link import ModbusLink

GATEWAY = Wire("tcp", "is7", "none")


def test_a_short_campaign_finds_nothing(tmp_path):
    runs = campaign(range(2 * len(WIRES)), tmp_path, timeout=0.1)
    assert [(run.number, run.findings, run.story) for run in runs if run.findings] == []
    assert {run.job for run in runs} == {"apply", "backup"}
    assert any(run.struck and run.ending == "complete" for run in runs)
    assert "| all |" in table(runs)


def found(tmp_path, monkeypatch):
    monkeypatch.setattr(Run, "_arm", lambda *_: None)
    runs = campaign(range(3), tmp_path, timeout=5, threads=1, wires=[GATEWAY])
    return {finding.kind for run in runs for finding in run.findings}


def test_a_write_that_is_called_done_and_never_sent_is_caught(tmp_path, monkeypatch):
    monkeypatch.setattr(DriveApply, "_write_and_read_back", lambda *_: (Outcome.DONE, ""))
    assert found(tmp_path, monkeypatch) == {Kind.FALSE_REPORT}


def test_a_save_that_is_called_acknowledged_and_never_sent_is_caught(tmp_path, monkeypatch):
    monkeypatch.setattr(Is7, "save", lambda _: None)
    assert found(tmp_path, monkeypatch) == {Kind.FALSE_REPORT}


@pytest.mark.parametrize("shift", [0, 1], ids=["sent twice", "to a neighbour"])
def test_a_write_outside_the_plan_is_caught(tmp_path, monkeypatch, shift):
    write = ModbusLink.write

    def write_too_much(link, address, word):
        write(link, address, word)
        write(link, address + shift, word)

    monkeypatch.setattr(ModbusLink, "write", write_too_much)
    assert Kind.STRAY_WRITE in found(tmp_path, monkeypatch)


def test_a_value_filed_under_another_address_is_caught(tmp_path, monkeypatch):
    read = ModbusLink.read
    monkeypatch.setattr(
        ModbusLink, "read", lambda link, at, count: read(link, at + (at > 0x1100), count)
    )
    assert Kind.WRONG_VALUE in found(tmp_path, monkeypatch)
