"""The pause between a reply and the next request."""

import time

import pytest

from keypad_tui.links.gap import Gap
from tests.links.peers import ACC_TIME
from tests.links.stations.test_rtu_line import bare_link


def test_a_drive_that_is_deaf_after_each_reply_can_be_set(station, keypad):
    deaf, lost = 0.02, []

    def on_request(request):
        if station.gaps and station.gaps[-1] < deaf:
            lost.append(request)
        else:
            station.send(station.answer(request))

    station.on_request = on_request
    assert keypad("set", station.drive(timeout=0.2), "DRV-03=5", "--yes").code == 0
    assert station.words[ACC_TIME] == 50
    assert 1 <= len(lost) <= 3


def test_the_gap_option_sets_it(station):
    with bare_link(station, gap=0.05, timeout=5) as link:
        for address in range(3):
            link.read(address, 1)
    assert len(station.gaps) == 2
    assert min(station.gaps) >= 0.05


def test_a_coarse_clock_and_short_sleeps_do_not_shorten_it(station, monkeypatch):
    sleep = time.sleep
    monkeypatch.setattr("tests.links.peers.time", type("", (), {"monotonic": time.perf_counter}))
    monkeypatch.setattr(time, "monotonic", lambda: time.perf_counter() // 0.0156 * 0.0156)
    monkeypatch.setattr(time, "sleep", lambda seconds: sleep(seconds / 2))
    with bare_link(station, timeout=5) as link:
        for address in range(30):
            link.read(address, 1)
    assert min(station.gaps) >= 3.5 * 10 / 9600


@pytest.mark.parametrize(
    ("given", "answered", "pause", "seconds"),
    [
        ("", [], 0.002, 0.01),
        ("", [], 0.2, 0.25),
        ("", [], 1.0, 0),
        ("", [0.002] * 3, 0.002, 0),
        ("0.004", [], 0.004, 0.004),
    ],
    ids=["widens", "has a limit", "after a long pause", "a pause known to work", "fixed"],
)
def test_only_a_silence_that_deafness_explains_widens_it(given, answered, pause, seconds):
    gap = Gap(given)
    for each in answered:
        gap.answered(each)
    gap.unanswered(pause)
    assert gap.seconds == seconds
