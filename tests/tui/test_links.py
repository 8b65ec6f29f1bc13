"""The screen over each kind of link, and when a link fails."""

import re

import pytest

from keypad_tui.links.address import parse_drive
from keypad_tui.sim.link import Simulation
from keypad_tui.sim.profibus.responder import DpResponder
from keypad_tui.sim.servers import Place
from tests.support.motors import READY_TO_RUN
from tests.support.user import SIM


def test_a_lost_link_marks_values_stale_and_comes_back_by_itself(tui):
    user = tui(f"{SIM}&timeout=0.05").edit("DRV-04", "9")
    drive = user.drive
    drive.faults.add("drop")
    user.wait_for("LINK LOST", "20.0 s stale")
    drive.preset({"DRV-03": 77})
    user.press("i").wait_for("Counters", "No answer")
    assert not user.sees("No answer 0")
    user.press("escape", "a").wait_for("Nothing was written").press("y", "escape")

    drive.faults.clear()
    user.wait_for("link ok", "Acc Time 7.7 s", "1 staged")
    assert not user.sees("stale") and not drive.writes


def test_a_pulled_adapter_is_found_again(tui, served, tmp_path):
    drive, link = served("rtu", timeout=5, place=Place(path=tmp_path / "adapter"))
    user = tui(link, wait=False).wait_for("link ok")
    drive.faults.add("disconnect@1")
    user.wait_for("LINK LOST").wait_for("link ok").wait_loaded()
    user.edit("DRV-03", "5").apply()
    assert drive.stored["DRV-03"] == 50


def test_values_are_stale_while_a_poll_is_held_up(tui, monkeypatch):
    user = tui(SIM).go_to("DRV-03")
    with user.drive.lock, monkeypatch.context() as impatient:
        impatient.setattr("keypad_tui.panel.poller._LATE_AFTER", 0)
        user.wait_for("LINK BUSY", "20.0 s stale", "U ---")
    user.wait_for("link ok", "Acc Time 20.0 s")


def test_a_drive_that_comes_back_with_another_card_gets_none_of_the_edits(tui):
    user = tui(f"{SIM}&timeout=0.05").edit("COM-13", "7")
    connection, other = (
        user.app.session.data.connection,
        Simulation(parse_drive(f"{SIM}&card=canopen")),
    )
    first = user.drive
    connection._open_link = other.open_link
    first.faults.add("drop")
    user.wait_for("now has the card CANopen")
    first.faults.clear()
    user.press("a").wait_for("Nothing was written", "now has the card").press("y").catch_up()
    assert not first.writes and not other.drive.writes


def test_a_value_changed_at_the_drive_shows_up(tui):
    user = tui(SIM).go_to("DRV-03")
    user.drive.preset({"DRV-03": 77})
    user.wait_for("Acc Time 7.7 s", pane="keypad")


def test_a_word_that_the_profile_cannot_name_is_shown_as_it_is(tui, served):
    drive, link = served("tcp", timeout=5)
    drive.preset({"DRV-06": 77})
    tui(link).go_to("DRV-06").wait_for("77", pane="keypad")


def test_a_yaskawa_drive_is_edited_and_gets_its_enter(tui, served):
    drive, link = served("tcp", "f7", timeout=5)
    user = tui(link)
    assert user.sees("F7", "keypad")
    user.press("k").wait_for("run keys are off")
    user.edit("C1-01", "5").apply()
    assert user.sees("ENTER")
    assert (drive.stored["C1-01"], drive.in_force["C1-01"], drive.saves) == (50, 50, 1)


def test_an_unknown_card_is_said_and_never_guessed_but_can_be_named(tui):
    user = tui(f"{SIM}&card=unknown").wait_for("The card is unknown", "Name the card (c)")
    assert not user.sees("--card")
    user.press("escape")
    user.go_to("COM-13").wait_for("Opt Parameter4")
    assert not user.sees("IP address")
    user.command("name the card").enter("rapienet").wait_for("RAPIEnet+", "link ok", pane="header")
    user.go_to("COM-13").wait_for("IP address, byte 4")


def test_a_card_named_for_one_drive_is_not_taken_for_the_next(tui):
    user = tui(f"{SIM}&card=unknown", card="canopen").wait_for("CANopen", pane="header")
    user.wait_loaded().edit("COM-10", "3").command("open it again").wait_for("Close?").press("y")
    user.wait_for("The card is unknown").press("escape")
    user.wait_for("Edits from last time", "for another drive", "card CANopen")


def test_comparing_asks_before_it_takes_a_bus_over_and_knows_the_drive_that_is_open(tui, served):
    _, link = served("rtu", timeout=5)
    user = tui(link, wait=False).wait_for("link ok")
    user.press("c").paste(link).press("enter").wait_for("the drive that is open").press("escape")
    _, link = served("profibus", card="profibus", timeout=5)
    user.press("c").paste(link).press("enter").wait_for("Connect?", "Connect (y)")


@pytest.mark.parametrize(
    ("scheme", "card", "beyond"), [("canopen", "canopen", "AUT-01"), ("enip", "rapienet", "CNF-10")]
)
def test_over_a_card_what_is_out_of_reach_says_so_and_there_are_no_run_keys(
    tui, served, scheme, card, beyond
):
    drive, link = served(scheme, card=card, timeout=5)
    drive.preset(READY_TO_RUN)
    user = tui(re.sub("modbus=[0-9]+", "modbus=off", link), wait=False).wait_for("link ok")
    user.press("escape").go_to(beyond).wait_for("not reachable", pane="keypad")
    user.press("enter").wait_for("cannot reach it" if scheme == "canopen" else "read-only")
    user.press("k").wait_for("Modbus", pane="help").press("y", "f").catch_up()
    assert not drive.writes

    user.go_to("DRV-03").wait_for("Acc Time 20.0 s").edit("DRV-03", "5").apply()
    assert drive.ram["DRV-03"] == 50
    # Without its Modbus port the Ethernet card cannot save, and the result must say so.
    assert (drive.saves, user.sees("CNF-48")) == ((1, False) if scheme == "canopen" else (0, True))


def test_profibus_sends_nothing_until_the_user_agrees_to_be_its_master(tui, served, monkeypatch):
    heard, feed = [], DpResponder.feed
    monkeypatch.setattr(DpResponder, "feed", lambda *given: (heard.append(given), feed(*given)))
    _, link = served("profibus", card="profibus", timeout=5)
    user = tui(link, wait=False).wait_for("Connect?", "PROFIBUS master")
    user.press("enter", "escape").wait_for("nothing is open", "Demo")
    user = tui(link, wait=False).wait_for("Connect?")
    assert not heard

    user.press("y").wait_for("LIVE", "link ok").go_to("DRV-03").wait_for("Acc Time 20.0 s")
    assert heard
    user.press("k").wait_for("only over Modbus")
