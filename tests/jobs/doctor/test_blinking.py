import random

import pytest

from keypad_tui.jobs.doctor.blinking import Sample, classify
from keypad_tui.jobs.doctor.leds import CardLeds
from keypad_tui.jobs.doctor.sampling import read_patterns

BITS = {"CPU": 0, "ERR": 1}
BEAT = "#####....." * 5


def drawn(*traces, step=0.1):
    """One trace for each bit, with a # for each sample in which it is set."""
    return [
        Sample(index * step, sum((mark == "#") << bit for bit, mark in enumerate(marks)))
        for index, marks in enumerate(zip(*traces, strict=False))
    ]


@pytest.mark.parametrize(
    ("trace", "pattern"),
    [
        ("." * 50, "off"),
        ("#" * 50, "on"),
        (BEAT, "in-step"),
        (".....#####" * 5, "out-of-step"),
        ("..#####..." * 5, "out-of-step"),
        ("##########.........." * 3, "slow"),
        ("...##########......." * 3, "slow"),
        ("." * 25 + "#" * 25, "unclear"),
        ("#........." * 5, "unclear"),
        ("##..##...." * 5, "unclear"),
        ("#." * 25, "unclear"),
        (BEAT[:20] + "." * 30, "unclear"),
    ],
)
@pytest.mark.parametrize("step", [0.1, 0.2], ids=["one-second cycle", "two-second cycle"])
def test_patterns_are_told_apart(trace, pattern, step):
    assert classify(drawn(BEAT, trace, step=step), BITS, "CPU") == {
        "CPU": "blinking",
        "ERR": pattern,
    }


def test_the_dark_half_of_a_slow_blink_is_not_taken_for_off():
    for length in range(1, 50):
        found = classify(drawn(BEAT[:length], "..........##########" * 3), BITS, "CPU")
        assert found["ERR"] in ("unclear", "slow")


def test_a_dead_card_is_dark_only_after_a_long_look():
    assert classify(drawn("." * 20, "." * 20), BITS, "CPU")["CPU"] == "unclear"
    assert classify(drawn("." * 30, "." * 30), BITS, "CPU")["CPU"] == "off"


def test_samples_a_whole_cycle_apart_prove_nothing():
    assert set(classify(drawn("#" * 9, "." * 9, step=1), BITS, "CPU").values()) == {"unclear"}


def test_samples_before_a_stall_are_dropped():
    later = [Sample(seconds + 9, word) for seconds, word in drawn(BEAT, BEAT)]
    assert classify([*drawn("##..", ".#.#"), *later], BITS, "CPU")["ERR"] == "in-step"


@pytest.mark.parametrize(
    ("period", "shift", "pattern"), [(1, 0, "in-step"), (1, 0.5, "out-of-step"), (2, 0.3, "slow")]
)
def test_uneven_sampling_never_gives_a_wrong_pattern(period, shift, pattern):
    dice = random.Random(7)
    for _ in range(15):
        now, samples, answers = dice.random() * 2, [], []
        for _ in range(55):
            now += dice.uniform(0.05, 0.15)
            samples.append(
                Sample(now, (now % 1 < 0.5) | ((now + shift) % period < period / 2) << 1)
            )
            answers.append(classify(samples, BITS, "CPU")["ERR"])
        assert set(answers) == {"unclear", pattern}


def test_the_beat_settles_a_bit_order_that_is_not_documented():
    names, card = ["LINK1", "LINK2", "ERROR", "CPU"], CardLeds((), "CPU", either_order=True)
    traces = ["#" * 50, "." * 50, "##########.........." * 3, BEAT]
    expected = {"LINK1": "on", "LINK2": "off", "ERROR": "slow", "CPU": "blinking"}
    assert read_patterns(drawn(*traces), names, card) == expected
    assert read_patterns(drawn(*reversed(traces)), names, card) == expected
    assert read_patterns(drawn(BEAT, *traces[1:]), names, card) == {}
    assert read_patterns(drawn(*traces[:3], "#" * 50), names, card) == {}
