"""A card's LEDs and what they mean, from a family's tables/leds.toml."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from typing import NamedTuple

from keypad_tui.jobs.doctor.finding import Finding, read_finding
from keypad_tui.model.advice import Advice, Message
from keypad_tui.model.errors import BadInput
from keypad_tui.model.profile.catalogue import load_table
from keypad_tui.model.profile.profile import UNKNOWN_CARD, Profile
from keypad_tui.model.profile.tables import Table
from keypad_tui.model.spelling import match_key


class LedState(NamedTuple):
    name: str  # as `--led` takes it
    looks: str  # as a person sees it
    finding: Finding | None  # None where all is well


class Led(NamedTuple):
    """One question to ask of whoever stands at the drive, with its possible answers."""

    name: str
    states: Mapping[str, LedState]

    @property
    def choices(self) -> str:
        """As `--led` takes them, such as ERR=off|on."""
        return f"{self.name}={'|'.join(self.states)}"


class CardLeds(NamedTuple):
    leds: tuple[Led, ...] = ()
    reference: str = ""  # the LED that blinks whenever the card works
    either_order: bool = False  # the bits of the LED word may run the other way
    other_names: Mapping[str, str] = {}  # where the manual spells an LED in two ways


@cache
def card_leds(profile: Profile) -> CardLeds:
    table = load_table(profile.folder, "leds").table(profile.card)
    reference, either_order = table.get("reference", ""), table.get("either_order", False)
    other_names = {match_key(n): led for n, led in table.mapping("other_names", str).items()}
    leds = tuple(
        Led(name, {state: _state(name, state, entry) for state, entry in states.rest()})
        for name, states in table.rest()
    )
    return CardLeds(leds, reference, either_order, other_names)


def _state(led: str, name: str, table: Table) -> LedState:
    looks = table.need("looks", str)
    finding = read_finding(table, f"led-{led}-{name}".lower()) if "title" in table else None
    table.finish()
    if finding:
        finding = finding._replace(cause=f"The {led} LED is {looks}. {finding.cause}")
    return LedState(name, looks, finding)


def parse_leds(profile: Profile, answers: Iterable[str]) -> dict[str, str]:
    """States by LED, from texts such as "ERR=slow"."""
    leds = card_leds(profile).leds
    seen = {}
    for answer in answers:
        if not leds:
            raise BadInput(
                "The LEDs mean something only once the card is known. Name it with --card."
                if profile.card == UNKNOWN_CARD
                else "This drive has no card with LEDs. Leave out --led, or name one with --card."
            )
        name, _, shows = map(match_key, answer.partition("="))
        name = match_key(card_leds(profile).other_names.get(name, name))
        led = next((led for led in leds if match_key(led.name) == name), None)
        state = next((s for s in led.states if match_key(s) == shows), None) if led else None
        if not (led and state):
            choices = "; ".join(led.choices for led in leds)
            raise BadInput(
                f'The {profile.card_title} card does not show "{answer}". Give one of: {choices}.'
            )
        seen[led.name] = state
    return seen


def led_findings(profile: Profile, seen: Mapping[str, str]) -> Iterator[Finding]:
    for led in card_leds(profile).leds:
        if led.name not in seen:
            continue
        if (state := led.states.get(seen[led.name])) is None:
            yield ask_to_look(
                f"The {led.name} LED shows no pattern that the manual lists",
                f"Its samples show: {seen[led.name]}.",
                [led],
            )._replace(id=f"led-{led.name}-unlisted".lower())
        elif state.finding:
            yield state.finding


def ask_to_look(title: str, cause: str, leds: Iterable[Led]) -> Finding:
    choices = ", ".join(led.choices for led in leds)
    fix = Message("Look at the card, and ", Advice.NAME_LEDS.of(choices=choices), ".")
    return Finding("leds-not-read", title, cause, fix, note=True, look=True)
