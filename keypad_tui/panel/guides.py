"""Guided set-ups, as a family's tables/setup.toml describes them."""

from typing import NamedTuple

from keypad_tui.drives.terminals.states import digital_inputs
from keypad_tui.model.codes import expand
from keypad_tui.model.profile.catalogue import load_table
from keypad_tui.model.profile.conditions import Condition, parse_condition
from keypad_tui.model.profile.profile import Profile
from keypad_tui.model.profile.tables import Table
from keypad_tui.model.values.state import State
from keypad_tui.panel.nameplate import SpeedCodes


class Setting(NamedTuple):
    """One of the values that an option stands for."""

    code: str
    value: str
    replaces: str  # if given, only a code that holds this choice is set
    unless: Condition


class Option(NamedTuple):
    """A choice in plain words, such as "Three-wire"."""

    label: str
    about: str
    aliases: list[str]
    settings: list[Setting]


class Step(NamedTuple):
    name: str  # a code, or a compound such as ip
    ask: str
    about: str
    when: Condition
    suggest: str
    unless: Condition  # a drive that meets this keeps its own value
    follows: str
    also: list[str]
    switch: dict[str, str]
    nearest: bool
    options: list[Option]
    speed: SpeedCodes | None


class Wire(NamedTuple):
    when: Condition
    unless: Condition
    text: str


class Guide(NamedTuple):
    title: str
    intro: str
    steps: list[Step]
    wiring: list[Wire]


def exempt(state: State, unless: Condition) -> bool:
    """An `unless` that is left out exempts nothing."""
    return bool(unless.lines and state.holds(unless))


def what_to_wire(guide: Guide, state: State) -> list[str]:
    """A line about an input function is left out where no terminal has that function."""
    terminals = {each.function: each.name for each in reversed(digital_inputs(state))}
    lines = []
    for wire in guide.wiring:
        if state.holds(wire.when) and not exempt(state, wire.unless):
            try:
                lines.append(wire.text.format_map(terminals))
            except KeyError:
                continue
    return lines


def load_guides(profile: Profile) -> list[Guide]:
    """The guides for this drive and its card."""
    file = load_table(profile.folder, "setup")
    guides = []
    for table in file.tables("guide"):
        card = table.get("card", profile.card)
        steps = [step for each in table.tables("steps") for step in _steps(each)]
        steps = [s for s in steps if s.name in profile.parameters or s.name in profile.compounds]
        wiring = list(map(_wire, table.tables("wiring")))
        guide = Guide(table.need("title", str), table.need("intro", str), steps, wiring)
        table.finish()
        if card == profile.card:
            guides.append(guide)
    file.finish()
    return guides


def _steps(table: Table) -> list[Step]:
    names = expand(table.need("code", str))
    counter, first = table.get("counted_by", ""), table.get("first", 0)
    step = Step(
        name=names[0],
        ask=table.need("ask", str),
        about=table.get("about", ""),
        when=table.condition("when"),
        suggest=table.get("suggest", ""),
        unless=table.condition("unless"),
        follows=table.get("follows", ""),
        also=table.items("also", str),
        switch=table.mapping("switch", str),
        nearest=table.get("nearest", False),
        options=list(map(_option, table.tables("options"))),
        speed=_speed(names[0], table.table("rpm")) if "rpm" in table else None,
    )
    table.finish()
    return [
        step._replace(
            name=name,
            ask=f"{step.ask} {index + 1}" if len(names) > 1 else step.ask,
            when=parse_condition(f"{counter} >= {first + index}") if counter else step.when,
        )
        for index, name in enumerate(names)
    ]


def _speed(slip: str, table: Table) -> SpeedCodes:
    codes = SpeedCodes(table.need("frequency", str), table.need("poles", str), slip)
    table.finish()
    return codes


def _option(table: Table) -> Option:
    settings = []
    for each in table.tables("set"):
        rest = each.need("value", str), each.get("replaces", ""), each.condition("unless")
        settings += [Setting(code, *rest) for code in expand(each.need("code", str))]
        each.finish()
    option = Option(
        table.need("label", str), table.get("about", ""), table.items("aliases", str), settings
    )
    table.finish()
    return option


def _wire(table: Table) -> Wire:
    wire = Wire(table.condition("when"), table.condition("unless"), table.need("text", str))
    table.finish()
    return wire
