"""A new project: one that sets nothing yet, or one that sets what a parameter list does."""

from collections.abc import Sequence
from pathlib import Path

from keypad_tui.links.address import parse_drive
from keypad_tui.model.problems import Invalid, Problem, errors_in
from keypad_tui.model.profile.loading import load_profile
from keypad_tui.model.values.state import State
from keypad_tui.project.files import read_stored, refuse_existing, write_atomically
from keypad_tui.project.opening import refuse_replacing_a_list
from keypad_tui.project.rendering import render_project


def new_project(
    path: Path, model: str, card: str, *, name: str = "", link: str = "", replace: bool = False
) -> None:
    _write(path, State(load_profile(model, card), {}), (), name, link, replace)


def project_from_list(
    path: Path,
    source: Path,
    model: str = "",
    card: str = "",
    *,
    name: str = "",
    link: str = "",
    replace: bool = False,
) -> list[Problem]:
    """Returns the list's warnings and notes. With an error in it, nothing is written."""
    from keypad_tui.project.parameter_list import parse_list

    listed = parse_list(source, read_stored(source), model, card)
    if errors_in(problems := listed.check()):
        raise Invalid(problems)
    words = listed.wanted().words
    state = listed.blank_state().changed(words)
    _write(path, state, listed.profile.in_keypad_order(words), name, link, replace)
    return problems


def _write(
    path: Path, state: State, codes: Sequence[str], name: str, link: str, replace: bool
) -> None:
    if link:
        parse_drive(link)
    refuse_replacing_a_list(path)
    if not replace:
        refuse_existing(path)
    text = render_project(state, {"name": name or path.stem, "link": link}, codes)
    write_atomically(path, text.encode())
