"""A family's parameter reference in Markdown, made from the shipped profiles."""

from collections.abc import Iterable, Iterator

from keypad_tui.jobs.profiles.browse import default_text, remarks, values_text
from keypad_tui.jobs.profiles.table import cell_text
from keypad_tui.model.codes import compact
from keypad_tui.model.profile.catalogue import find_model, models
from keypad_tui.model.profile.loading import load_profile
from keypad_tui.model.profile.parameter import Parameter
from keypad_tui.model.profile.profile import NO_CARD, UNKNOWN_CARD, Profile

_INTRODUCTION = """\
`keypad profile show --model {model} --markdown` makes this page from the profiles.
`keypad profile show --model {model} CODE` adds a parameter's help, and the note on its evidence.

A code or a choice with `~` is partly confirmed, and one with `?` is not confirmed by any manual:
see [Evidence](evidence.md#the-marks).
"""
_LONG_LIST = 8  # choices; a longer list that several parameters share is printed once


def reference(model: str) -> str:
    """The model's whole table, and then what each card and each sibling model changes."""
    first = find_model(model)
    base = _shipped(first.name)
    siblings = [each for each in models().values() if each.folder == first.folder]
    lists: dict[str, str] = {}
    lines = [f"# Parameters of the {', '.join(each.title for each in siblings)}", ""]
    lines.append(_INTRODUCTION.format(model=first.name))
    for group in base.groups.values():
        members = (base.parameters[code] for code in group.codes)
        lines += _section(f"{group.name}: {group.title}", base, members, lists)
    registers = (p for p in base.parameters.values() if p.code.startswith("0h"))
    lines += _section("Registers outside the groups", base, registers, lists)
    for card in first.cards:
        if card not in (NO_CARD, UNKNOWN_CARD):
            title = f"With the {first.cards[card]} card"
            lines += _changes(title, base, _shipped(first.name, card), lists)
    for sibling in siblings:
        if sibling is not first:
            lines += _changes(f"On the {sibling.title}", base, _shipped(sibling.name), lists)
    return "\n".join(lines)


def _shipped(model: str, card: str = UNKNOWN_CARD) -> Profile:
    return load_profile(model, card, user_overlay=False)


def _changes(title: str, base: Profile, other: Profile, lists: dict[str, str]) -> list[str]:
    changed = [
        parameter
        for code, parameter in other.parameters.items()
        if code not in base.parameters
        or _cells(base, base.parameters[code]) != _cells(other, parameter)
    ]
    lines = _section(title, other, changed, lists)
    if gone := compact(code for code in base.parameters if code not in other.parameters):
        lines = [*(lines or [f"## {title}", ""]), f"Absent: {', '.join(gone)}.", ""]
    return lines


def _section(
    title: str, profile: Profile, parameters: Iterable[Parameter], lists: dict[str, str]
) -> list[str]:
    rows = list(_rows(profile, parameters, lists))
    head = ["| Code | Name | Address | Values | Default | Rules |", "|---|---|---|---|---|---|"]
    return [f"## {title}", "", *head, *rows, ""] if rows else []


def _rows(
    profile: Profile, parameters: Iterable[Parameter], lists: dict[str, str]
) -> Iterator[str]:
    for parameter in parameters:
        cells = _cells(profile, parameter)
        if len(parameter.choices) > _LONG_LIST:
            owner = lists.setdefault(cells[3], parameter.code)
            cells[3] = cells[3] if owner == parameter.code else f"as {owner}"
        yield "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"


def _cells(profile: Profile, parameter: Parameter) -> list[str]:
    return [
        parameter.evidence.marked(parameter.code),
        parameter.name + (f" ({parameter.meaning})" if parameter.meaning else ""),
        cell_text("address", parameter.address),
        values_text(profile, parameter),
        default_text(profile, parameter),
        "; ".join(remarks(profile, parameter)),
    ]
