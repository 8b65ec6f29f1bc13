"""One drive of a plant, with all that the last job says about it."""

from functools import partial
from typing import ClassVar

from rich.console import RenderableType
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.widgets import Static

from keypad_tui.jobs.apply.result import Result
from keypad_tui.jobs.plant import PlantDrive
from keypad_tui.jobs.plant.reports import heading
from keypad_tui.tui.screens.common.dialogs import Answer, Question
from keypad_tui.tui.screens.common.page import Page
from keypad_tui.tui.screens.plant.run import Finished, PlantRun
from keypad_tui.tui.screens.plant.texts import plant_line, result_text
from keypad_tui.tui.screens.review.views import OutcomeView
from keypad_tui.tui.session import Host
from keypad_tui.tui.widgets.details import paragraphs
from keypad_tui.tui.widgets.text import CAUTION, labelled, lines


def offer_to_open(host: Host, drive: PlantDrive) -> None:
    answers = [Answer("p", "The project", partial(host.open_target, str(drive.path)))]
    if drive.link:
        answers.append(Answer("d", "The drive", partial(host.open_target, drive.link)))
    text = f"Project: {drive.path}\nDrive: {drive.link or 'it names none'}"
    host.show(Question(host, f"Open {drive.name}", text, answers))


class PlantDriveScreen(Page):
    DEFAULT_CSS = "PlantDriveScreen OutcomeView { margin-top: 1; }"
    BINDINGS: ClassVar[list[BindingType]] = [Binding("o", "open", "Open")]

    def __init__(self, run: PlantRun, drive: PlantDrive) -> None:
        super().__init__(run.host)
        self.run = run
        self.drive = drive
        self.heading = heading(drive)
        self._shown: Finished | None = None
        self._text = Static(self._content(None), markup=False)
        self._outcome = OutcomeView()
        self._outcome.display = False

    def status_text(self, width: int) -> Text:
        return plant_line(self.run, width)

    def compose_body(self) -> ComposeResult:
        yield VerticalScroll(self._text, self._outcome)

    def update_body(self) -> None:
        if (finished := self.run.finished.get(self.drive)) is self._shown:
            return
        self._shown = finished
        self._text.update(self._content(finished))
        if finished and isinstance(finished.value, Result):
            self._outcome.display = True
            self._outcome.show(finished.value.rows, running=False)

    def _content(self, finished: Finished | None) -> RenderableType:
        drive, job = self.drive, self.run.title.partition(":")[0]
        profile = drive.project.profile if drive.project else None
        rows = {
            "File": str(drive.path),
            "Link": drive.link or "none",
            "Drive": f"{profile.title}, card: {profile.card_title}" if profile else "not known",
            job: finished.report.summary if finished else "waiting",
        }
        facts = labelled(rows.items())
        if finished and isinstance(finished.value, Result):
            return paragraphs(facts, lines(finished.value.remarks, CAUTION))
        return paragraphs(facts, result_text(finished) if finished else "")

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return action != "open" or not self.run.running

    def action_open(self) -> None:
        offer_to_open(self.host, self.drive)
