"""What each value meant in the profiles of release 0.1.0, which wrote every format 1 backup.

Those backups hold no words, so `format-1.json` in each family's folder must never change.
"""

import json
from collections.abc import Mapping
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from keypad_tui.model.profile.conditions import parse_condition
from keypad_tui.model.profile.parameter import Bound, Kind, Parameter, Scale
from keypad_tui.model.profile.profile import Profile


@cache
def first_settings(folder: Path, model: str, card: str) -> Mapping[str, Parameter]:
    path = folder / "format-1.json"
    tables = json.loads(path.read_bytes()) if path.is_file() else {}
    entries = tables.get(model, {}) | tables.get(f"{model} {card}", {})
    return {
        code: _parameter(code, entry, tables["lists"]) for code, entry in entries.items() if entry
    }


def _parameter(code: str, entry: dict[str, Any], lists: dict[str, dict[str, str]]) -> Parameter:
    labels = lists.get(entry.get("choices", ""), {})
    scales = entry.get("scales", ())
    fields: dict[str, Any] = entry | {
        "kind": Kind(entry.get("kind", Kind.NUMBER)),
        "bits": ("",) * entry.get("bits", 0),
        "choices": {int(word): label for word, label in labels.items()},
        "scales": tuple(Scale(parse_condition(when), *scale) for when, *scale in scales),
    }
    fields |= {side: Bound(*entry[side]) for side in ("floor", "ceiling") if side in entry}
    return Parameter(code, "", **fields)


def meaning(parameter: Parameter) -> tuple[object, ...]:
    """All that decides which word a value is, and where that word goes."""
    p = parameter
    return p.address, p.kind, p.unit, p.decimals, p.scales, p.signed, dict(p.choices)


@lru_cache(maxsize=32)
def changed_settings(profile: Profile) -> Mapping[str, Parameter]:
    """As they first were, the settings that this profile reads or limits in another way."""
    firsts = first_settings(profile.folder, profile.model, profile.card)
    named = profile.parameters
    reworded = {c for c in firsts if c not in named or meaning(named[c]) != meaning(firsts[c])}
    return {
        code: first
        for code, first in firsts.items()
        if code in reworded
        or _limits(named[code]) != _limits(first)
        or not reworded.isdisjoint(first.bound_codes)
    }


def _limits(p: Parameter) -> tuple[object, ...]:
    return p.minimum, p.maximum, p.zero_allowed, p.floor, p.ceiling, p.access, p.locked_when_hidden
