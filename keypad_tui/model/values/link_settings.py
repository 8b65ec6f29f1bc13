"""How a drive's own settings decide the DRIVE options under which it answers."""

from collections.abc import Iterable

from keypad_tui.model.profile.parameter import Port
from keypad_tui.model.profile.profile import Profile
from keypad_tui.model.values.display import compound_text
from keypad_tui.model.values.state import State


def link_codes(profile: Profile, port: Port, among: Iterable[str] | None = None) -> list[str]:
    """The codes that set how `port` is reached."""
    codes = profile.parameters if among is None else among
    return [code for code in codes if (link := profile.parameter(code).link) and link.port is port]


def link_options(state: State, codes: Iterable[str]) -> dict[str, str]:
    """The DRIVE options, such as id, baud or host, that these link settings stand for."""
    options: dict[str, str] = {}
    for code in codes:
        link, word = state.profile.parameter(code).link, state.word(code)
        if link is None or word is None:
            continue
        if word < len(link.options):
            options |= link.options[word]
        elif link.option:
            compound = state.profile.compound_of(code)
            value = compound_text(state, compound) if compound else str(word)
            options |= {link.option: value} if value else {}
    return options
