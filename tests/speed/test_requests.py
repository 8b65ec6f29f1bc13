"""Requests, counted at the wire. On RS-485 they decide the time."""

import random
from itertools import combinations

import pytest

from benchmarks.speed.wire import backup_map, fewest_blocks, fewest_requests, tapped_line
from keypad_tui.jobs.target.connection import connect
from keypad_tui.sim.drive import Reason, Refusal, simulate


def sweep(drive):
    """A backup's reading, and its requests. The line is in memory, as only the count matters."""
    with connect("sim://is7?card=canopen") as connection:
        connection.simulation.drive.read_word = drive.read_word
        connection.drive.link.line.gap = 0
        reading = connection.read(connection.profile.backup_codes)
        return reading, connection.traffic.requests


def assert_is_the_whole_drive(reading, drive):
    asked, answered = backup_map(drive)
    address = lambda code: drive.profile.parameter(code).address  # noqa: E731
    assert {address(code): word for code, word in reading.words.items()} == {
        each: drive.read_word(each) for each in asked if each in answered
    }
    assert sorted(map(address, reading.absent)) == sorted(set(asked) - answered)


def test_a_full_backup_takes_at_most_170_requests(keypad):
    with tapped_line(simulate(), paced=False) as tap:
        assert keypad("backup", f"{tap.link}&timeout=5", "b.toml", "--json").json["words"] > 1100
    assert tap.requests <= 170


def test_setting_one_value_takes_at_most_15_requests(keypad):
    with tapped_line(drive := simulate(), paced=False) as tap:
        assert keypad("set", f"{tap.link}&timeout=5", "DRV-03=5", "--yes").code == 0
    assert drive.stored["DRV-03"] == 50
    assert tap.requests <= 15


@pytest.mark.parametrize(
    ("unused", "hidden"), [("refuse", "readable"), ("refuse", "absent"), ("zero", "absent")]
)
def test_a_drive_that_refuses_is_read_in_nearly_the_fewest_requests(unused, hidden):
    drive = simulate(card="canopen", unused=unused, hidden=hidden)
    reading, requests = sweep(drive)
    assert_is_the_whole_drive(reading, drive)
    assert 1 <= requests / fewest_requests(*backup_map(drive)) <= 1.25


@pytest.mark.parametrize("seed", range(4))
def test_a_map_that_differs_from_the_profile_is_found_exactly(seed):
    drive = simulate(card="canopen", unused="refuse", hidden=("readable", "absent")[seed % 2])
    asked, answered = backup_map(drive)
    chance = random.Random(seed)
    unknown = {start + i for start in chance.sample(asked, 40) for i in range(chance.randint(1, 9))}
    missing = set(chance.sample(sorted(answered), 30))
    by_the_profile = drive.read_word

    def read_word(address):
        if address in missing:
            raise Refusal(Reason.ABSENT)
        return address if address in unknown - answered else by_the_profile(address)

    drive.read_word = read_word
    reading, requests = sweep(drive)
    assert_is_the_whole_drive(reading, drive)
    assert len(reading.words.keys() - drive.profile.parameters.keys()) > 50
    assert requests <= 1.5 * fewest_requests(*backup_map(drive))


def test_a_refused_gap_between_two_codes_is_tried_only_once():
    with connect("sim://is7?card=canopen&unused=refuse") as connection:
        counts = []
        for codes in (["DRV-04", "DRV-06"], ["DRV-04", "DRV-06"], ["ADV-10", "ADV-12"]):
            before = connection.traffic.requests
            assert list(connection.read(codes).words) == codes
            counts.append(connection.traffic.requests - before)
    assert counts == [3, 2, 2]


def test_codes_that_a_change_reveals_are_read_in_blocks_again():
    codes = [f"APP-{number}" for number in range(20, 28)]
    with connect("sim://is7?hidden=absent") as connection:
        assert connection.read(codes).absent == codes
        connection.simulation.drive.preset({"APP-01": 2})
        assert list(connection.read(codes).words) == codes
        before = connection.traffic.requests
        assert list(connection.read(codes).words) == codes
        assert connection.traffic.requests == before + 1


@pytest.mark.parametrize("seed", range(20))
def test_no_choice_of_blocks_beats_the_benchmarks_floor(seed):
    chance = random.Random(seed)
    answered = set(chance.sample(range(20), 18))
    asked = set(chance.sample(sorted(answered), 8))
    possible = [
        span
        for first in asked
        for last in asked
        if 0 < len(span := set(range(first, last + 1))) <= 8 and span <= answered
    ]
    best = fewest_blocks(asked, answered)
    assert all(set(block) in possible for block in best)
    assert asked <= set().union(*best)
    assert not any(asked <= set().union(*fewer) for fewer in combinations(possible, len(best) - 1))
