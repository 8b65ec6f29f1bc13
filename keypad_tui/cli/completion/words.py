"""What is offered for each kind of argument. No port is opened, and no drive is asked.

Every command imports this module, so each function imports what it needs.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from keypad_tui.model.errors import KeypadError

if TYPE_CHECKING:
    from click import Context, Parameter
    from click.shell_completion import CompletionItem

    from keypad_tui.model.profile.profile import Profile

_NEEDS_NO_QUOTES = re.compile(r"[\w./+%-]+")
_ON_A_PORT = "(?:rtu|lsbus|profibus)://"


def complete_models(_context: Context, _parameter: Parameter, typed: str) -> list[CompletionItem]:
    from keypad_tui.model.profile.catalogue import models

    return _matching(typed, ((model.name, model.title) for model in models().values()))


def complete_cards(context: Context, _parameter: Parameter, typed: str) -> list[CompletionItem]:
    from keypad_tui.model.profile.catalogue import models

    named = models().get(context.params.get("model") or "")
    fitting = [named] if named else models().values()
    return _matching(typed, (card for model in fitting for card in model.cards.items()))


def complete_drives(_context: Context, _parameter: Parameter, typed: str) -> list[CompletionItem]:
    from serial.tools.list_ports import comports

    from keypad_tui.model.profile.catalogue import models

    ports = [(port.device, port.description) for port in sorted(comports())]
    if link := re.match(_ON_A_PORT, typed):
        return _matching(typed, [(link[0] + port, title) for port, title in ports])
    simulators = [(f"sim://{m.name}", f"Simulated {m.title}") for m in models().values()]
    return _matching(typed, [*ports, *simulators]) or _files(typed)


def complete_targets(context: Context, parameter: Parameter, typed: str) -> list[CompletionItem]:
    """Bash cannot mix files with other words, so a DRIVE is offered once one is begun."""
    if re.match(f"/dev/|COM|sim:|{_ON_A_PORT}", typed):
        return complete_drives(context, parameter, typed)
    return _files(typed)


def complete_codes(context: Context, _parameter: Parameter, typed: str) -> list[CompletionItem]:
    if not (profile := _profile(context)):
        return []
    groups = [(group.name, group.title) for group in profile.groups.values()]
    codes = [code for group in profile.groups.values() for code in group.codes]
    # With nothing typed, the groups say more than several hundred codes would.
    return _matching(typed, [*groups, *_titled(profile, codes if typed else [])])


def complete_assignments(
    context: Context, _parameter: Parameter, typed: str
) -> list[CompletionItem]:
    from keypad_tui.model.values.names import as_code

    if not (profile := _profile(context)):
        return []
    name, equals, _ = typed.partition("=")
    if not equals:
        codes = [*profile.settings, *profile.card_objects]
        return _matching(typed, ((f"{c}=", t) for c, t in _titled(profile, codes)))
    code = as_code(profile, name)
    if code is None or context.params.get("raw"):
        return []
    return _matching(typed, ((f"{name}={w}", label) for w, label in _choices(profile, code)))


def _titled(profile: Profile, codes: Iterable[str]) -> list[tuple[str, str]]:
    compounds = [(compound.name, compound.title) for compound in profile.compounds.values()]
    return [*((code, profile.parameter(code).title) for code in codes), *compounds]


def _choices(profile: Profile, code: str) -> Iterable[tuple[str, str]]:
    """Each choice in a spelling that needs no quotes, and that `set` reads as that choice."""
    from keypad_tui.model.values.parsing import parse_value
    from keypad_tui.model.values.state import State

    parameter, state = profile.parameter(code), State(profile, {}, assume_defaults=True)

    def means(text: str, word: int) -> bool:
        try:
            return parse_value(state, parameter, text) == word
        except KeypadError:
            return False

    for word, label in parameter.choices.items():
        joined = label.replace(" ", "")
        spellings = filter(_NEEDS_NO_QUOTES.fullmatch, (joined, joined + parameter.unit, str(word)))
        if spelling := next((text for text in spellings if means(text, word)), None):
            yield spelling, label


def _profile(context: Context) -> Profile | None:
    """The profile that the words before the cursor point to. None if they are faulty."""
    from keypad_tui.links.address import is_drive, parse_drive
    from keypad_tui.model.profile.catalogue import USUAL_MODEL
    from keypad_tui.model.profile.loading import load_profile
    from keypad_tui.model.profile.profile import UNKNOWN_CARD
    from keypad_tui.project.opening import open_project

    given = context.params
    target, model, card = given.get("target") or given.get("drive"), given.get("model"), ""
    try:
        if target and not is_drive(target):
            return open_project(Path(target).expanduser()).profile
        if target:
            address = parse_drive(target)
            model = address.model
            card = address.option("card")
        return load_profile(model or USUAL_MODEL, given.get("card") or card or UNKNOWN_CARD)
    except KeypadError:
        return None


def _matching(typed: str, offers: Iterable[tuple[str, str]]) -> list[CompletionItem]:
    from click.shell_completion import CompletionItem

    return [
        CompletionItem(word, help=title)
        for word, title in dict(offers).items()
        if word.lower().startswith(typed.lower())
    ]


def _files(typed: str) -> list[CompletionItem]:
    from click.shell_completion import CompletionItem

    return [CompletionItem(typed, type="file")]
