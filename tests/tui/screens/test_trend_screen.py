"""Understanding a trip: the trend, MON mode's plot, and the trips that are kept."""

import csv
import re
from datetime import datetime, timedelta

import pytest
from textual import events

from keypad_tui.jobs.target.watch import Sample
from keypad_tui.panel.trend import Point
from tests.support.motors import READY_TO_RUN
from tests.support.user import SIM

BRAILLE = "[\u2801-\u28ff]"


@pytest.fixture(autouse=True)
def windows_terminal(monkeypatch):
    monkeypatch.setenv("WT_SESSION", "1")


def test_the_trend_plots_a_chosen_value_and_exports_gaps_as_gaps(tui, tmp_path):
    user = tui(f"{SIM}&running=yes&timeout=0.05").press("t").wait_for("30.00 Hz")
    user.press("+").enter("DRV-03").wait_for("Acc Time 20.0 s")
    user.press("-").enter("voltage").wait_gone("Voltage")
    user.drive.faults.add("drop")
    user.wait_for("LINK LOST", "no value").press("e").enter("trend").wait_for("Exported")
    with (tmp_path / "trend.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    columns = ("0h0311 Output Frequency [Hz]", "DRV-03 Acc Time [s]")
    values = [tuple(row[column] for column in columns) for row in rows]
    first_gap = values.index(("", ""))
    assert values[first_gap - 1] == ("30.0", "20.0")


def play_a_minute(user):
    """One point a second: a ramp of 1 Hz/s, a gap from 20 to 29 s, and a trip at 50 s."""
    trend = user.app.session.data.trend
    like, start = trend.points[-1].sample.values, datetime(2026, 1, 1, 8).astimezone()
    trend.record = lambda *_, **__: None
    trend.points.clear()
    for second in range(61):
        hertz = second if second < 50 else 0
        numbers = dict(zip(like, (hertz, hertz / 5, hertz * 8), strict=True))
        values = {
            code: like[code]._replace(value=number, text=f"{number:g} {like[code].unit}")
            for code, number in numbers.items()
        }
        sample = Sample(start + timedelta(seconds=second), {} if 20 <= second < 30 else values)
        trend.points.append(Point(1000.0 + second, sample, ("Over Load",) if second == 50 else ()))


def test_the_cursor_reads_any_moment_by_keys_and_by_mouse(tui):
    user = tui(SIM)
    play_a_minute(user)
    user.click("Trend").wait_for("Trend: 60 s", "Over Load", "now")
    user.press("j").wait_for("Paused", "Cursor 08:00:49.0", "Frequency 49 Hz").snapshot("trend")
    assert user.press("left").sees("Frequency 48 Hz")
    assert user.press("right", "right").sees("Frequency 0 Hz")
    x, y = user.place_of("└")
    assert user.click((x + 1 + 28, y - 2)).sees("Frequency no value")
    assert not any(re.match(BRAILLE, line[x + 29 : x + 30]) for line in user.text.split("\n"))
    assert user.click((x + 1 + 11, y - 2)).sees("Frequency 10 Hz")
    assert user.click("Zoom in").sees("Paused: 30 s") and user.sees("Frequency 10 Hz")
    assert not user.sees("Over Load")
    assert user.press("home").sees("Cursor 08:00:00.0")
    user.send(events.MouseScrollDown(None, x + 9, y - 2, 0, 0, 0, False, False, False))
    user.wait_for("Paused: 60 s").click("Resume").wait_for("Trend: 60 s", "Over Load")


def test_armed_the_letters_add_and_remove_and_plain_lines_need_no_braille(tui):
    user = tui(f"{SIM}&timeout=0.1", ascii_only=True)
    user.drive.preset(READY_TO_RUN)
    play_a_minute(user)
    user.press("k").wait_for("Arm the run keys?").press("y").wait_for("ARMED", pane="header")
    assert not user.press("t", "+").sees("Plot which value?")
    assert "__" in user.text and not re.search(BRAILLE, user.text)
    user.press("d").enter("voltage").wait_gone("Voltage")
    user.press("a").enter("DRV-03").wait_for("Acc Time")


def test_a_trip_is_kept_with_what_came_before_it_and_is_listed_once(tui, served):
    drive, link = served("tcp", timeout=5, running="yes")
    user = tui(link, size=(140, 40)).wait_for("This run")
    drive.trip("Over Load")
    before = ("Frequency 30.00 Hz Current 7.", "DC link 559 V", "Inputs ON P1 FX Outputs")
    user.wait_for("ACTIVE", *before).click("MON").wait_for("The last run", "Over Load")
    data = user.app.session.data
    plot, polls = user.pane("run-plot"), len(data.trend.points)
    user.wait_until(lambda: len(data.trend.points) > polls + 1)
    assert user.pane("run-plot") == plot and re.search(BRAILLE, plot)

    user = tui(link).command("trips").wait_for("ACTIVE", *before)
    assert user.pane("table").count("Over Load") == 1
    drive.motion.clear_trips()
    user.wait_for("cleared")
