"""Between a drive and files: read to a project, write from one, and initialise after a backup."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from keypad_tui.jobs.backup import Backup, back_up
from keypad_tui.jobs.initialise import backup_path, initialise
from keypad_tui.jobs.plan.planning import plan_project
from keypad_tui.jobs.target.target import ProjectTarget
from keypad_tui.links.address import parse_drive
from keypad_tui.model.errors import BadInput
from keypad_tui.panel import memory
from keypad_tui.project.opening import LIST_SUFFIXES
from keypad_tui.tui.dialogs import Prompt, message
from keypad_tui.tui.leaving import close_target
from keypad_tui.tui.opening import open_named
from keypad_tui.tui.paths import as_path, ask_new_file, ask_path
from keypad_tui.tui.review_screen import ReviewScreen
from keypad_tui.tui.text import ACCENT, BAD

if TYPE_CHECKING:
    from keypad_tui.tui.app import KeypadApp
    from keypad_tui.tui.bench import Bench

_CONFIRMATION = "initialise"


def ask_project(
    shell: "KeypadApp", title: str, text: str, use: Callable[[ProjectTarget], None]
) -> None:
    suffixes = (".toml", *LIST_SUFFIXES)
    recent = next((t for t in memory.recent_targets() if t.lower().endswith(suffixes)), "")
    ask_path(shell, title, text, lambda typed: use(ProjectTarget(as_path(typed))), recent)


def backup(bench: "Bench") -> None:
    connection = bench.desk.connection
    assert connection

    def report(done: Backup) -> None:
        memory.remember_target(str(done.path.absolute()))
        lines = [f"Saved {len(done.words)} words to {done.path}.", *done.remarks]
        title, style = (
            ("Backup saved", ACCENT) if done.complete else ("The backup is incomplete", BAD)
        )
        bench.shell.show(message(title, "\n".join(lines), style))

    def run(path: Path) -> None:
        bench.work(
            "Backup",
            f"Reading the drive into {path}",
            lambda p: back_up(connection, path, progress=p),
            report,
        )

    ask_new_file(
        bench.shell, "Read to a project", "Save the whole drive as:", "backup-{time}.toml", run
    )


def restore(bench: "Bench") -> None:
    review = partial(_review_project, bench)
    ask_project(bench.shell, "Write from a project", "Make the drive match this file:", review)


def _review_project(bench: "Bench", source: ProjectTarget) -> None:
    connection = bench.desk.connection
    assert connection
    planner = partial(plan_project, connection, source.project)
    bench.shell.show(ReviewScreen(bench, planner=planner, title=f"Write from {source.path.name}"))


def apply_to_drive(bench: "Bench") -> None:
    """From an open project: open its drive in its place, and review the difference."""
    shell, source = bench.shell, bench.desk.target
    assert isinstance(source, ProjectTarget)
    if bench.desk.staging.edits:
        bench.warn("Save the staged edits to the project first, with a.")
        return

    def accept(drive: str) -> None:
        parse_drive(drive)
        # Read again, since the drive must get what the file says now.
        review = partial(_review_project, source=ProjectTarget(source.path))
        close_target(bench, lambda: open_named(shell, drive, then=review))

    text = "Which DRIVE should match this project? Such as COM3, or rtu://COM3?id=2."
    shell.show(Prompt("Apply to a drive", text, accept, source.project.link))


def ask_initialise(bench: "Bench", choice: int) -> None:
    connection, profile = bench.desk.connection, bench.desk.profile
    assert connection
    parameter, path = profile.parameters[profile.roles["initialise"]], backup_path()

    def report(outcome: str) -> None:
        memory.remember_target(str(path))
        bench.runner.read_everything()
        bench.shell.show(message("Initialise", outcome))

    def accept(typed: str) -> None:
        if typed.casefold() not in (_CONFIRMATION, "initialize"):
            raise BadInput(f'Type "{_CONFIRMATION}" to go on, or press Esc.')
        text = "Making the backup, then initialising."
        bench.work(
            "Initialise",
            text,
            lambda progress: initialise(connection, choice, path, progress),
            report,
        )

    text = (
        f"{parameter.label} = {parameter.choices[choice]} puts those parameters back to the "
        "factory's values. That can change the command source, and cut this link. The register's "
        f"address is not confirmed for this drive.\n\nA backup goes to {path} first.\n\n"
        f'Type "{_CONFIRMATION}" to go on.'
    )
    bench.shell.show(Prompt("Initialise the drive?", text, accept, style=BAD))
