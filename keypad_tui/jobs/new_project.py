"""A project that sets nothing yet."""

from pathlib import Path

from keypad_tui.links.address import parse_drive
from keypad_tui.model.loading import load_profile
from keypad_tui.model.state import State
from keypad_tui.project.files import refuse_existing, write_atomically
from keypad_tui.project.rendering import render_project


def new_project(
    path: Path, model: str, card: str, *, name: str = "", link: str = "", replace: bool = False
) -> None:
    state = State(load_profile(model, card), {})
    if link:
        parse_drive(link)
    if not replace:
        refuse_existing(path)
    write_atomically(
        path, render_project(state, {"name": name or path.stem, "link": link}).encode()
    )
