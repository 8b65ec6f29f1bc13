"""Choosing the folder of a plant."""

import os
from functools import partial

from keypad_tui.panel import memory
from keypad_tui.tui.screens.common.files import choose_folder
from keypad_tui.tui.screens.common.picker import Item, Picker, matching
from keypad_tui.tui.screens.plant.screen import open_plant
from keypad_tui.tui.session import Host
from keypad_tui.tui.widgets.text import FAINT, plain_line

_TITLE = "Open a folder of projects"


def choose_plant(host: Host) -> None:
    def item(name: str, kind: str) -> Item:
        about = "Opening checks the files, and contacts no drive."
        return Item((name, plain_line(kind, FAINT)), partial(open_plant, host, name), about)

    browse = partial(choose_folder, host, _TITLE, lambda path: open_plant(host, str(path)))
    items = [
        *(item(name, "recent") for name in filter(os.path.isdir, memory.recent_targets())),
        item(".", "the current folder"),
        Item(("Choose a folder…", ""), browse, "Opens the folder picker."),
    ]

    def search(query: str) -> list[Item]:
        found, name = matching(items)(query), query.strip()
        return [item(name, "as typed"), *found] if name else found

    host.show(Picker(host, _TITLE, search, "Choose, or type a folder's name."))
