"""What a simulated drive needs beyond its profile, from a family's tables/simulator.toml."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple

from keypad_tui.model.profile.catalogue import load_table
from keypad_tui.model.profile.conditions import Condition
from keypad_tui.model.profile.profile import NO_CARD
from keypad_tui.model.profile.tables import Table


class Setup(NamedTuple):
    usual_card: str
    areas: list[range]
    roles: Mapping[str, str]
    conditions: Mapping[str, Condition]
    monitors: Mapping[str, list[str]]  # the codes that show each quantity
    words: Mapping[str, int]
    card_words: Mapping[str, Mapping[str, int]]
    plc_words: Mapping[str, Mapping[str, int]]
    plc_waits: Mapping[str, int]  # milliseconds, for the cards that notice a lost PLC
    side_effects: Mapping[str, Mapping[str, int]]


@cache
def load_setup(folder: Path) -> Setup:
    file = load_table(folder, "simulator")
    conditions, monitors, cards = map(file.table, ("conditions", "monitors", "card_words"))
    effects, for_plc = file.table("side_effects"), file.table("plc_words")
    setup = Setup(
        usual_card=file.get("usual_card", NO_CARD),
        areas=[_area(ends, file) for ends in file.items("areas", list)],
        roles=file.mapping("roles", str),
        conditions={name: conditions.condition(name) for name in list(conditions.data)},
        monitors={name: monitors.items(name, str) for name in list(monitors.data)},
        words=file.mapping("words", int),
        card_words={card: cards.mapping(card, int) for card in list(cards.data)},
        plc_words={card: for_plc.mapping(card, int) for card in list(for_plc.data)},
        plc_waits=file.mapping("plc_waits", int),
        side_effects={code: effects.mapping(code, int) for code in list(effects.data)},
    )
    file.finish()
    return setup


def _area(ends: list[object], file: Table) -> range:
    match ends:
        case [int(first), int(after)]:
            return range(first, after)
    raise file.error('each of "areas" must be two addresses')
