"""The form that starts an offline project."""

from keypad_tui.jobs.new_project import new_project
from keypad_tui.model.profile.catalogue import models
from keypad_tui.tui.screens.common.files import new_path
from keypad_tui.tui.screens.common.form import Form
from keypad_tui.tui.screens.common.form_fields import Field, left_empty
from keypad_tui.tui.session import Host


class ProjectForm(Form):
    heading = "New project"
    intro = "A project names only what it sets. Apply it to the drive later."
    submit_label = "Make it and open it"

    def __init__(self, host: Host) -> None:
        super().__init__(host)
        self.values = {"file": "drive.toml", "name": "", "model": "is7", "card": "none", "link": ""}

    def fields(self) -> list[Field]:
        values = self.values
        return [
            Field(
                "file",
                "File",
                values["file"],
                "The name of the new file. It gets the ending .toml.",
            ),
            Field(
                "name",
                "Name of the drive",
                values["name"],
                "Such as Pump 3. Empty takes the file's name.",
            ),
            Field("model", "Drive", values["model"], "The model that it is for.", list(models())),
            Field(
                "card",
                "Card",
                values["card"],
                "The card decides what the COM codes mean.",
                list(models()[values["model"]].cards),
            ),
            Field(
                "link",
                "Link",
                values["link"],
                "Optional: where apply finds the drive, such as rtu://COM3?id=2.",
            ),
        ]

    def put(self, field: Field, value: str) -> None:
        self.values[field.key] = field.pick(value) if field.choices else value
        if self.values["card"] not in models()[self.values["model"]].cards:
            self.values["card"] = "none"

    def submit(self) -> None:
        values = self.values
        if not values["file"]:
            raise left_empty("File")
        path = new_path(values["file"])
        new_project(path, values["model"], values["card"], name=values["name"], link=values["link"])
        self.host.open_target(str(path))
