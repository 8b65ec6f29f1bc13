"""The key reference, from the action catalogue and the bindings of each screen."""

import re
from collections.abc import Iterator
from importlib import import_module
from pkgutil import walk_packages

from textual.binding import Binding

from keypad_tui.tui import screens
from keypad_tui.tui.actions.catalogue import ACTIONS
from keypad_tui.tui.app import KeypadApp
from keypad_tui.tui.screens.common.view import View
from keypad_tui.tui.screens.help.screen import _KEYPAD_KEYS, _MARKS
from tools.reference.markdown import page, paragraph, table

_INTRODUCTION = """
    This page lists the keys of [the screen](keys.md). `make reference` makes it from the program.
    A key works only where its job is possible. For example, a project has no run keys.
"""
# Each screen that has keys of its own, by its class, in the order of the page.
_TITLES = {
    "Page": "Every other page",
    "StartScreen": "Start screen",
    "Form": "Forms and guided set-ups",
    "ReviewScreen": "Review",
    "CompareScreen": "Compare",
    "DoctorScreen": "Doctor",
    "NoAnswerScreen": "Doctor, when the drive does not answer",
    "DrivePage": "Terminals, Trend and PLC words",
    "TerminalsScreen": "Terminals",
    "TrendScreen": "Trend",
    "PlcScreen": "PLC words",
    "JournalScreen": "Journal",
    "ScanScreen": "Scan",
    "ProfilesScreen": "Profiles",
    "ImportScreen": "Profile import",
    "PlantScreen": "Plant",
    "PlantDriveScreen": "One drive of a plant",
    "PlantReview": "Review of a plant",
}
# The first part of the page has the keypad's keys. The others have only Enter, Esc and arrows.
_LEFT_OUT = {"KeypadScreen", "Dialog", "Picker", "ListPage", "OpeningScreen", "ParameterBrowser"}
# By action, for the keys that have no label in the footer, or one that is too short to stand alone.
_MEANINGS = {
    "interrupt": "Quit. During an apply, stop before the next write",
    "repaint": "Draw the whole screen again",
    "stop_motor": "STOP, while the run keys are armed",
    "back": "Back",
    "app.focus_next": "Next field or button",
    "app.focus_previous": "Previous field or button",
    "enter": "Apply, if the plan has no danger",
    "command('arm')": "Arm or disarm the run keys",
    "command('terminals')": "Show the terminals",
    "command('plc')": "Show the PLC's words",
    "command('trend')": "Show the trend",
    "run_key('faster')": "Raise the speed of a test run",
    "run_key('slower')": "Lower the speed of a test run",
    "refuse_stop": "STOP, while the run keys are armed",
    "help": "Help",
    "switch": "Switch a simulated input",
    "turn(1)": "Raise a simulated signal",
    "turn(-1)": "Lower a simulated signal",
    "add": "Add a value",
    "remove": "Remove a value",
    "go_to_trip": "Go to a trip",
    "pause_or_resume": "Pause or resume",
    "zoom(-1)": "Zoom in",
    "zoom(1)": "Zoom out",
    "oldest": "Go to the oldest sample",
    "resume": "Go to the newest sample, and resume",
    "order('forward')": "Simulated PLC: run forward",
    "order('reverse')": "Simulated PLC: run in reverse",
    "order('stop')": "Simulated PLC: stop",
    "order('reset')": "Simulated PLC: reset a trip",
    "order('off')": "Simulated PLC: stop sending",
    "next_module": "Show another layout of the words, such as another SI-P1 module",
}
_MOVES = ("move(", "page(")
_KEY_NAMES = {
    "slash": "`/`",
    "colon": "`:`",
    "question_mark": "`?`",
    "plus": "`+`",
    "minus": "`-`",
    "escape": "Esc",
    "pageup": "PgUp",
    "pagedown": "PgDn",
    "up": "↑",
    "down": "↓",
    "left": "←",
    "right": "→",
}
_HEADINGS = ("Key", "What it does")


def key_reference() -> str:
    titled = [action for action in ACTIONS if action.title]
    with_key = ((_keys(each.keys), each.title, each.about) for each in titled if each.keys)
    parts = [
        "# Key reference",
        paragraph(_INTRODUCTION),
        "## The keypad",
        table(_HEADINGS, ((_quote_letters(keys), text) for keys, text in _KEYPAD_KEYS)),
        "## Commands with a key",
        table(("Key", "Command", "What it does"), with_key),
        "## Commands without a key",
        "Press `:` and type the first letters of the command.",
        table(("Command", "What it does"), ((e.title, e.about) for e in titled if not e.keys)),
        "## Marks",
        table(("Mark", "Meaning"), ((f"`{mark}`", text) for mark, text in _MARKS)),
        "## Everywhere",
        _binding_table(KeypadApp),
    ]
    found = {screen.__name__: screen for screen in _screens_with_keys()}
    if untitled := found.keys() - _TITLES.keys() - _LEFT_OUT:
        raise LookupError(f"Add {', '.join(sorted(untitled))} to _TITLES in {__file__}.")
    for name, title in _TITLES.items():
        parts += [f"## {title}", _binding_table(found[name])]
    return page(parts)


def _screens_with_keys() -> Iterator[type]:
    for module in walk_packages(screens.__path__, f"{screens.__name__}."):
        for each in vars(import_module(module.name)).values():
            if isinstance(each, type) and issubclass(each, View) and "BINDINGS" in vars(each):
                yield each


def _binding_table(owner: type) -> str:
    """One row for each meaning. A key that switches between two meanings gets one row too."""
    keys_by_meaning: dict[str, list[str]] = {}
    for binding in vars(owner)["BINDINGS"]:
        keys_by_meaning.setdefault(_meaning(binding), []).append(binding.key)
    meanings_by_keys: dict[str, list[str]] = {}
    for meaning, keys in keys_by_meaning.items():
        meanings_by_keys.setdefault(_keys(",".join(keys)), []).append(meaning)
    return table(_HEADINGS, ((keys, " / ".join(each)) for keys, each in meanings_by_keys.items()))


def _meaning(binding: Binding) -> str:
    if meaning := _MEANINGS.get(binding.action, binding.description):
        return meaning
    if binding.action.startswith(_MOVES):
        return "Move the cursor"
    raise LookupError(f"Add the action {binding.action} to _MEANINGS in {__file__}.")


def _keys(names: str) -> str:
    return ", ".join(
        _KEY_NAMES.get(name) or (f"`{name}`" if len(name) == 1 else name.title())
        for name in names.split(",")
    )


def _quote_letters(keys: str) -> str:
    return re.sub(r"(?<![\w+])[a-z0-9+-](?![\w+])", r"`\g<0>`", keys)
