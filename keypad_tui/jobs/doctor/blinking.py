"""From samples of a word of LEDs to the pattern that each one shows.

Rates are judged against a reference LED that blinks whenever the card works, since the manuals
do not agree on whether "one second" is the whole cycle or half of it.
"""

from collections.abc import Mapping, Sequence
from enum import StrEnum
from itertools import pairwise
from statistics import median
from typing import NamedTuple

# Between samples further apart, a half-second flash could come and go unseen.
LONGEST_GAP = 0.3
# With no reference blinking, nothing counts as steady before this many seconds.
STEADY_SECONDS = 2.5


class Pattern(StrEnum):
    OFF = "off"
    ON = "on"
    BLINKING = "blinking"  # the reference itself
    IN_STEP = "in-step"
    OUT_OF_STEP = "out-of-step"
    SLOW = "slow"
    UNCLEAR = "unclear"


class Sample(NamedTuple):
    seconds: float
    word: int


def classify(
    samples: Sequence[Sample], bits: Mapping[str, int], reference: str
) -> dict[str, Pattern]:
    """UNCLEAR where the samples are too few, too far apart or too irregular to tell."""
    run = _last_unbroken_run(samples)
    beat = _half_cycle(run, bits[reference])
    watched = run[-1].seconds - run[0].seconds if run else 0
    # A slow blink holds still for two beats.
    long_enough = watched >= (3 * beat if beat else STEADY_SECONDS)
    patterns = {}
    for name, bit in bits.items():
        if not long_enough:
            patterns[name] = Pattern.UNCLEAR
        elif not _edges(run, bit):
            patterns[name] = Pattern.ON if run[0].word >> bit & 1 else Pattern.OFF
        elif name == reference:
            patterns[name] = Pattern.BLINKING if beat else Pattern.UNCLEAR
        else:
            patterns[name] = _against_reference(run, bit, bits[reference], beat)
    return patterns


def _last_unbroken_run(samples: Sequence[Sample]) -> Sequence[Sample]:
    pairs = enumerate(pairwise(samples), start=1)
    breaks = [index for index, (a, b) in pairs if b.seconds - a.seconds > LONGEST_GAP]
    return samples[max(breaks, default=0) :]


def _edges(run: Sequence[Sample], bit: int) -> list[float]:
    return [b.seconds for a, b in pairwise(run) if (a.word ^ b.word) >> bit & 1]


def _half_cycle(run: Sequence[Sample], bit: int) -> float | None:
    """None unless the LED has been seen to blink evenly."""
    edges = _edges(run, bit)
    spans = [b - a for a, b in pairwise(edges)]
    if len(spans) < 2:
        return None
    mean = sum(spans) / len(spans)
    # An edge is seen up to one sample late.
    slack = 0.15 * mean + median(b.seconds - a.seconds for a, b in pairwise(run))
    stopped = run[-1].seconds - edges[-1] > mean + slack
    return None if stopped or any(abs(span - mean) > slack for span in spans) else mean


def _against_reference(
    run: Sequence[Sample], bit: int, reference: int, beat: float | None
) -> Pattern:
    own = _half_cycle(run, bit)
    if not (own and beat):
        return Pattern.UNCLEAR
    if 1.5 <= own / beat <= 2.7:
        return Pattern.SLOW
    if not 0.7 <= own / beat <= 1.35:
        return Pattern.UNCLEAR
    alike = sum((s.word >> bit ^ s.word >> reference) & 1 == 0 for s in run) / len(run)
    return Pattern.IN_STEP if alike >= 0.75 else Pattern.OUT_OF_STEP
