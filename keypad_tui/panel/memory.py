"""What the screen remembers between runs. A file that cannot be read or saved stops nothing."""

import hashlib
import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from keypad_tui.model.errors import KeypadError
from keypad_tui.model.folders import state_folder
from keypad_tui.model.limits import parse_json, read_bytes
from keypad_tui.model.values.edits import Edit
from keypad_tui.project.files import write_atomically

FORMAT = 1
_MOST_RECENT = 8


def _load(path: Path) -> dict[str, Any]:
    with suppress(OSError, ValueError):
        data = parse_json(read_bytes(path))
        if isinstance(data, dict):
            return data
    return {}


def _store(path: Path, data: dict[str, Any]) -> bool:
    with suppress(OSError, KeypadError):
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, json.dumps({"format": FORMAT, **data}, indent=1).encode())
        return True
    return False


def _screen_file() -> Path:
    return state_folder() / "screen.json"


def _remember(key: str, value: object) -> None:
    _store(_screen_file(), _load(_screen_file()) | {key: value})


def _texts(key: str) -> list[str]:
    value = _load(_screen_file()).get(key)
    return [each for each in value if isinstance(each, str)] if isinstance(value, list) else []


def recent_targets() -> list[str]:
    return _texts("recent")


def remember_target(label: str) -> None:
    _remember("recent", list(dict.fromkeys([label, *recent_targets()]))[:_MOST_RECENT])


def user_codes(model: str) -> list[str]:
    return _texts(f"user_codes.{model}")


def remember_user_codes(model: str, codes: list[str]) -> None:
    _remember(f"user_codes.{model}", codes)


def keypad_settings(model: str) -> dict[str, int]:
    value = _load(_screen_file()).get(f"keypad.{model}")
    return {k: v for k, v in value.items() if type(v) is int} if isinstance(value, dict) else {}


def remember_keypad_settings(model: str, words: dict[str, int]) -> None:
    _remember(f"keypad.{model}", words)


def _file_for(folder: str, target: str) -> Path:
    name = hashlib.sha256(target.encode(errors="replace")).hexdigest()[:16]
    return state_folder() / folder / f"{name}.json"


def _edits_file(target: str) -> Path:
    return _file_for("staged", target)


def keep_edits(target: str, edits: list[Edit], made_for: str = "") -> bool:
    """Called at every change, so that even a killed process loses none."""
    if edits:
        kept = [{"name": e.name, "value": str(e.value), "raw": e.raw} for e in edits]
        return _store(_edits_file(target), {"target": target, "for": made_for, "edits": kept})
    with suppress(OSError):
        _edits_file(target).unlink()
    return True


def kept_edits(target: str) -> list[Edit]:
    with suppress(KeyError, TypeError):
        kept = _load(_edits_file(target))["edits"]
        return [Edit(str(each["name"]), str(each["value"]), bool(each["raw"])) for each in kept]
    return []


def edits_made_for(target: str) -> str:
    return str(_load(_edits_file(target)).get("for", ""))


def targets_with_edits() -> list[str]:
    files = sorted((state_folder() / "staged").glob("*.json"))
    return [target for file in files if isinstance(target := _load(file).get("target"), str)]


def _trips_file(drive: str) -> Path:
    return _file_for("trips", drive)


def _is_newer(stored: dict[str, Any]) -> bool:
    return isinstance(number := stored.get("format"), int) and number > FORMAT


def kept_trips(drive: str) -> list[object]:
    stored = _load(_trips_file(drive))
    trips = stored.get("trips")
    return trips if isinstance(trips, list) and not _is_newer(stored) else []


def keep_trips(drive: str, trips: list[dict[str, Any]]) -> bool:
    """A file that a later release has written is left as it is."""
    path = _trips_file(drive)
    if _is_newer(_load(path)):
        return False
    if trips:
        return _store(path, {"drive": drive, "trips": trips})
    with suppress(OSError):
        path.unlink()
    return True
