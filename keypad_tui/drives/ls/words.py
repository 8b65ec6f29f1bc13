"""An LS model's status, run and card words, from its tables/words.toml. Any may be missing."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

from keypad_tui.drives.drive import Status
from keypad_tui.model.profile.catalogue import load_table
from keypad_tui.model.profile.loading import span_codes
from keypad_tui.model.profile.parameter import WORD_MAX
from keypad_tui.model.profile.tables import Table


class StatusWord(NamedTuple):
    code: str
    zero_is_absent: bool
    moving: int
    reverse: int
    not_reverse: int
    tripped: int
    link_source: int  # 0 where the word does not tell

    def status(self, word: int) -> Status:
        reverse = bool(word & self.reverse) and not word & self.not_reverse
        return Status(bool(word & self.moving), reverse, bool(word & self.tripped))


class RunWord(NamedTuple):
    address: int
    stop: int
    forward: int
    reverse: int
    reset: int


class CardSigns(NamedTuple):
    not_fieldbus: list[int]
    settings: list[str]
    ip: list[str]
    station: str
    ethernet_card: str


class Words(NamedTuple):
    version: str
    status: list[StatusWord]
    run: RunWord | None
    card_signs: CardSigns


@cache
def load_words(folder: Path) -> Words:
    file = load_table(folder, "words")
    words = Words(
        version=_code(file, "version") if "version" in file else "",
        status=[_status_word(table) for table in file.tables("status")],
        run=_run_word(file.table("run")) if "run" in file else None,
        card_signs=_card_signs(file.table("card_detection")),
    )
    file.finish()
    return words


def _status_word(table: Table) -> StatusWord:
    word = StatusWord(
        code=_code(table, "code"),
        zero_is_absent=table.get("zero_is_absent", False),
        moving=table.need("moving", int),
        reverse=table.need("reverse", int),
        not_reverse=table.get("not_reverse", 0),
        tripped=table.need("tripped", int),
        link_source=table.get("link_source", 0),
    )
    table.finish()
    return word


def _run_word(table: Table) -> RunWord:
    word = RunWord(*(table.need(key, int) for key in RunWord._fields))
    table.finish()
    if not all(0 <= number <= WORD_MAX for number in word):
        raise table.error("each number must be from 0 to 0xFFFF")
    if {word.stop, word.stop | word.reset} & {word.forward, word.reverse}:
        raise table.error("a stop or a reset must not be the same word as a run command")
    return word


def _card_signs(table: Table) -> CardSigns:
    signs = CardSigns(
        not_fieldbus=table.items("not_fieldbus", int) or [0],
        settings=_span(table, "settings"),
        ip=_span(table, "ip"),
        station=_code(table, "station") if "station" in table else "",
        ethernet_card=table.get("ethernet_card", ""),
    )
    table.finish()
    return signs


def _code(table: Table, key: str) -> str:
    return span_codes(table.need(key, str), table)[0]


def _span(table: Table, key: str) -> list[str]:
    return span_codes(table.need(key, str), table) if key in table else []
