"""How each cyclic word is watched and what it commands, from a family's tables/live_words.toml."""

from collections.abc import Mapping
from enum import StrEnum
from functools import cache
from typing import NamedTuple

from keypad_tui.model.codes import expand, register_code
from keypad_tui.model.profile.catalogue import load_table
from keypad_tui.model.profile.conditions import Condition, parse_condition
from keypad_tui.model.profile.profile import Profile
from keypad_tui.model.profile.tables import Table
from keypad_tui.model.values.wording import is_for

FULL_SHARE = 0x4000  # PROFIdrive's 100 %


class SpeedUnit(StrEnum):
    HERTZ = "Hz"  # in hundredths
    RPM = "rpm"
    SIGNED_RPM = "signed rpm"
    SHARE = "share"  # of the highest frequency, signed

    @property
    def signed(self) -> bool:
        return self in (SpeedUnit.SIGNED_RPM, SpeedUnit.SHARE)


class Commands(NamedTuple):
    start: tuple[int, ...]  # in turn; the last one runs the motor forward
    reverse: int | None  # None where the speed's sign decides, or there is no reverse
    stop: int
    reset: int
    mask: int  # the bits that tell a run command from others

    def asks_to_run(self, word: int) -> bool:
        return word & self.mask in (self.start[-1], self.reverse)


class BusState(NamedTuple):
    """A state of CiA 402 or PROFIdrive, as the status word shows it."""

    name: str
    mask: int
    value: int
    send: int | None  # the control word that leads on towards running
    called: str


class LiveWord(NamedTuple):
    command: Commands | None = None
    about_stop: str = ""  # what else to know of the command that stops
    speed: SpeedUnit | None = None
    unused: bool = False
    seen_over: str = ""  # the link that reads it from the card while a PLC is connected
    like: str = ""  # a code of the drive that shows the same quantity
    bits: Mapping[int, Condition] = {}  # those that follow from the drive's own words
    standard: str = ""
    states: tuple[BusState, ...] = ()  # the first that fits counts
    when_running: str = ""
    when_tripped: str = ""

    @property
    def sources(self) -> list[str]:
        """The codes from which it is derived."""
        codes = [self.like, *(code for test in self.bits.values() for code in test.codes)]
        return list(dict.fromkeys(filter(None, codes)))


class Direct(NamedTuple):
    """A protocol on which the PLC uses the drive's own addresses, and not the card's messages."""

    name: str
    instead_of: str  # the protocols that do use the card's messages
    to_drive: tuple[str, ...]
    to_plc: tuple[str, ...]


class LiveWords(NamedTuple):
    run_from_card: Condition
    speed_from_card: Condition
    run_hint: str  # what to do where no word carries a run command
    speed_hint: str
    mirrors: Mapping[str, str]  # for each pointer, the code that shows the word it leads to
    direct: Direct | None
    words: Mapping[str, LiveWord]

    def word(self, key: str) -> LiveWord:
        return self.words.get(key, LiveWord())


@cache
def live_words(profile: Profile) -> LiveWords:
    file = load_table(profile.folder, "live_words")
    words = LiveWords(
        run_from_card=file.condition("run_from_card"),
        speed_from_card=file.condition("speed_from_card"),
        run_hint=file.get("run_hint", ""),
        speed_hint=file.get("speed_hint", ""),
        mirrors={
            code: register_code(address)
            for span, first in file.mapping("mirrors", int).items()
            for address, code in enumerate(expand(span), first)
        },
        direct=next(iter([_direct(t) for t in file.tables("direct") if is_for(profile, t)]), None),
        words={key: _word(table, profile) for key, table in file.table("word").rest()},
    )
    file.finish()
    return words


def _direct(table: Table) -> Direct:
    direct = Direct(
        name=table.need("name", str),
        instead_of=table.need("instead_of", str),
        to_drive=tuple(table.items("to_drive", str)),
        to_plc=tuple(table.items("to_plc", str)),
    )
    table.finish()
    return direct


def _word(table: Table, profile: Profile) -> LiveWord:
    tests = table.numbered("bits")
    if code := table.get("bits_like", ""):
        count = len(profile.parameter(code).bits)
        tests = {bit: f"{code} & {1 << bit}" for bit in range(count)}
    try:
        bits = {bit: parse_condition(test) for bit, test in tests.items()}
    except ValueError as error:
        raise table.error(f'"bits": {error}') from None
    word = LiveWord(
        command=_commands(table.table("command")) if "command" in table else None,
        speed=table.enum("speed", SpeedUnit) if "speed" in table else None,
        about_stop=table.get("about_stop", ""),
        unused=table.get("unused", False),
        seen_over=table.get("seen_over", ""),
        like=table.get("like", ""),
        bits=bits,
        standard=table.get("standard", ""),
        states=tuple(map(_state, table.tables("states"))),
        when_running=table.get("when_running", ""),
        when_tripped=table.get("when_tripped", ""),
    )
    table.finish()
    return word


def _commands(table: Table) -> Commands:
    commands = Commands(
        start=tuple(table.items("start", int)),
        reverse=table.need("reverse", int) if "reverse" in table else None,
        stop=table.need("stop", int),
        reset=table.need("reset", int),
        mask=table.need("mask", int),
    )
    if not commands.start:
        raise table.error('"start" is missing')
    table.finish()
    return commands


def _state(table: Table) -> BusState:
    state = BusState(
        name=table.need("name", str),
        mask=table.need("mask", int),
        value=table.need("value", int),
        send=table.need("send", int) if "send" in table else None,
        called=table.get("called", ""),
    )
    table.finish()
    return state
