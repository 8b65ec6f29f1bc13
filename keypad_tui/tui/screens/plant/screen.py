"""A table of a plant's drives, and the keys of the jobs that run on them all."""

import os
from collections.abc import Callable
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import ClassVar

from rich.console import RenderableType
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import ProgressBar

from keypad_tui.jobs.plant import Plant, PlantDrive, load_plant
from keypad_tui.jobs.plant.check import check_plant
from keypad_tui.jobs.plant.reading import (
    back_up_drive,
    compare_with_drive,
    examine_drive,
    prepare_destination,
)
from keypad_tui.jobs.plant.reports import checked, compared, diagnosed, heading, saved, tally
from keypad_tui.jobs.plant.running import consent_questions
from keypad_tui.jobs.target.connection import OpenOptions
from keypad_tui.model.errors import BadInput, Exit, KeypadError
from keypad_tui.panel import memory
from keypad_tui.tui.screens.common.dialogs import Answer, Prompt, Question, Waiting, show_failure
from keypad_tui.tui.screens.common.files import as_path
from keypad_tui.tui.screens.common.list_page import ListPage
from keypad_tui.tui.screens.plant.drive import PlantDriveScreen, offer_to_open
from keypad_tui.tui.screens.plant.review import PlantReview
from keypad_tui.tui.screens.plant.run import ApplyRun, Finished, PlantRun
from keypad_tui.tui.screens.plant.texts import plant_line, result_style, result_text
from keypad_tui.tui.session import Host
from keypad_tui.tui.widgets.details import paragraphs
from keypad_tui.tui.widgets.table import Column
from keypad_tui.tui.widgets.text import BAD, FAINT, GOOD, STRONG, labelled, plain, plain_line

Job = Callable[[Plant, OpenOptions], None]
_RESULT_TITLE = "Result".ljust(24)  # so that the columns stay put as the results come
_COLUMNS = (Column("Drive"), Column(_RESULT_TITLE), Column("File"), Column("Link"))


def open_plant(host: Host, name: str) -> None:
    """Opening checks the files, and contacts no drive."""

    def show(run: PlantRun) -> None:
        host.outcome = Exit.OK
        host.show(PlantScreen(run))
        memory.remember_target(str(run.plant.folder))

    _load(host, as_path(name).absolute(), show)


def _load(host: Host, folder: Path, use: Callable[[PlantRun], None]) -> None:
    """Read and check the folder, as it is now."""
    waiting = Waiting(host, "Reading", str(folder))
    host.show(waiting)

    def job() -> PlantRun:
        run = PlantRun(host, load_plant(folder), "Check: the files alone", connects=False)
        for drive, problems in check_plant(run.plant).items():
            run.finished[drive] = Finished(checked(problems), problems)
        return run

    def done(run: PlantRun) -> None:
        waiting.close()
        use(run)

    def failed(error: KeypadError) -> None:
        waiting.close()
        if host.outcome:
            host.outcome = error.exit_code
        show_failure(host, error)

    host.run_in_background(job, done, failed)


class PlantScreen(ListPage):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape", "leave", "Back"),
        Binding("escape", "stop", "Stop"),
        Binding("enter", "choose", "Details", priority=True),
        Binding("c", "check", "Check"),
        Binding("f", "diff", "Diff"),
        Binding("d", "doctor", "Doctor"),
        Binding("b", "backup", "Backup"),
        Binding("a", "apply", "Apply"),
        Binding("o", "open", "Open"),
    ]

    def __init__(self, run: PlantRun) -> None:
        super().__init__(run.host)
        self._progress = ProgressBar(total=1, show_eta=False)
        self._take(run)

    def _take(self, run: PlantRun) -> None:
        self.run, self.heading = run, run.title

    def on_unmount(self) -> None:
        self.run.job.stop()

    @property
    def writing(self) -> bool:
        return self.run.writing

    def stop_writing(self) -> None:
        self.run.job.stop()

    def status_text(self, width: int) -> Text:
        return plant_line(self.run, width)

    def compose_body(self) -> ComposeResult:
        yield from super().compose_body()
        yield self._progress

    @property
    def _selected(self) -> PlantDrive:
        drives = self.run.plant.drives
        return drives[min(self.table.cursor_row, len(drives) - 1)]

    def update_body(self) -> None:
        run, drives = self.run, self.run.plant.drives
        rows = [(d.name, self._result(d), d.path.name, d.link or "-") for d in drives]
        self.table.show(_COLUMNS, rows)
        drive = self._selected
        subject = drive, run.finished.get(drive), self._result(drive)
        self.details.show(subject, heading(drive), partial(self._details, drive))
        self.summary.show(self._summary_text())
        self._progress.display = run.running
        self._progress.update(progress=len(run.finished), total=len(drives))

    def _result(self, drive: PlantDrive) -> Text:
        if finished := self.run.finished.get(drive):
            more = "; see details" if finished.has_warnings else ""
            return plain_line(finished.report.summary + more, result_style(finished.report))
        if activity := self.run.activity.get(drive):
            return plain_line(activity, STRONG)
        return plain_line("waiting" if self.run.running else "not done", FAINT)

    def _details(self, drive: PlantDrive) -> RenderableType:
        facts = labelled([("Link", drive.link or "none"), ("Result", self._result(drive))])
        finished = self.run.finished.get(drive)
        return paragraphs(facts, result_text(finished) if finished else "")

    def _summary_text(self) -> Text:
        run, stopped = self.run, self.run.job.stopped()
        if run.running and stopped:
            return plain("Stopping…", STRONG)
        if run.running and (waiting := [drive for drive, text in run.prompts.items() if text]):
            names = ", ".join(drive.name for drive in waiting)
            keys = run.prompts[waiting[0]].partition("\n")[0]
            return plain(f"Waiting at {names}. {keys} Esc stops waiting.", STRONG)
        if run.running:
            return plain("Writing. Esc stops between two writes." if run.writing else "Reading…")
        if run.error:
            return plain(run.error, BAD)
        reports = [finished.report for finished in run.finished.values()]
        style = BAD if any(report.exit_code for report in reports) else f"{STRONG} {GOOD}"
        declined = isinstance(run, ApplyRun) and not run.agreed
        return plain(
            f"{'Stopped. ' if stopped and not declined else ''}{tally(reports)} {run.remark}", style
        )

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action in ("leave", "check", "diff", "doctor", "backup", "apply", "open"):
            return not self.run.running
        # While it writes, this page stays on top, where Esc stops the writing.
        return {"stop": self.run.running, "choose": not self.writing}.get(action, True)

    def action_back(self) -> None:
        if self.run.running:
            self.run.job.stop()
        else:
            self.close()

    action_stop = action_leave = action_back

    def action_choose(self) -> None:
        self.host.show(PlantDriveScreen(self.run, self._selected))

    def action_open(self) -> None:
        offer_to_open(self.host, self._selected)

    def action_check(self) -> None:
        _load(self.host, self.run.plant.folder, self._take)

    def action_diff(self) -> None:
        def diff(plant: Plant, options: OpenOptions) -> None:
            self._take(PlantRun(self.host, plant, "Diff: each project against its drive"))
            self.run.read_all(
                lambda drive, stopped: compare_with_drive(drive, options, stopped),
                lambda found: compared(found._replace(a="Project", b="Drive")),
            )

        self._on_drives(diff)

    def action_doctor(self) -> None:
        def examine(plant: Plant, options: OpenOptions) -> None:
            self._take(PlantRun(self.host, plant, "Doctor"))
            self.run.read_all(
                lambda drive, stopped: examine_drive(drive, options, stopped=stopped), diagnosed
            )

        self._on_drives(examine)

    def action_backup(self) -> None:
        def accept(name: str) -> None:
            destination = as_path(name)
            if os.path.lexists(destination):
                raise BadInput(f"{destination} exists already. Choose another name.")
            self._on_drives(partial(self._back_up, destination))

        name = f"backup-{datetime.now():%Y%m%d-%H%M%S}"
        title, text = "Back up every drive", "Into this new folder:"
        self.host.show(Prompt(self.host, title, text, accept, name))

    def _back_up(self, destination: Path, plant: Plant, options: OpenOptions) -> None:
        try:
            prepare_destination(plant.folder, destination)
        except KeypadError as error:
            show_failure(self.host, error)
            return
        self._take(PlantRun(self.host, plant, "Backup"))
        self.run.remark = f"The backups are in {destination.absolute()}."
        self.run.read_all(
            lambda drive, stop: back_up_drive(drive, options, stop, destination, replace=False),
            saved,
        )

    def action_apply(self) -> None:
        def review(plant: Plant, options: OpenOptions) -> None:
            run = ApplyRun(self.host, plant, options)
            self._take(run)
            self.host.show(PlantReview(run))

        self._on_drives(review)

    def _on_drives(self, job: Job) -> None:
        """With the files as they are now, and with consent where connecting has an effect."""
        host, settings = self.host, self.host.settings

        def start(plant: Plant, *, agreed: bool) -> None:
            job(plant, OpenOptions(settings.card, settings.read_only, consent=lambda _: agreed))

        def ask(loaded: PlantRun) -> None:
            questions = consent_questions(loaded.plant.drives)
            if settings.yes or not questions:
                start(loaded.plant, agreed=settings.yes)
                return
            answers = [
                Answer("y", "Connect", partial(start, loaded.plant, agreed=True)),
                Answer("s", "Skip those drives", partial(start, loaded.plant, agreed=False)),
            ]
            text = "\n\n".join(questions.values())
            host.show(Question(host, "Connect?", text, answers, tone="warning"))

        _load(host, self.run.plant.folder, ask)
