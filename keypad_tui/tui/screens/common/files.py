"""Choosing a file to read, a new file to write, a folder, or a drive."""

import os
from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any

from rich.text import Text
from textual.screen import Screen
from textual.widgets import Button, Input

from keypad_tui.links.address import is_drive
from keypad_tui.model.errors import BadInput, KeypadError
from keypad_tui.model.file_errors import refuse_windows_name
from keypad_tui.panel import memory
from keypad_tui.tui.screens.common.dialogs import Answer, Question
from keypad_tui.tui.screens.common.picker import Item, Picker, matching
from keypad_tui.tui.session import Host
from keypad_tui.tui.widgets.text import FAINT, plain_line

PROJECT_SUFFIXES = (".toml", ".csv", ".xlsx")


def as_path(text: str) -> Path:
    # Windows copies a path with quotes around it.
    path = Path(text.strip().strip('"'))
    try:
        return path.expanduser()
    except RuntimeError:
        return path


def existing_path(text: str) -> Path:
    """A project may be named without its .toml."""
    path = as_path(text)
    with_suffix = Path(f"{path}.toml")
    return with_suffix if not _exists(path) and _exists(with_suffix) else path


def _exists(path: Path) -> bool:
    try:
        return path.exists()
    except (OSError, ValueError):
        return False


def new_path(text: str, suffixes: Sequence[str] = (".toml",)) -> Path:
    """A name with none of the suffixes gets the first. A file that exists is never replaced."""
    path = as_path(text)
    if path.suffix.lower() not in suffixes:
        path = Path(f"{path}{suffixes[0]}")
    refuse_windows_name(path)
    if _exists(path):
        raise BadInput(f"{path} exists already. Choose another name.")
    if not _exists(path.parent):
        raise BadInput(f"There is no folder {path.parent}. Choose another.")
    return path


def choose_file(
    host: Host,
    title: str,
    use: Callable[[Path], object],
    suffixes: Sequence[str] = PROJECT_SUFFIXES,
) -> None:
    """If `use` raises a KeypadError, that is shown, and the user can choose again."""
    from textual_fspicker import FileOpen, Filters
    from textual_fspicker.parts import DirectoryNavigation

    def list_only_those() -> None:
        filters = Filters(("", lambda path: path.suffix.lower() in suffixes))
        screen.query_one(DirectoryNavigation).file_filter = filters[0]

    screen = FileOpen(".", _escaped(title), must_exist=False)
    again = partial(choose_file, host, title, use, suffixes)
    _show(host, screen, lambda path: use(existing_path(_short(path))), again)
    screen.call_later(list_only_those)


def choose_new_file(
    host: Host,
    title: str,
    name: str,
    use: Callable[[Path], object],
    suffixes: Sequence[str] = (".toml",),
) -> None:
    """`name` is offered, and may hold {time}."""
    from textual_fspicker import FileSave

    default = name.replace("{time}", f"{datetime.now():%Y%m%d-%H%M%S}")
    screen = FileSave(".", _escaped(title), default_file=default)
    again = partial(choose_new_file, host, title, name, use, suffixes)
    _show(host, screen, lambda path: use(new_path(_short(path), suffixes)), again)


def choose_folder(host: Host, title: str, use: Callable[[Path], object]) -> None:
    from textual_fspicker import SelectDirectory

    again = partial(choose_folder, host, title, use)
    _show(host, SelectDirectory(".", _escaped(title)), lambda path: use(Path(_short(path))), again)


def _escaped(title: str) -> str:
    return plain_line(title).plain.replace("[", r"\[")


def _short(path: Path) -> str:
    """Relative to the current folder, where it lies inside that."""
    here = Path.cwd().resolve()
    return str(path.relative_to(here) if path.is_relative_to(here) else path)


def _show(
    host: Host, screen: Screen[Any], use: Callable[[Path], object], again: Callable[[], None]
) -> None:
    from textual_fspicker import Icons

    def chosen(path: Path | None) -> None:
        try:
            if path is not None:
                use(path)
        except KeypadError as error:
            answers = [Answer("enter", "Choose again", again)]
            host.show(Question(host, "That did not work", str(error), answers, tone="danger"))

    def prepare() -> None:
        for button in screen.query(Button):
            button.compact = True
        for field in screen.query(Input):
            field.compact, field.cursor_blink = True, False
            field.focus()

    # The library's own icons are emoji, which many terminals cannot show.
    Icons.set_picker(lambda path: Text("/" if os.path.isdir(path) else " "))  # noqa: PTH112
    screen.add_class("file-picker")
    host.show(screen, chosen)
    screen.call_later(prepare)


def choose_target(
    host: Host,
    title: str,
    use: Callable[[str], object],
    *,
    first: Iterable[Item] = (),
    files: bool = True,
    drives: bool = True,
    besides: str = "",
) -> None:
    """Offers the recent targets and a file picker, and takes a name that is typed."""
    items = list(first)
    for name in memory.recent_targets():
        wanted = drives if is_drive(name) else files and as_path(name).is_file()
        if wanted and name != besides:
            cells = (name, plain_line("recent", FAINT))
            items.append(Item(cells, partial(use, name), "It was used recently."))
    if files:
        browse = partial(choose_file, host, title, lambda path: use(str(path)))
        items.append(Item(("Choose a file…", ""), browse, "Opens the file picker."))

    def search(query: str) -> list[Item]:
        name = query.strip()
        if name and not is_drive(name):
            name = str(existing_path(name))
        typed = Item((name, plain_line("as typed", FAINT)), partial(use, name), f"Uses {name}.")
        found = matching(items)(query)
        if not name:
            return found
        return [typed, *found] if is_drive(name) or _exists(Path(name)) else [*found, typed]

    kinds = {"a file's name": files, "a DRIVE such as COM3 or rtu://COM3?id=2": drives}
    hint = f"Choose, or type {' or '.join(kind for kind, wanted in kinds.items() if wanted)}."
    host.show(Picker(host, title, search, hint))
