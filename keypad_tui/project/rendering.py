"""The text of a new project or a backup, laid out for people to read."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from keypad_tui.model.codes import compact
from keypad_tui.model.profile.parameter import Kind, Parameter
from keypad_tui.model.profile.profile import Profile
from keypad_tui.model.safe_text import without_controls
from keypad_tui.model.values.choices import choice_spelling
from keypad_tui.model.values.display import address_name, bare_text, compound_text, value_text
from keypad_tui.model.values.state import State
from keypad_tui.project.project import BACKUP_FORMAT, FORMAT
from keypad_tui.project.recorded_words import table_lines
from keypad_tui.project.statements import parsed_value

_COMMENT_COLUMN = 30
_ESCAPES = {code: f"\\u{code:04X}" for code in (*range(0x20), *range(0x7F, 0xA0))}
_ESCAPES |= {ord('"'): '\\"', ord("\\"): "\\\\"}
Field = str | bool | Sequence[str]


class _Line(NamedTuple):
    text: str
    value: object  # what TOML reads from it


def quoted(text: str) -> str:
    # A file's name may hold a lone surrogate, which no encoding takes.
    return f'"{text.encode(errors="replace").decode().translate(_ESCAPES)}"'


def key_text(key: str) -> str:
    return key if re.fullmatch(r"[\w-]+", key, re.ASCII) else quoted(key)


def toml_value(state: State, parameter: Parameter, word: int) -> str:
    if parameter.kind is Kind.CHOICE:
        listed = word in parameter.choices
        return quoted(
            choice_spelling(parameter, word) if listed else value_text(state, parameter, word)
        )
    text = bare_text(state, parameter, word)
    if parameter.kind is Kind.VERSION:
        return quoted(text)
    return f"0b{text}" if parameter.kind is Kind.BITS else text


def comment_for(state: State, parameter: Parameter, word: int, *, raw: bool) -> str:
    if raw:
        return f"{parameter.title}: {value_text(state, parameter, word)}" if parameter.name else ""
    if parameter.kind is Kind.ADDRESS:
        return f"{parameter.title}: {address_name(state.profile, word) or 'unknown'}"
    unit = "" if parameter.choices else state.scale(parameter)[1]
    return ", ".join(filter(None, (parameter.title, unit)))


def render_project(
    state: State,
    drive: Mapping[str, str],
    codes: Sequence[str] = (),
    raw: Collection[str] = (),
    backup: Mapping[str, Field] | None = None,
) -> str:
    """Of `codes`, those in `raw` go in as plain words."""
    profile = state.profile
    head = {"name": "", "model": profile.model, "card": profile.card, **drive}
    lines = [
        f"format = {FORMAT if backup is None else BACKUP_FORMAT}",
        "",
        "[drive]",
        *_fields(head),
    ]
    if backup is not None:
        lines += ["", "[backup]", *_fields(backup)]
    lines += ["", "[parameters]", *_named(state, [code for code in codes if code not in raw])]
    if raw:
        lines += ["", "[raw]", *_raw(state, [code for code in codes if code in raw])]
    if backup is not None:
        lines += ["", *table_lines(profile, state.words, _line_values(state, codes, raw))]
    return "\n".join(lines) + "\n"


def _line_values(state: State, codes: Sequence[str], raw: Collection[str]) -> dict[str, object]:
    """What TOML reads from the line of each named code."""
    return {
        code: state.words[code] if code in raw else _line(state, code).value
        for code in codes
        if code in state.profile.parameters
    }


def _line(state: State, code: str) -> _Line:
    if code in state.profile.scaled:
        return _new_line(state, code)
    return _unscaled_line(state.profile, code, state.words[code])


@lru_cache(maxsize=2048)  # the backups of a plant have most lines in common
def _unscaled_line(profile: Profile, code: str, word: int) -> _Line:
    return _new_line(State(profile, {code: word}), code)


def _new_line(state: State, code: str) -> _Line:
    parameter, word = state.profile.parameters[code], state.words[code]
    value = toml_value(state, parameter, word)
    comment = comment_for(state, parameter, word, raw=False)
    return _Line(entry_line(code, value, comment), parsed_value(value))


def _fields(fields: Mapping[str, Field]) -> Iterator[str]:
    for key, value in fields.items():
        if isinstance(value, bool):
            yield f"{key} = {str(value).lower()}"
        elif value and isinstance(value, str):
            yield f"{key} = {quoted(value)}"
        elif value:
            yield f"{key} = ["
            for start in range(0, len(value), 6):
                yield "    " + " ".join(f"{quoted(each)}," for each in value[start : start + 6])
            yield "]"


def entry_line(key: str, value: str, comment: str) -> str:
    entry = f"{key} = {value}"
    # A name from the user's own profile may hold what TOML forbids in a comment.
    comment = without_controls(comment)
    return f"{entry:<{_COMMENT_COLUMN - 2}}  # {comment}" if comment else entry


def _named(state: State, codes: Sequence[str]) -> Iterator[str]:
    profile = state.profile
    for index, (_, members) in enumerate(groupby(codes, lambda code: code.rpartition("-")[0])):
        if index:
            yield ""
        for code in members:
            compound = profile.compound_of(code)
            if compound is None or not set(compound.codes) <= set(codes):
                yield _line(state, code).text
            elif code == compound.codes[0]:
                address = quoted(compound_text(state, compound) or "")
                yield entry_line(compound.name, address, compact(compound.codes)[0])


def _raw(state: State, codes: Sequence[str]) -> Iterator[str]:
    named = state.profile.parameters
    for plain_zero, members in groupby(codes, lambda c: c not in named and not state.words[c]):
        if plain_zero:
            yield from (f"{key_text(span)} = 0" for span in compact(members))
            continue
        for code in members:
            word = state.words[code]
            comment = comment_for(state, state.profile.parameter(code), word, raw=True)
            yield entry_line(code, str(word), comment)
