"""A folder of projects: a table of its drives, and the jobs that run on them all."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from keypad_tui.jobs.plant import Member, Plant, load_plant
from keypad_tui.jobs.plant.check import check_plant
from keypad_tui.jobs.plant.doctor import examine_member
from keypad_tui.jobs.plant.entries import checked, compared, diagnosed, heading, saved, tally
from keypad_tui.jobs.plant.reading import back_up_member, compare_with_drive, prepare_destination
from keypad_tui.jobs.plant.visiting import consent_questions
from keypad_tui.jobs.target.connection import OpenOptions
from keypad_tui.model.errors import Exit, KeypadError
from keypad_tui.panel import memory
from keypad_tui.tui.dialogs import Answer, Question, Waiting, failure
from keypad_tui.tui.opening import open_named
from keypad_tui.tui.page import Hints, ScrollPage
from keypad_tui.tui.paths import as_path, ask_new_file, ask_path
from keypad_tui.tui.text import (
    BAD,
    FAINT,
    GOOD,
    HEAD,
    STAGED,
    STRONG,
    Line,
    Span,
    labelled,
    progress_bar,
    wrap,
)
from keypad_tui.tui.tools.blocks import BlockPage, table_rows
from keypad_tui.tui.tools.plant_page import PlantPage, detail_lines, result_style
from keypad_tui.tui.tools.plant_review import PlantReview
from keypad_tui.tui.tools.plant_run import ApplyRun, Finished, PlantRun

if TYPE_CHECKING:
    from keypad_tui.tui.app import KeypadApp

Job = Callable[[Plant, OpenOptions], None]
_JOB_HINTS = [("c", "Check"), ("f", "Diff"), ("d", "Doctor"), ("b", "Backup"), ("a", "Apply")]
_RESULT_WIDTH = 24  # so that the columns stay put as the results come


def ask_folder(shell: "KeypadApp") -> None:
    text = "A folder of projects, each with the link to its drive:"
    ask_path(shell, "Open a plant", text, partial(open_plant, shell), ".")


def open_plant(shell: "KeypadApp", name: str) -> None:
    """Opening checks the files, and contacts no drive."""

    def show(run: PlantRun) -> None:
        shell.outcome = Exit.OK
        shell.show(PlantScreen(run))
        memory.remember_target(str(run.plant.folder))

    _load(shell, as_path(name).absolute(), show)


def _load(shell: "KeypadApp", folder: Path, use: Callable[[PlantRun], None]) -> None:
    """Read and check the folder, as it is now."""
    waiting = Waiting("Reading", str(folder))
    shell.show(waiting)

    def job() -> PlantRun:
        run = PlantRun(shell, load_plant(folder), "Check: the files alone")
        run.finished = {m: Finished(checked(p), p) for m, p in check_plant(run.plant).items()}
        return run

    def ended(outcome: PlantRun | KeypadError) -> None:
        if waiting.gone:
            return
        waiting.leave()
        if isinstance(outcome, PlantRun):
            use(outcome)
        else:
            shell.outcome = shell.outcome and outcome.exit_code
            shell.show(failure(outcome))

    shell.aside(job, ended, ended)


def _offer_to_open(shell: "KeypadApp", member: Member) -> None:
    answers = [Answer("p", "The project", partial(open_named, shell, str(member.path)))]
    if member.link:
        answers.append(Answer("d", "The drive", partial(open_named, shell, member.link)))
    text = f"Project: {member.path}\nDrive: {member.link or 'it names none'}"
    shell.show(Question(f"Open {member.name}", text, answers))


class PlantScreen(PlantPage, BlockPage):
    def __init__(self, run: PlantRun) -> None:
        super().__init__()
        self._take(run)

    def _take(self, run: PlantRun) -> None:
        self.run = run
        self.heading = run.title
        self.select(min(self.index, self.count() - 1))

    def on_unmount(self) -> None:
        self.run.errand.stop()

    @property
    def writing(self) -> bool:
        return self.run.writing

    def count(self) -> int:
        return len(self.run.plant.members)

    def _result(self, member: Member) -> tuple[str, str]:
        if finished := self.run.finished.get(member):
            more = "; see details" * finished.has_warnings
            return finished.entry.summary + more, result_style(finished.entry)
        if activity := self.run.activity.get(member):
            return activity, STRONG
        return "waiting" if self.run.running else "not done", FAINT

    def parts(self, width: int) -> tuple[list[Line], list[list[Line]], list[Line]]:
        members = self.run.plant.members
        results = list(map(self._result, members))
        rows = [(m.name, text, m.path.name) for m, (text, _) in zip(members, results, strict=True)]
        rows.insert(0, ("Drive", "Result".ljust(_RESULT_WIDTH), "File"))
        links = ["Link", *(member.link or "-" for member in members)]
        with_links = table_rows(
            [(*r, link) for r, link in zip(rows, links, strict=True)], width - 2
        )
        # Where the links do not fit, the selected one is at the foot anyway.
        fits = all(len(lines) == 1 for lines in with_links)
        head, *texts = with_links if fits else table_rows(rows, width - 2)
        blocks = [self.marked(i, lines, width, results[i][1]) for i, lines in enumerate(texts)]
        return [[Span("  "), Span(line, HEAD)] for line in head], blocks, []

    def pinned(self, width: int) -> list[Line]:
        run, member = self.run, self.run.plant.members[self.index]
        link = wrap(f"{member.name}: {member.link or 'no link'}", width)
        if run.running:
            return [*link, progress_bar(len(run.finished), self.count(), width - 14)]
        if run.error:
            return link + wrap(run.error, width, BAD)
        entries = [finished.entry for finished in run.finished.values()]
        style = BAD if any(entry.exit_code for entry in entries) else f"{STRONG} {GOOD}"
        stopped = "Stopped. " * run.errand.stopped()
        return link + wrap(f"{stopped}{tally(entries)} {run.remark}", width, style)

    def hints(self) -> Hints:
        if not self.run.running:
            return [("Enter", "Details"), *_JOB_HINTS, ("o", "Open"), ("Esc", "Back")]
        stop = "Stop between writes" if self.writing else "Stop"
        details = [("Enter", "Details")] * (not self.writing)
        return [("Esc", "Stopping…" if self.run.errand.stopped() else stop), *details]

    def chosen(self) -> None:
        # While it writes, this page must stay on top, or Ctrl+C would quit.
        if not self.writing:
            self.shell.show(MemberScreen(self.run, self.run.plant.members[self.index]))

    def pressed(self, key: str, character: str) -> None:
        commands: dict[str, Callable[[], None]] = {
            "c": partial(_load, self.shell, self.run.plant.folder, self._take),
            "f": partial(self._on_drives, self._diff),
            "d": partial(self._on_drives, self._doctor),
            "b": self._ask_backup,
            "a": partial(self._on_drives, self._apply),
            "o": partial(_offer_to_open, self.shell, self.run.plant.members[self.index]),
        }
        if self.run.running and key in ("escape", "q", "ctrl+c", "ctrl+q"):
            self.run.errand.stop()
        elif key in commands and not self.run.running:
            commands[key]()
        else:
            super().pressed(key, character)

    def _on_drives(self, job: Job) -> None:
        """With the files as they are now, and with consent where connecting has an effect."""
        shell, settings = self.shell, self.shell.settings

        def start(plant: Plant, *, agreed: bool) -> None:
            job(plant, OpenOptions(settings.card, settings.read_only, consent=lambda _: agreed))

        def ask(loaded: PlantRun) -> None:
            questions = consent_questions(loaded.plant.members)
            if settings.yes or not questions:
                start(loaded.plant, agreed=settings.yes)
                return
            answers = [
                Answer("y", "Connect", partial(start, loaded.plant, agreed=True)),
                Answer("s", "Skip those drives", partial(start, loaded.plant, agreed=False)),
            ]
            shell.show(Question("Connect?", "\n\n".join(questions.values()), answers, style=STAGED))

        _load(shell, self.run.plant.folder, ask)

    def _diff(self, plant: Plant, options: OpenOptions) -> None:
        self._take(PlantRun(self.shell, plant, "Diff: each project against its drive"))
        self.run.visit_all(
            lambda member, stopped: compare_with_drive(member, options, stopped),
            lambda found: compared(found._replace(a="Project", b="Drive")),
        )

    def _doctor(self, plant: Plant, options: OpenOptions) -> None:
        self._take(PlantRun(self.shell, plant, "Doctor"))
        self.run.visit_all(lambda m, stop: examine_member(m, options, stopped=stop), diagnosed)

    def _ask_backup(self) -> None:
        ask_new_file(
            self.shell,
            "Back up every drive",
            "Into this new folder:",
            "backup-{time}",
            lambda destination: self._on_drives(partial(self._backup, destination)),
        )

    def _backup(self, destination: Path, plant: Plant, options: OpenOptions) -> None:
        try:
            prepare_destination(plant.folder, destination)
        except KeypadError as error:
            self.shell.show(failure(error))
            return
        self._take(PlantRun(self.shell, plant, "Backup"))
        self.run.remark = f"The backups are in {destination.absolute()}."
        self.run.visit_all(
            lambda m, stopped: back_up_member(m, options, stopped, destination, replace=False),
            saved,
        )

    def _apply(self, plant: Plant, options: OpenOptions) -> None:
        run = ApplyRun(self.shell, plant, options)
        self._take(run)
        self.shell.show(PlantReview(run))


class MemberScreen(PlantPage, ScrollPage):
    def __init__(self, run: PlantRun, member: Member) -> None:
        super().__init__()
        self.run = run
        self.member = member
        self.heading = heading(member)

    def content(self, width: int) -> list[Line]:
        member, finished = self.member, self.run.finished.get(self.member)
        profile = member.project and member.project.profile
        rows = {
            "File": str(member.path),
            "Link": member.link or "none",
            "Drive": f"{profile.title}, card: {profile.card_title}" if profile else "not known",
            self.run.title.partition(":")[0]: finished.entry.summary if finished else "waiting",
        }
        details = detail_lines(finished, width, self.room) if finished else []
        return [*labelled(rows.items(), width), [], *details]

    def hints(self) -> Hints:
        return [("↑↓", "Scroll"), *[("o", "Open")] * (not self.run.running), ("Esc", "Back")]

    def pressed(self, key: str, character: str) -> None:
        if key == "o" and not self.run.running:
            _offer_to_open(self.shell, self.member)
        else:
            super().pressed(key, character)
