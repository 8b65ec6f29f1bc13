"""File names as they are typed into a dialog."""

import os
import re
from collections.abc import Callable
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

from keypad_tui.model.errors import BadInput
from keypad_tui.model.file_errors import refuse_windows_name
from keypad_tui.tui.dialogs import Prompt

if TYPE_CHECKING:
    from keypad_tui.tui.app import KeypadApp


def as_path(text: str) -> Path:
    # Windows copies a path with quotes around it.
    path = Path(text.strip('"'))
    try:
        return path.expanduser()
    except RuntimeError:
        return path


def new_path(text: str) -> Path:
    """A file that exists is never offered for replacing."""
    path = as_path(text)
    refuse_windows_name(path)
    try:
        taken, has_folder = path.exists(), path.parent.is_dir()
    except OSError as error:
        raise BadInput(f"Cannot use that name: {error.strerror}. Choose another.") from None
    if taken:
        raise BadInput(f"{path} exists already. Choose another name.")
    if not has_folder:
        raise BadInput(f"There is no folder {path.parent}. Choose another.")
    return path


def completed(text: str) -> str:
    """As far as the names in that folder agree."""
    start = re.split(r"[/\\]" if os.name == "nt" else "/", text)[-1]
    folder = text.removesuffix(start)
    try:
        paths = [path for path in as_path(folder).iterdir() if path.name.startswith(start)]
        names = [path.name + os.sep * path.is_dir() for path in paths]
    except (OSError, ValueError):
        return text
    return folder + (os.path.commonprefix(names) or start)  # noqa: RUF071  # by letter


def ask_path(
    shell: "KeypadApp", title: str, text: str, use: Callable[[str], None], default: str = ""
) -> None:
    prompt = Prompt(title, f"{text}\nThe current folder is {Path.cwd()}", use, default)
    prompt.complete = completed
    shell.show(prompt)


def ask_new_file(
    shell: "KeypadApp", title: str, text: str, name: str, use: Callable[[Path], None]
) -> None:
    """`name` may hold {time}."""
    default = name.replace("{time}", f"{datetime.now():%Y%m%d-%H%M%S}")
    ask_path(shell, title, text, lambda typed: use(new_path(typed)), default)
