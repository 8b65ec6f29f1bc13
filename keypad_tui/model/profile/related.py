"""What was seen for related drives, compared with the profile. It is read only when asked for."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from keypad_tui.model.profile.catalogue import load_table
from keypad_tui.model.profile.parameter import Parameter
from keypad_tui.model.profile.profile import Profile
from keypad_tui.model.profile.tables import Table

_NUMBERS = {"min": "minimum", "max": "maximum", "default": "default"}


class Related(NamedTuple):
    """One code of one related drive."""

    drive: str
    source: str
    numbers: Mapping[str, Decimal]  # of min, max, default, decimals and address, those seen
    choices: Mapping[int, str]
    note: str

    def agrees(self, parameter: Parameter, field: str | int) -> bool:
        """A field that is a number means that choice."""
        if isinstance(field, int):
            return field in self.choices and self.choices[field] == parameter.choices.get(field)
        if field == "range":
            seen = [key for key in ("min", "max") if key in self.numbers]
            return bool(seen) and all(self.agrees(parameter, key) for key in seen)
        return field in self.numbers and self.numbers[field] == _own_number(parameter, field)

    def differences(self, parameter: Parameter) -> Iterator[str]:
        """Each as a sentence."""
        for key, seen in self.numbers.items():
            if key == "decimals" and not self.agrees(parameter, key):
                step = f"{Decimal(1).scaleb(-int(seen)):f} {parameter.unit}".rstrip()
                yield (
                    f"The {self.drive} counts it in steps of {step}. If this drive does too, "
                    "the value here has the wrong scale: compare it with the keypad."
                )
            elif key in _NUMBERS and _own_number(parameter, key) not in (None, seen):
                value = f"{seen:f}" if parameter.choices else f"{seen:f} {parameter.unit}"
                yield f"On the {self.drive}, its {_NUMBERS[key]} is {value.rstrip()}."
        if self.note:
            yield self.note


def related(profile: Profile, code: str) -> Sequence[Related]:
    return _entries(profile.folder, code)


@cache
def _entries(folder: Path, code: str) -> Sequence[Related]:
    drives, lists = _table(folder)
    return [
        _related(drive, source, Table(codes[code], f"related.toml [{drive}] {code}"), lists)
        for drive, source, codes in drives
        if code in codes
    ]


def _own_number(parameter: Parameter, key: str) -> Decimal | None:
    if key in ("decimals", "address"):
        plain = getattr(parameter, key)
        return None if plain is None else Decimal(plain)
    steps = getattr(parameter, _NUMBERS[key])
    if steps is None:
        return None
    return Decimal(parameter.steps(steps) if key == "default" else steps).scaleb(
        -parameter.decimals
    )


@cache
def _table(
    folder: Path,
) -> tuple[list[tuple[str, str, dict[str, Any]]], dict[str, dict[int, str]]]:
    table = load_table(folder, "related")
    lists = table.table("lists")
    drives = []
    for name, drive in table.table("drives").rest():
        drives.append((name, drive.need("source", str), drive.need("codes", dict)))
        drive.finish()
    table.finish()
    return drives, {name: lists.numbered(name) for name in list(lists.data)}


def _related(drive: str, source: str, entry: Table, lists: Mapping[str, dict[int, str]]) -> Related:
    numbers = {
        key: Decimal(entry.data.pop(key))
        for key in (*_NUMBERS, "decimals", "address")
        if key in entry
    }
    if isinstance(entry.data.get("choices"), str):
        choices = lists[entry.need("choices", str)]
    else:
        choices = entry.numbered("choices") if "choices" in entry else {}
    found = Related(drive, source, numbers, choices, entry.get("note", ""))
    entry.finish()
    return found
