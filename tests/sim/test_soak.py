"""A short fault campaign, and proof that its judge can fail the tool."""

from functools import partial

import pytest

from benchmarks import soak_faults, soak_run
from benchmarks.soak import WIRES, campaign, table
from benchmarks.soak_judge import Kind
from benchmarks.soak_run import Run, Wire
from keypad_tui.drives.drive import Drive
from keypad_tui.drives.ls.is7 import Is7
from keypad_tui.jobs.apply.drive_apply import DriveApply
from keypad_tui.jobs.backup import Backup
from keypad_tui.jobs.journal.outcome import Outcome
from keypad_tui.jobs.pending import Pending
from keypad_tui.links.modbus.link import ModbusLink
from keypad_tui.model.values.edits import Edit

GATEWAY = Wire("tcp", "is7", "none")


def test_a_short_campaign_finds_nothing(tmp_path):
    runs = campaign(range(len(WIRES)), tmp_path, timeout=0.1)
    assert [(run.number, run.findings, run.events) for run in runs if run.findings] == []
    assert any(run.struck and run.undone for run in runs)
    assert "| all |" in table(runs)


def found(tmp_path, monkeypatch, *, undo=False, backup=False, trial=False, faults=(), runs=1):
    """What the judge finds in a job on a good line. An apply always saves."""
    monkeypatch.setattr(soak_run, "_SAVE_SHARE", 1)
    monkeypatch.setattr(soak_run, "_BACKUP_SHARE", int(backup))
    monkeypatch.setattr(soak_run, "_TRIAL_SHARE", int(trial))
    monkeypatch.setattr(soak_run, "_FINISH_SHARE", 1)
    monkeypatch.setattr(soak_faults, "DRIVE_FAULTS", faults)
    monkeypatch.setattr(soak_faults, "_DRIVE_FAULT_SHARE", 1)
    monkeypatch.setattr(soak_faults.FaultInjector, "arm", lambda *_: None)
    if not undo:
        monkeypatch.setattr(Run, "_put_right", lambda *_: None)
    done = campaign(range(runs), tmp_path, timeout=5, threads=1, wires=[GATEWAY])
    return {finding.kind for run in done for finding in run.findings}


@pytest.mark.parametrize("backup", [False, True])
def test_the_truth_passes(tmp_path, monkeypatch, backup):
    assert found(tmp_path, monkeypatch, undo=True, backup=backup) == set()


def test_a_write_that_is_called_done_and_never_sent_is_caught(tmp_path, monkeypatch):
    monkeypatch.setattr(DriveApply, "_write_and_read_back", lambda *_: (Outcome.DONE, ""))
    assert found(tmp_path, monkeypatch) == {Kind.FALSE_REPORT}


@pytest.mark.parametrize("lie", [Outcome.NOT_SENT, Outcome.REFUSED])
def test_a_write_that_is_denied_and_took_place_is_caught(tmp_path, monkeypatch, lie):
    run = DriveApply.run

    def deny_the_first_write(apply):
        result = run(apply)
        result.writes[0].outcome = lie
        return result

    monkeypatch.setattr(DriveApply, "run", deny_the_first_write)
    assert found(tmp_path, monkeypatch) == {Kind.FALSE_REPORT}


def test_a_backup_that_is_called_complete_and_lacks_a_code_is_caught(tmp_path, monkeypatch):
    read = Drive.read

    def read_too_little(drive, codes, *rest, **named):
        return read(drive, [code for code in codes if code != "DRV-03"], *rest, **named)

    monkeypatch.setattr(Drive, "read", read_too_little)
    monkeypatch.setattr(Backup, "complete", True)
    assert found(tmp_path, monkeypatch, backup=True) == {Kind.FALSE_REPORT}


def test_an_undo_that_leaves_the_new_values_stored_is_caught(tmp_path, monkeypatch):
    monkeypatch.setattr(soak_run, "plan_undo", partial(soak_run.plan_undo, save=False))
    assert found(tmp_path, monkeypatch, undo=True) == {Kind.NOT_PUT_RIGHT}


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


def test_a_stop_only_write_to_a_running_drive_is_caught(tmp_path, monkeypatch):
    edits = [Edit("DRV-03", 77, raw=True), Edit("DRV-06", 4, raw=True)]
    monkeypatch.setattr(Run, "_edits", lambda _: edits)
    monkeypatch.setattr(Is7, "status", lambda _: None)
    assert found(tmp_path, monkeypatch, faults=["motor start"], runs=4) == {Kind.STRAY_WRITE}


def test_a_trial_value_that_is_saved_unsaid_is_caught(tmp_path, monkeypatch):
    monkeypatch.setattr("keypad_tui.jobs.plan.planning.other_unsaved", lambda *_: ())
    assert found(tmp_path, monkeypatch, trial=True, runs=2) == {Kind.FALSE_REPORT}


def test_a_half_written_drive_that_is_not_marked_is_caught(tmp_path, monkeypatch):
    monkeypatch.setattr(soak_run, "pending_work", lambda _: Pending())
    kinds = found(tmp_path, monkeypatch, undo=True, faults=["refused write"], runs=3)
    assert kinds == {Kind.FALSE_REPORT}


def test_a_finish_that_does_not_save_is_caught(tmp_path, monkeypatch):
    monkeypatch.setattr(soak_run, "plan_finish", partial(soak_run.plan_finish, save=False))
    kinds = found(tmp_path, monkeypatch, undo=True, faults=["refused write"], runs=3)
    assert kinds == {Kind.NOT_PUT_RIGHT}
