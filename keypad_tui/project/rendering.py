"""The text of a new project or a backup, laid out for people to read."""

import json
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import groupby

from keypad_tui.model.codes import compact
from keypad_tui.model.display import address_name, bare_text, compound_text, value_text
from keypad_tui.model.parameter import Kind, Parameter
from keypad_tui.model.state import State
from keypad_tui.project.project import FORMAT

_COMMENT_COLUMN = 30
Field = str | bool | Sequence[str]


def quoted(text: str) -> str:
    # JSON's escapes are TOML's too, but JSON leaves DEL bare and lets a lone surrogate through.
    clean = text.encode(errors="replace").decode()
    return json.dumps(clean, ensure_ascii=False).replace("\x7f", "\\u007f")


def toml_value(state: State, parameter: Parameter, word: int) -> str:
    if parameter.kind is Kind.CHOICE:
        return quoted(value_text(state, parameter, word))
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


def padding(entry: str) -> str:
    return " " * max(_COMMENT_COLUMN - len(entry), 2)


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
    lines = [f"format = {FORMAT}", "", "[drive]", *_fields(head)]
    if backup is not None:
        lines += ["", "[backup]", *_fields(backup)]
    lines += ["", "[parameters]", *_named(state, [code for code in codes if code not in raw])]
    if raw:
        lines += ["", "[raw]", *_raw(state, [code for code in codes if code in raw])]
    return "\n".join(lines) + "\n"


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


def _line(key: str, value: str, comment: str) -> str:
    entry = f"{key} = {value}"
    return f"{entry}{padding(entry)}# {comment}" if comment else entry


def _named(state: State, codes: Sequence[str]) -> Iterator[str]:
    profile = state.profile
    for index, (_, members) in enumerate(groupby(codes, lambda code: code.rpartition("-")[0])):
        if index:
            yield ""
        for code in members:
            compound = profile.compound_of(code)
            if compound is None or not set(compound.codes) <= set(codes):
                parameter, word = profile.parameters[code], state.words[code]
                comment = comment_for(state, parameter, word, raw=False)
                yield _line(code, toml_value(state, parameter, word), comment)
            elif code == compound.codes[0]:
                address = quoted(compound_text(state, compound) or "")
                yield _line(compound.name, address, compact(compound.codes)[0])


def _raw(state: State, codes: Sequence[str]) -> Iterator[str]:
    named = state.profile.parameters
    for plain_zero, members in groupby(codes, lambda c: c not in named and not state.words[c]):
        if plain_zero:
            yield from (f"{quoted(s) if '..' in s else s} = 0" for s in compact(members))
            continue
        for code in members:
            word = state.words[code]
            comment = comment_for(state, state.profile.parameter(code), word, raw=True)
            yield _line(code, str(word), comment)
