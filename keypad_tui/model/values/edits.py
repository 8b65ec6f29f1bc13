"""Edits as people give them, and the words that they come to."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from keypad_tui.model.advice import Advice, Message
from keypad_tui.model.errors import BadInput
from keypad_tui.model.problems import Level, Problem
from keypad_tui.model.profile.profile import Profile
from keypad_tui.model.values.names import codes_of, find_one, nearest
from keypad_tui.model.values.parsing import Value, parse_compound, parse_value, parse_word
from keypad_tui.model.values.state import State


class Word(int):
    """A value that is a word already, as a backup read it. The profile judges only its range."""

    __slots__ = ()


class Edit(NamedTuple):
    name: str
    value: Value
    raw: bool = False  # a plain word: the drive judges it, and the profile only warns
    line: int | None = None
    file: str = ""

    def problem(self, level: Level, message: str, code: str = "") -> Problem:
        return Problem(level, message, code, self.line, self.file)


def parse_assignment(text: str, *, raw: bool = False) -> Edit:
    name, equals, value = text.partition("=")
    if not (equals and name.strip()):
        raise BadInput(f'"{text}" is not an edit. Write CODE=VALUE, such as DRV-03=5.')
    return Edit(name.strip(), value, raw)


@dataclass
class Wanted:
    """The words that some edits ask for, and the edit behind each."""

    words: dict[str, int] = field(default_factory=dict)
    edits: dict[str, Edit] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)


def edited_codes(profile: Profile, edits: Iterable[Edit]) -> list[str]:
    """The codes that the edits name. `resolve` reports the names that mean nothing."""
    codes: list[str] = []
    known = profile.codes
    for edit in edits:
        if edit.name in known:
            codes.append(edit.name)
            continue
        try:
            codes += codes_of(profile, find_one(profile, edit.name))
        except BadInput:
            continue
    return codes


def resolve(before: State, edits: Iterable[Edit]) -> Wanted:
    """Turn edits into words, each at the scale that holds after all of them."""
    profile = before.profile
    wanted = Wanted()
    after = before.changed(wanted.words)
    words, edits_by_code = wanted.words, wanted.edits
    codes, scaled_codes = profile.codes, profile.scaled
    scaled: list[tuple[str, Edit]] = []
    for edit in edits:
        try:
            name = edit.name if edit.name in codes else find_one(profile, edit.name)
        except BadInput as error:
            wanted.problems.append(edit.problem(Level.ERROR, str(error)))
            continue
        if name in scaled_codes:
            scaled.append((name, edit))
        elif type(edit.value) is Word and name not in words:  # nearly all of a backup
            words[name], edits_by_code[name] = int(edit.value), edit
        else:
            _add_edit(wanted, after, name, edit)
    for name, edit in scaled:
        _add_edit(wanted, after, name, edit)
    return wanted


def _add_edit(wanted: Wanted, after: State, name: str, edit: Edit) -> None:
    try:
        words = _words(after, name, edit)
        if not wanted.edits.keys().isdisjoint(words):
            _refuse_second_mention(wanted, words, edit)
    except BadInput as error:
        wanted.problems.append(edit.problem(Level.ERROR, str(error), name))
        return
    for code, word in words.items():
        wanted.words[code], wanted.edits[code] = word, edit


def _words(state: State, name: str, edit: Edit) -> dict[str, int]:
    profile = state.profile
    if type(edit.value) is Word:
        return {name: int(edit.value)}
    if name in profile.compounds:
        return parse_compound(profile.compounds[name], edit.value)
    parameter = profile.parameter(name)
    if edit.raw:
        return {name: parse_word(parameter, edit.value)}
    if name not in profile.parameters:
        raise BadInput(
            Message(
                f"The profile has no {name}, so its scale is unknown.{nearest(profile, name)} "
                "To write it as a plain word, ",
                Advice.WRITE_UNNAMED,
                " of a project.",
            )
        )
    return {name: parse_value(state, parameter, edit.value)}


def _refuse_second_mention(wanted: Wanted, words: dict[str, int], edit: Edit) -> None:
    for code, word in words.items():
        earlier = wanted.edits.get(code)
        if earlier is None:
            continue
        # `ip` and one of its bytes may both be given, if they agree.
        same_kind = (len(words) > 1) == (list(wanted.edits.values()).count(earlier) > 1)
        if same_kind or wanted.words[code] != word:
            place = f" on line {earlier.line}" if earlier.line else ""
            raise BadInput(
                f"{code} is given twice: as {earlier.name} = {earlier.value}{place}, "
                f"and as {edit.name} = {edit.value}. Keep one."
            )
