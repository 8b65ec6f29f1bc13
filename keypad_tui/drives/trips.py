"""Trips and warnings by name, from a family's tables/trips.toml."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple

from keypad_tui.model.profile.catalogue import load_table
from keypad_tui.model.profile.conditions import Condition
from keypad_tui.model.profile.parameter import Evidence
from keypad_tui.model.profile.profile import Profile


class Trip(NamedTuple):
    name: str
    when: Condition
    warning: bool
    cause: str
    check: str
    evidence: Evidence


@cache
def _load(folder: Path) -> tuple[Trip, ...]:
    file = load_table(folder, "trips")
    trips = []
    for table in file.tables("trip"):
        trips.append(
            Trip(
                name=table.need("name", str),
                when=table.condition("when"),
                warning=table.get("warning", False),
                cause=table.need("cause", str),
                check=table.need("check", str),
                evidence=table.enum("evidence", Evidence),
            )
        )
        table.finish()
    file.finish()
    return tuple(trips)


def known_trips(profile: Profile) -> tuple[Trip, ...]:
    return _load(profile.folder)


def trip_codes(profile: Profile) -> list[str]:
    return sorted({code for trip in known_trips(profile) for code in trip.when.codes})


def active_trips(profile: Profile, words: Mapping[str, int]) -> list[Trip]:
    """A set bit that the table does not name is still reported, by its place."""
    active = [trip for trip in known_trips(profile) if trip.when.holds(words.get)]
    named: dict[str, int] = {}
    for test in (t for trip in known_trips(profile) for line in trip.when.lines for t in line):
        if test.comparison == "&":
            named[test.span] = named.get(test.span, 0) | test.words[0]
    for code, bits in named.items():
        if unnamed := words.get(code, 0) & ~bits:
            active.append(
                Trip(
                    f"{profile.parameter(code).name or code} 0x{unnamed:04X}",
                    Condition(),
                    warning=all(t.warning for t in known_trips(profile) if code in t.when.codes),
                    cause="The drive reports a bit that the profile has no name for.",
                    check="Read the name on the drive's own keypad.",
                    evidence=Evidence.UNCONFIRMED,
                )
            )
    return active
