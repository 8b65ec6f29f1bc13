import re
from contextlib import ExitStack

import pytest

import keypad_tui
from keypad_tui.jobs.apply.apply import apply_plan
from keypad_tui.jobs.target.connection import connect
from keypad_tui.jobs.undo import plan_undo
from keypad_tui.model.errors import KeypadError, WrongDrive
from keypad_tui.sim.drive import simulate
from keypad_tui.sim.servers import Place, serve


def change(keypad, link, *edits):
    run = keypad("set", link, *edits, "--yes", "--json")
    assert run.code == 0, run.text
    return run.json


@pytest.fixture
def bench(tmp_path):
    """plug_in(drives) puts other drives behind the same serial port."""
    with ExitStack() as server:

        def plug_in(*drives):
            server.close()
            return server.enter_context(
                serve("rtu", *drives, place=Place(path=tmp_path / "tty"))
            ).link

        yield plug_in


def test_each_undo_goes_one_apply_further_back(keypad, served):
    drive, link = served("tcp", timeout=5)
    change(keypad, link, "DRV-03=5")
    change(keypad, link, "DRV-03=6", "DRV-04=7")
    assert keypad("undo", link).code == 1
    assert drive.ram["DRV-03"] == 60
    for expected in (50, 200):
        assert keypad("undo", link, "--yes").code == 0
        assert (drive.stored["DRV-03"], drive.stored["DRV-04"]) == (expected, 300)
    run = keypad("undo", link, "--yes")
    assert run.code == 2
    assert "nothing to undo" in run.stderr


def test_an_undo_can_be_taken_back_by_its_id(keypad, served):
    drive, link = served("tcp", timeout=5)
    change(keypad, link, "DRV-03=5")
    undo = keypad("undo", link, "--yes", "--json").json["journal"]
    assert keypad("undo", link, "--id", undo[-6:], "--yes").code == 0
    assert drive.ram["DRV-03"] == 50
    assert keypad("undo", link, "--yes").code == 0
    assert drive.ram["DRV-03"] == 200


def test_an_apply_that_wrote_nothing_does_not_expose_the_one_before(keypad, served):
    drive, link = served("tcp", timeout=5)
    first = change(keypad, link, "DRV-03=5")["journal"]
    assert keypad("set", link, "--raw", "DRV-03=60000", "--yes").code == 4
    run = keypad("undo", link, "--yes")
    assert f"wrote nothing. For the one before it, add --id {first[-6:]}" in run.stderr
    assert drive.ram["DRV-03"] == 50


def test_a_partial_apply_is_taken_back_as_far_as_it_got(keypad, served):
    drive, link = served("tcp", timeout=5)
    assert keypad("set", link, "--raw", "DRV-03=50", "DRV-04=60000", "--yes").code == 4
    drive.preset({"DRV-04": 11})
    assert keypad("undo", link, "--yes").code == 0
    assert (drive.ram["DRV-03"], drive.ram["DRV-04"]) == (200, 11)


@pytest.mark.parametrize("hidden", ["readable", "absent"])
@pytest.mark.parametrize(
    "edits",
    [("BAS-09=0", "DRV-03=2", "DRV-04=9"), ("DRV-20=120", "DRV-01=100"), ("PRT-12=5", "PRT-14=9")],
    ids=["scale", "limit", "revealed"],
)
def test_values_that_govern_each_other_go_back_in_a_legal_order(keypad, served, edits, hidden):
    drive, link = served("tcp", timeout=5, hidden=hidden)
    before = dict(drive.stored)
    change(keypad, link, *edits)
    assert drive.stored != before
    assert keypad("undo", link, "--yes").code == 0
    assert drive.stored == before


def test_an_apply_that_was_not_saved_is_taken_back_without_a_save(keypad, served):
    drive, link = served("tcp", timeout=5)
    change(keypad, link, "DRV-03=5", "--no-save")
    assert keypad("undo", link, "--yes").code == 0
    assert (drive.ram["DRV-03"], drive.saves) == (200, 0)


def test_what_a_later_apply_saved_is_saved_again(keypad, served):
    drive, link = served("tcp", timeout=5)
    change(keypad, link, "DRV-03=5", "--no-save")
    change(keypad, link, "DRV-04=5")
    assert [keypad("undo", link, "--yes").code for _ in range(2)] == [0, 0]
    assert drive.stored["DRV-03"] == 200


def test_a_yaskawa_apply_is_taken_back(keypad, served):
    drive, link = served("rtu+tcp", "f7", timeout=5)
    before = dict(drive.stored)
    change(keypad, link, "C1-01=7")
    assert drive.stored != before
    assert keypad("undo", link, "--yes").code == 0
    assert drive.stored == before


@pytest.mark.parametrize("given", ["old", "new"])
def test_undo_after_a_changed_ip(keypad, served, given):
    drive, old = served("tcp", timeout=1)
    new = change(keypad, old, "ip=127.0.0.7")["link"]
    assert keypad("undo", {"old": old, "new": new}[given], "--yes").code == 0
    assert drive.active["COM-13"] == 1


def test_an_old_address_does_not_lead_to_a_later_apply(keypad, served):
    drive, old = served("tcp", timeout=1)
    change(keypad, change(keypad, old, "ip=127.0.0.7")["link"], "DRV-03=5")
    assert keypad("undo", old, "--yes").code == 3
    assert drive.ram["DRV-03"] == 50


def test_undo_after_a_station_change_that_took_a_power_cycle(keypad, served):
    drive, link = served("rtu+tcp")
    change(keypad, link, "COM-01=5")
    drive.power_cycle()
    assert keypad("undo", link.replace("id=1", "id=5"), "--yes").code == 0
    assert drive.stored["COM-01"] == 1


def test_an_ip_set_over_the_serial_port_is_taken_back_over_ethernet(keypad, bench):
    drive = simulate(restart="0")
    drive.preset({"COM-10": 127, "COM-11": 0, "COM-12": 0, "COM-13": 8})
    change(keypad, bench(drive), "ip=127.0.0.1")
    with serve("tcp", drive) as server:
        run = keypad("undo", server.link, "--yes")
    assert run.code == 0, run.text
    assert drive.active["COM-13"] == 8


def test_a_port_is_the_same_from_any_folder(keypad, bench, monkeypatch, tmp_path):
    bench(drive := simulate())
    change(keypad, "./tty", "DRV-03=5")
    monkeypatch.chdir(tmp_path.parent)
    assert keypad("undo", (tmp_path / "tty").resolve(), "--yes").code == 0
    assert drive.ram["DRV-03"] == 200


def test_a_value_changed_since_is_pointed_out(keypad, served):
    drive, link = served("tcp", timeout=5)
    change(keypad, link, "DRV-03=5", "DRV-04=6")
    drive.preset({"DRV-04": 99})
    [warning] = [p for p in keypad("undo", link, "--json").json["problems"] if p["code"]]
    assert warning["code"] == "DRV-04"
    assert "the apply wrote 6.0 s, and the drive holds 9.9 s" in warning["message"]


@pytest.mark.parametrize(
    ("options", "values", "cause"),
    [
        ({"size": "22"}, {"DRV-03": 50, "DRV-04": 60}, "size is 7.5 kW"),
        ({"card": "canopen"}, {"DRV-03": 50, "DRV-04": 60}, "card is rapienet"),
        ({}, {"DRV-03": 77}, "seems to be another drive"),
    ],
)
def test_another_drive_at_the_same_link_is_not_written(keypad, bench, options, values, cause):
    change(keypad, bench(simulate()), "DRV-03=5", "DRV-04=6")
    other = simulate(**options)
    other.preset(values)
    run = keypad("undo", bench(other), "--yes")
    assert run.code == 3
    assert cause in run.stderr
    assert not other.writes


def test_a_neighbour_with_the_same_values_is_not_written(keypad, bench):
    first, second = simulate(), simulate()
    second.preset({"COM-01": 2, "DRV-03": 50})
    link = bench(first, second)
    change(keypad, link, "DRV-03=5")
    assert "nothing to undo" in keypad("undo", link.replace("id=1", "id=2"), "--yes").stderr
    assert not second.writes


def test_over_another_link_undo_asks_or_needs_the_id(keypad, served):
    drive, link = served("tcp", timeout=5)
    change(keypad, link, "DRV-03=5")
    with serve("rtu", drive) as server:
        assert "Make sure that this is the same drive" in keypad("undo", server.link).stderr
        refusal = keypad("undo", server.link, "--yes")
        assert (refusal.code, drive.ram["DRV-03"]) == (3, 50)
        named = re.search(r"--id \w+", refusal.stderr)[0].split()
        assert keypad("undo", server.link, *named, "--yes").code == 0
    assert drive.ram["DRV-03"] == 200


def test_a_simulation_keeps_its_applies_to_itself(served):
    real, link = served("tcp", timeout=5)
    real.preset({"DRV-03": 50})
    with connect("sim://is7") as first, connect("sim://is7") as second, connect(link) as third:
        second.simulation.drive.preset({"DRV-03": 50})
        made = keypad_tui.apply(first, keypad_tui.plan(first, {"DRV-03": 5})).journal_id
        for other in (second, third):
            with pytest.raises(KeypadError, match="nothing to undo"):
                plan_undo(other)
            with pytest.raises(WrongDrive, match="another simulation"):
                plan_undo(other, made)
        assert apply_plan(first, plan_undo(first)).ok
        assert first.simulation.drive.stored["DRV-03"] == 200


def test_a_drive_that_a_power_cut_has_returned_to_its_old_station(served, keypad):
    drive, link = served("rtu+tcp", serial="at-once", timeout=0.15)
    link += "&listen=0"
    change(keypad, link, "DRV-04=6")
    change(keypad, link, "DRV-03=5", "COM-01=7", "--no-save")
    drive.power_cycle()
    run = keypad("undo", link, "--yes")
    assert "Unless a power cut has brought it back, this is another drive" in run.stderr
    assert drive.ram["DRV-04"] == 300
    run = keypad("undo", link, "--yes")
    assert run.code == 2
    assert "holds none of its values" in run.stderr
    assert re.search(r"undo at \S+id=7", run.stderr)
