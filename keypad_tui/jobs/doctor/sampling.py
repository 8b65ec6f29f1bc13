"""Watching a live card's LEDs through the word that mirrors them."""

import time
from collections.abc import Callable, Sequence

from keypad_tui.jobs.doctor.blinking import Pattern, Sample, classify
from keypad_tui.jobs.doctor.leds import CardLeds, card_leds
from keypad_tui.jobs.target.target import Target

INTERVAL = 0.05
MOST_SECONDS = 7.0  # three edges of the slowest blink, if its two seconds are half a cycle


class Unreadable(Exception):
    """Why the LEDs cannot be told from here."""


def sample_leds(target: Target, between: Callable[[], None]) -> dict[str, str]:
    """Returns as soon as every pattern is clear: under two seconds on a healthy card."""
    profile = target.profile
    code = profile.roles.get("card_leds")
    if code is None:
        raise Unreadable("This drive does not report them over a link.")
    names = profile.parameter(code).bits
    if card_leds(profile).reference not in names:
        raise Unreadable(f"No manual says which bit of {code} shows which LED of this card.")
    samples: list[Sample] = []
    start = time.monotonic()
    while True:
        word = target.read([code]).words.get(code)
        if word is None:
            raise Unreadable(f"The drive does not give {code} over this link.")
        samples.append(Sample(time.monotonic() - start, word))
        patterns = read_patterns(samples, names, card_leds(profile))
        clear = [pattern is not Pattern.UNCLEAR for pattern in patterns.values()]
        if (clear and all(clear)) or samples[-1].seconds > MOST_SECONDS:
            break
        between()
        time.sleep(INTERVAL)
    if not any(clear):
        raise Unreadable(f"The samples of {code} came too slowly, or showed no regular blinking.")
    reference = card_leds(profile).reference
    if patterns[reference] is Pattern.OFF:
        if target.through_card:
            raise Unreadable(f"{code} shows {reference} off, but this link goes through the card.")
        # A dead card's other LEDs tell nothing of their own.
        return {reference: str(Pattern.OFF)}
    return {name: str(pattern) for name, pattern in patterns.items()}


def read_patterns(
    samples: Sequence[Sample], names: Sequence[str], card: CardLeds
) -> dict[str, Pattern]:
    """Where the bits may run either way, the reference LED's beat must settle which. Empty
    where it does not."""
    orders = [names, names[::-1]] if card.either_order else [names]
    readings = [
        classify(samples, {name: bit for bit, name in enumerate(order)}, card.reference)
        for order in orders
    ]
    if card.either_order:
        readings = [each for each in readings if each[card.reference] is Pattern.BLINKING]
    return readings[0] if len(readings) == 1 else {}
