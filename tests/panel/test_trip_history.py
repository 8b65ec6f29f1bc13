"""The file of each drive's trips, and the limits on what the screen keeps."""

import json

import pytest

from keypad_tui.drives.trips import known_trips
from keypad_tui.jobs.target.connection import connect
from keypad_tui.model.errors import BadInput
from keypad_tui.model.folders import state_folder
from keypad_tui.panel.trend import Trend
from keypad_tui.panel.trip_history import TripHistory


@pytest.fixture
def drive():
    with connect("sim://is7") as connection:
        yield connection


def poll(history, connection, *, trip=False, warning=False):
    known = known_trips(connection.profile)
    kinds = [kind for kind, wanted in ((False, trip), (True, warning)) if wanted]
    trips = [next(each for each in known if each.warning == kind) for kind in kinds]
    history.take_poll(trips, connection.state({"0h0311": 1234}))


def stored_file():
    (path,) = (state_folder() / "trips").iterdir()
    return path


def test_a_trip_that_comes_again_is_a_second_one_and_other_drives_have_none(served):
    (_, link), (_, other) = served("tcp", timeout=5), served("tcp", timeout=5)
    with connect(link) as drive, connect(other) as second:
        poll(TripHistory(drive), drive, trip=True)
        poll(TripHistory(drive), drive)
        history = TripHistory(drive)
        poll(history, drive)
        poll(history, drive, trip=True)
        kept = [(each.active, each.readings) for each in TripHistory(drive).seen]
        assert kept == [(True, {"Frequency": "12.34 Hz"}), (False, {})]
        assert not TripHistory(second).seen


def test_a_warning_that_comes_and_goes_does_not_push_a_trip_out(drive):
    history = TripHistory(drive)
    poll(history, drive, trip=True)
    for number in range(110):
        poll(history, drive, warning=number % 2 == 0)
    kept = TripHistory(drive).seen
    assert len(kept) == 50 and not kept[-1].trip.warning


def test_a_damaged_entry_is_passed_over_and_a_later_format_is_left_alone(drive):
    poll(TripHistory(drive), drive, trip=True)
    stored = json.loads(stored_file().read_text())
    (good,) = stored["trips"]
    bad = [7, None, {}, good | {"time": "soon"}, good | {"readings": []}]
    stored_file().write_text(json.dumps(stored | {"trips": [*bad, good | {"name": "Odd\x1b[2J"}]}))
    (kept,) = TripHistory(drive).seen
    assert kept.trip.name.startswith("Odd") and "\x1b" not in kept.trip.name

    stored_file().write_text(later := json.dumps(stored | {"format": 2}))
    poll(TripHistory(drive), drive, warning=True)
    assert stored_file().read_text() == later


def test_the_trend_has_limits_and_a_long_pause_is_a_gap():
    trend = Trend("abcde")
    with pytest.raises(BadInput, match="Remove one"):
        trend.add("f")
    for _ in range(7300):
        trend.record({"a": 1})
    trend.points[-1] = trend.points[-1]._replace(seconds=trend.points[-1].seconds - 60)
    trend.record({"a": 2}, running=True)
    assert (len(trend.points), len(trend.last_run)) == (7200, 300)
    assert [point.sample.values for point in trend.last_run[-3:]] == [{"a": 1}, {}, {"a": 2}]
