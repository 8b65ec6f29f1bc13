"""The family's own behaviour behind an SI-P1. The bus itself is tested with the PROFIBUS link."""

import pytest

from keypad_tui.sim.options import SimOptions
from keypad_tui.sim.servers import serve


@pytest.fixture
def through_card(served):
    def start(model="f7", **options):
        drive, link = served("profibus", model, timeout=2, **{"unused": "refuse", **options})
        return drive, f"{link}&module=16-word"

    return start


def test_the_link_proves_the_card(keypad, through_card):
    _, link = through_card("g7", trip="EF0")
    info = keypad("info", link, "--yes", "--json").json
    assert (info["model"], info["card"]) == ("g7", "si-p1")
    assert info["trips"] == ["EF0 Card External Fault"]


def test_a_backup_over_the_serial_port_is_applied_and_undone(keypad, memobus, through_card):
    (source, serial), (spare, link) = memobus("g5"), through_card("g5")
    source.preset({"C1-01": 25, "E1-04": 500, "E1-06": 500, "H5-04": 1})
    factory = dict(spare.stored)
    keypad("backup", serial, "fan.toml")
    assert keypad("apply", "fan.toml", link, "--yes").code == 0
    assert (spare.stored, spare.saves) == (source.stored, 1)
    assert keypad("undo", link, "--yes").code == 0
    assert spare.stored == factory


def test_the_serial_port_finishes_what_the_card_would_not_enter(keypad, through_card):
    drive, link = through_card(refuse="save")
    run = keypad("set", link, "C1-01=5", "--yes")
    assert run.code == 4 and "neither active nor saved" in run.stdout
    assert "serial port" in run.stdout and drive.waiting == {"C1-01": 50}
    drive.options = SimOptions()
    with serve("tcp", drive) as gateway:
        assert keypad("save", gateway.link, "--yes").code == 0
    assert drive.stored["C1-01"] == 50


def test_an_is7_named_as_f7_gets_no_write_on_profibus(keypad, served):
    drive, link = served("profibus", card="profibus", timeout=2)
    assert keypad("set", f"{link}&model=f7", "C1-01=5", "--yes").code == 3
    assert not drive.writes
