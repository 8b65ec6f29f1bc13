"""A family's tables/terminals.toml. Every part is optional."""

from collections.abc import Mapping
from enum import StrEnum
from functools import cache
from pathlib import Path
from typing import NamedTuple

from keypad_tui.model.codes import expand
from keypad_tui.model.profile.catalogue import load_table
from keypad_tui.model.profile.conditions import Condition
from keypad_tui.model.profile.profile import Profile
from keypad_tui.model.profile.tables import Table

_BARS = {"forward_barred": 1, "reverse_barred": -1}


class Role(StrEnum):
    """What an active input does to the motor."""

    FORWARD = "forward"
    REVERSE = "reverse"
    RESET = "reset"
    TRIP = "trip"
    BLOCK = "block"
    ENABLE = "enable"
    HOLD = "hold"  # three-wire control: while it is active, a pulse at a run input is kept
    JOG = "jog"
    JOG_FORWARD = "jog forward"
    JOG_REVERSE = "jog reverse"
    STEP_1 = "step 1"
    STEP_2 = "step 2"
    STEP_4 = "step 4"
    STEP_8 = "step 8"
    SECOND_SOURCE = "second source"


class RunWiring(StrEnum):
    NONE = "none"
    FORWARD_AND_REVERSE = "forward and reverse"
    RUN_AND_DIRECTION = "run and direction"


class Bank(NamedTuple):
    """The digital inputs, or the digital outputs."""

    state: list[str]
    names: list[str]
    functions: Mapping[str, str]  # the code that sets each terminal's function
    fixed: Mapping[str, str]  # the function of a terminal that has no such code
    normally_closed: str
    roles: Mapping[str, Role]  # by the function's label, as the meanings are
    meanings: Mapping[str, str]


class AnalogEntry(NamedTuple):
    level: str
    line: list[str]
    inverted: str


class SourceEntry(NamedTuple):
    name: str  # for an analog input, the terminal's
    wiring: RunWiring = RunWiring.NONE
    value: str = ""  # the code that holds the frequency


class Selector(NamedTuple):
    code: str
    second: str  # takes its place while a "second source" input is active
    sources: Mapping[str, SourceEntry]


class Controller(NamedTuple):
    when: Condition
    name: str
    inputs: Mapping[str, str]


class TerminalTable(NamedTuple):
    inputs: Bank
    outputs: Bank
    analog: Mapping[str, AnalogEntry]
    run: Selector
    speed: Selector
    barred: Mapping[int, Condition]  # by direction, 1 or -1
    full_scale: str
    steps: list[str]
    jog: str
    in_use: str
    mixed: Condition | None
    controllers: list[Controller]
    remarks: list[str]


def terminal_table(profile: Profile) -> TerminalTable:
    return _load(profile.folder)


@cache
def _load(folder: Path) -> TerminalTable:
    file = load_table(folder, "terminals")
    run, speed = file.table("run"), file.table("speed")
    found = TerminalTable(
        inputs=_bank(file.table("inputs")),
        outputs=_bank(file.table("outputs")),
        analog={name: _analog(entry) for name, entry in file.table("analog").rest()},
        run=_selector(run),
        speed=_selector(speed),
        barred={sign: run.condition(key) for key, sign in _BARS.items() if key in run},
        full_scale=speed.get("full_scale", ""),
        steps=_span(speed, "steps"),
        jog=speed.get("jog", ""),
        in_use=speed.get("in_use", ""),
        mixed=speed.condition("mixed") if "mixed" in speed else None,
        controllers=list(map(_controller, speed.tables("controllers"))),
        remarks=file.items("remarks", str),
    )
    for table in (run, speed, file):
        table.finish()
    return found


def _span(table: Table, key: str) -> list[str]:
    try:
        return expand(table.need(key, str)) if key in table else []
    except ValueError:
        raise table.error(f'"{key}" must be a span such as IN-65..75') from None


def _bank(table: Table) -> Bank:
    names, roles = table.items("names", str), table.table("roles")
    bank = Bank(
        state=table.items("state", str),
        names=names,
        functions=dict(zip(names, _span(table, "functions"), strict=False)),
        fixed=table.mapping("fixed", str),
        normally_closed=table.get("normally_closed", ""),
        roles={label: roles.enum(label, Role) for label in list(roles.data)},
        meanings=table.mapping("meanings", str),
    )
    table.finish()
    return bank


def _analog(table: Table) -> AnalogEntry:
    entry = AnalogEntry(table.need("level", str), _span(table, "line"), table.get("inverted", ""))
    if len(entry.line) not in (0, 4):
        raise table.error('"line" must span four codes')
    table.finish()
    return entry


def _selector(table: Table) -> Selector:
    sources = {}
    for label, entry in table.table("sources").rest():
        wiring = entry.enum("wiring", RunWiring, RunWiring.NONE)
        sources[label] = SourceEntry(entry.need("name", str), wiring, entry.get("value", ""))
        entry.finish()
    return Selector(table.get("code", ""), table.get("second", ""), sources)


def _controller(table: Table) -> Controller:
    found = Controller(
        table.condition("when"), table.need("name", str), table.mapping("inputs", str)
    )
    table.finish()
    return found
