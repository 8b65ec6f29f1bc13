"""The user's overlay: a file that is checked whole before it replaces the one in force."""

import itertools
import tempfile
from collections.abc import Iterable, Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from keypad_tui.jobs.profiles.table import Value, cell_text
from keypad_tui.model.errors import BadInput
from keypad_tui.model.file_errors import explain
from keypad_tui.model.limits import read_bytes
from keypad_tui.model.profile.catalogue import Model, user_overlay_path
from keypad_tui.model.profile.loading import load_profile, load_with_overlay
from keypad_tui.model.profile.profile import Profile
from keypad_tui.project.files import read_text, write_atomically

_HEAD = "# Corrections to keypad-tui's profile. They override the shipped values.\n"


class Correction(NamedTuple):
    """One row's changes. A name of None removes the code."""

    code: str
    line: int
    old: Mapping[str, Value]
    new: Mapping[str, Value]

    @property
    def removes(self) -> bool:
        return self.new.get("name", "") is None

    @property
    def changes(self) -> list[tuple[str, str, str]]:
        """Each key that changes, with its old and its new text."""
        return [
            (key, cell_text(key, self.old.get(key)), cell_text(key, value))
            for key, value in self.new.items()
            if value != self.old.get(key)
        ]


def overlay_problem(model: Model) -> str:
    """Why the overlay in force does not load with some card. Empty where it does."""
    if not user_overlay_path(model.name).is_file():
        return ""
    try:
        for card in model.cards:
            load_profile(model.name, card)
    except BadInput as error:
        return str(error)
    return ""


def overlay_text(model: Model) -> str:
    path = user_overlay_path(model.name)
    return read_text(path).text if path.is_file() else ""


def corrected_text(text: str, corrections: Iterable[Correction]) -> str:
    """What was written there by hand is kept, with its comments."""
    import tomlkit

    document: Any = tomlkit.parse(text or _HEAD)
    for correction in corrections:
        if correction.removes:
            document.pop(correction.code, None)
            document["remove"] = [*document.get("remove", []), correction.code]
            continue
        entry = document.setdefault(correction.code, tomlkit.table())
        for key, value in correction.new.items():
            if value is None:
                entry.pop(key, None)
                entry["drop"] = list(dict.fromkeys([*entry.get("drop", []), key]))
            elif isinstance(value, Mapping):
                entry[key] = choices = tomlkit.inline_table()
                choices.update({str(word): label for word, label in value.items()})
            elif isinstance(value, Decimal) or key == "address":
                entry[key] = tomlkit.value(cell_text(key, value))
            else:
                entry[key] = value
    return tomlkit.dumps(document)


def try_overlay(model: Model, text: str) -> dict[str, Profile]:
    """The profile for each card, if this text were the overlay. Raises BadInput."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "overlay.toml")
        path.write_text(text, encoding="utf-8")
        return {card: load_with_overlay(model.name, card, path) for card in model.cards}


def install_overlay(model: Model, text: str) -> Path | None:
    """Returns where the earlier overlay is kept, if there was one."""
    path = user_overlay_path(model.name)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        kept = _unused_name(path) if path.is_file() else None
        if kept:
            write_atomically(kept, read_bytes(path))
    except OSError as error:
        raise _cannot(path, error) from None
    write_atomically(path, text.encode())
    return kept


def set_overlay_aside(model: Model) -> Path | None:
    """Go back to the shipped profile. Returns where the overlay is kept, if there was one."""
    path = user_overlay_path(model.name)
    try:
        return path.rename(_unused_name(path)) if path.is_file() else None
    except OSError as error:
        raise _cannot(path, error) from None


def _unused_name(path: Path) -> Path:
    names = (path.with_suffix(f".{number}.old") for number in itertools.count(1))
    return next(name for name in names if not name.exists())


def _cannot(path: Path, error: OSError) -> BadInput:
    return BadInput(f"Cannot change {path}: {explain(error, path)}")
