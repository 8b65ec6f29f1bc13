"""What an apply sends, judged by the writes that reach the simulated drive."""

import pytest

from keypad_tui.jobs.apply.apply import apply_plan
from keypad_tui.jobs.apply.journal_writer import journal_folder
from keypad_tui.jobs.target.connection import connect
from keypad_tui.jobs.target.leaving import leaving_warning
from keypad_tui.model.errors import StalePlan
from keypad_tui.sim.drive import Reason, Refusal
from tests.support.plans import COMM_UPDATE, SAVE, in_memory, outcomes, plan_of, said, set_values

SAVED = [(SAVE, 0), (SAVE, 1)]


def test_planning_writes_nothing_and_holds_only_differences():
    connection, drive = in_memory()
    plan = plan_of(connection, "DRV-03=5", "DRV-04=30", "ip=192.168.1.105")
    assert plan.words == {"DRV-03": 50, "COM-13": 105}
    assert set_values(connection, "DRV-04=30").summary == "Nothing to change."
    assert not drive.writes


def test_an_apply_writes_saves_updates_once_and_verifies():
    connection, drive = in_memory()
    result = set_values(connection, "ip=192.168.1.105", "COM-07=5", "DRV-03=5")
    assert list(drive.writes) == [
        (0x1103, 50),
        (0x1707, 5),
        (0x170D, 105),
        *SAVED,
        (COMM_UPDATE, 1),
    ]
    assert outcomes(result) == {
        **dict.fromkeys(["DRV-03", "COM-07", "COM-13", "reconnect", "verify"], "done"),
        **dict.fromkeys(["save", "update"], "acknowledged"),
    }
    drive.power_cycle()
    assert (drive.ram["DRV-03"], drive.active["COM-13"]) == (50, 105)


def test_each_apply_saves_anew_and_unsaved_values_are_lost():
    connection, drive = in_memory()
    set_values(connection, "DRV-03=5")
    set_values(connection, "DRV-04=6")
    unsaved = set_values(connection, "DRV-11=7", save=False)
    assert "not be saved" in said(unsaved.plan)
    drive.power_cycle()
    assert [drive.ram[code] for code in ("DRV-03", "DRV-04", "DRV-11")] == [50, 60, 1000]
    assert drive.updates == 0


@pytest.mark.parametrize("meanwhile", [{"DRV-03": 70}, {"BAS-09": 2}])
def test_a_plan_is_void_once_its_basis_has_changed(meanwhile):
    connection, drive = in_memory()
    plan = plan_of(connection, "DRV-03=5")
    drive.preset(meanwhile)
    with pytest.raises(StalePlan):
        apply_plan(connection, plan)
    assert not drive.writes


def test_the_old_value_is_in_the_journal_before_the_first_write(monkeypatch):
    connection, drive = in_memory(words={"DRV-03": 4321})
    write_word, journals = drive.write_word, []

    def watched(*write):
        journals.append("".join(p.read_text() for p in journal_folder().glob("*.jsonl")))
        write_word(*write)

    monkeypatch.setattr(drive, "write_word", watched)
    set_values(connection, "DRV-03=5")
    assert '"old": 4321' in journals[0]


@pytest.mark.parametrize("kept", [200, 49])
def test_an_acknowledgement_alone_is_never_done(monkeypatch, kept):
    connection, drive = in_memory()
    monkeypatch.setattr(drive, "write_word", lambda *_: drive.ram.update({"DRV-03": kept}))
    result = set_values(connection, "DRV-03=5")
    assert (outcomes(result), result.ok) == ({"DRV-03": "unknown", "save": "not sent"}, False)


def with_side_effect(monkeypatch, drive, trigger, words):
    write_word = drive.write_word

    def write(address, word, port):
        write_word(address, word, port)
        drive.ram.update(words if address == trigger else {})

    monkeypatch.setattr(drive, "write_word", write)


def test_values_that_the_mains_frequency_may_reset_end_up_as_given(monkeypatch):
    connection, drive = in_memory()
    with_side_effect(monkeypatch, drive, 0x120A, {"DRV-18": 5000, "DRV-20": 5000})
    assert set_values(connection, "DRV-18=55", "DRV-20=60", "BAS-10=50Hz").ok
    assert (drive.stored["DRV-18"], drive.stored["DRV-20"]) == (5500, 6000)


def test_a_revealed_code_is_written_and_saved_too():
    connection, drive = in_memory("hidden=absent")
    result = set_values(connection, "PRT-13=5", "PRT-12=Dec")
    assert list(drive.writes) == [(0x1B0C, 2), *SAVED, (0x1B0D, 50), *SAVED]
    assert result.ok
    assert not result.skipped


def test_a_refused_unnamed_word_stops_nothing():
    connection, drive = in_memory()
    result = set_values(connection, "DRV-98=7", "BAS-18=90", raw=True)
    assert outcomes(result) == {"DRV-98": "refused", "BAS-18": "done", "save": "acknowledged"}
    assert (drive.stored["BAS-18"], result.ok) == (90, False)


def test_a_scale_that_cannot_be_read_is_not_assumed_in_silence(monkeypatch):
    connection, drive = in_memory()
    read_word = drive.read_word

    def without_time_scale(address):
        if address == 0x1209:
            raise Refusal(Reason.ABSENT)
        return read_word(address)

    monkeypatch.setattr(drive, "read_word", without_time_scale)
    assert "BAS-09 sets the scale" in said(plan_of(connection, "DRV-03=5"))


@pytest.mark.parametrize(("serial", "station"), [("at-once", "7"), ("power-cycle", "1")])
def test_a_new_station_is_tried_first_and_then_the_old(serial, station):
    connection, drive = in_memory(f"card=none&serial={serial}")
    result = set_values(connection, "COM-01=7", "PRT-07=1")
    assert list(drive.writes) == [(0x1B07, 10), (0x1701, 7), *SAVED]
    assert result.ok
    assert connection.drive.link.option_in_use("id") == station
    assert any("power cycle" in line for line in result.advice) == (station == "1")


def test_settings_of_another_port_are_not_followed():
    connection, _ = in_memory()
    plan = plan_of(connection, "COM-01=7", "COM-02=2")
    assert (plan.blocked, plan.new_address) == (False, None)


def test_through_a_tunnel_the_new_ip_is_never_dialled(served):
    drive, link = served("tcp", timeout=2)
    drive.preset({"COM-12": 9})
    with connect(link) as connection:
        plan = plan_of(connection, "COM-13=2")
    assert plan.new_address is None
    assert "tunnel" in said(plan)


def test_comm_update_warns_of_an_address_that_waits_for_it():
    connection, drive = in_memory()
    assert said(plan_of(connection, force_update=True)) == ""
    drive.ram["COM-13"] = 7
    assert "answers at host 192.168.1.7" in said(plan_of(connection, force_update=True))


@pytest.mark.parametrize(("fault", "outcome"), [("mute", "done"), ("drop", "unknown")])
def test_after_silence_a_write_is_read_and_not_repeated(fault, outcome):
    connection, drive = in_memory()
    drive.faults.add(f"{fault}@1/write")
    assert outcomes(set_values(connection, "DRV-03=5"))["DRV-03"] == outcome
    assert list(drive.writes).count((0x1103, 50)) == (fault == "mute")


def test_a_save_that_the_link_cannot_reach_is_told_beforehand(monkeypatch):
    connection, _ = in_memory()
    monkeypatch.setattr(
        connection.drive.link, "out_of_reach", lambda a: "too far" if a == SAVE else ""
    )
    assert "set CNF-48" in said(plan_of(connection, "DRV-03=5"))


@pytest.mark.parametrize(("edit", "outcome"), [("COM-13=7", "done"), ("COM-07=5", "unknown")])
def test_only_a_new_address_proves_a_comm_update_whose_reply_was_lost(edit, outcome):
    connection, drive = in_memory()
    drive.faults.add("disconnect@4/write")
    result = set_values(connection, edit)
    assert (outcomes(result)["update"], result.ok) == (outcome, outcome == "done")
    assert drive.updates == 1


def test_on_a_running_drive_the_plan_says_that_the_save_may_be_refused():
    connection, _ = in_memory("running=yes")
    assert "act at once" in said(plan_of(connection, "DRV-03=5", save=False))
    result = set_values(connection, "DRV-03=5")
    assert "may refuse the save" in said(result.plan)
    assert outcomes(result) == {"DRV-03": "done", "save": "refused"}


def test_so_it_does_for_a_code_that_is_yet_to_be_revealed():
    connection, _ = in_memory("hidden=absent")
    assert "BAS-04 can start" in said(plan_of(connection, "IN-67=2nd Source", "BAS-04=4"))


@pytest.mark.parametrize(
    ("words", "edit", "trips"),
    [
        ({"DRV-06": 4}, "PRT-12=Dec", True),
        ({"PRT-12": 1}, "DRV-07=Field Bus", True),
        ({"DRV-06": 4, "PRT-12": 1}, "COM-07=5", True),
        ({"DRV-06": 4}, "COM-07=5", False),
        ({}, "PRT-12=Dec", False),
    ],
)
def test_the_plan_warns_where_it_may_cause_a_lost_command(words, edit, trips):
    connection, _ = in_memory(words=words)
    assert ("trip on a lost command" in said(plan_of(connection, edit))) == trips


def test_leaving_a_watched_link_is_warned_of(served):
    drive, link = served("tcp", timeout=2)
    with connect(link) as connection:
        drive.preset({"DRV-06": 4})
        assert leaving_warning(connection) == ""
        drive.preset({"PRT-12": 1})
        assert "PRT-12" in leaving_warning(connection)
