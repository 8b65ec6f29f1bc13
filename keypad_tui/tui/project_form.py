"""The form that starts an offline project."""

from typing import TYPE_CHECKING

from keypad_tui.jobs.new_project import new_project
from keypad_tui.model.errors import BadInput
from keypad_tui.model.profile.catalogue import models
from keypad_tui.tui.form import Entry, Form
from keypad_tui.tui.opening import open_named
from keypad_tui.tui.paths import new_path

if TYPE_CHECKING:
    from keypad_tui.tui.app import KeypadApp


def show_form(shell: "KeypadApp") -> None:
    shell.show(ProjectForm())


class ProjectForm(Form):
    heading = "New project"
    intro = "A project names only what it sets. Apply it to the drive later."
    submit_label = "Make it and open it"

    def __init__(self) -> None:
        super().__init__()
        self.values = {"file": "drive.toml", "name": "", "model": "is7", "card": "none", "link": ""}

    def entries(self) -> list[Entry]:
        values = self.values
        return [
            Entry("file", "File", values["file"], "A name that ends in .toml."),
            Entry(
                "name",
                "Name of the drive",
                values["name"],
                "Such as Pump 3. Empty takes the file's name.",
            ),
            Entry("model", "Drive", values["model"], "The model that it is for.", list(models())),
            Entry(
                "card",
                "Card",
                values["card"],
                "The card decides what the COM codes mean.",
                list(models()[values["model"]].cards),
            ),
            Entry(
                "link",
                "Link",
                values["link"],
                "Optional: where apply finds the drive, such as rtu://COM3?id=2.",
            ),
        ]

    def put(self, entry: Entry, value: str) -> None:
        self.values[entry.key] = entry.pick(value) if entry.choices else value
        if self.values["card"] not in models()[self.values["model"]].cards:
            self.values["card"] = "none"

    def submit(self) -> None:
        values = self.values
        if not values["file"]:
            raise BadInput('"File" is empty. Fill it in.')
        path = new_path(values["file"] if "." in values["file"] else f"{values['file']}.toml")
        new_project(path, values["model"], values["card"], name=values["name"], link=values["link"])
        open_named(self.shell, str(path))
