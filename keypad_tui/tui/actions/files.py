"""Between a drive and files: back up, restore, and initialise after a backup."""

from functools import partial
from pathlib import Path

from keypad_tui.jobs.backup import Backup, back_up
from keypad_tui.jobs.initialise import backup_path, initialise
from keypad_tui.jobs.plan.planning import plan_project
from keypad_tui.jobs.target.target import ProjectTarget
from keypad_tui.links.address import parse_drive
from keypad_tui.model.advice import joined
from keypad_tui.model.errors import BadInput, KeypadError
from keypad_tui.panel import memory
from keypad_tui.tui.actions.leaving import close_target
from keypad_tui.tui.screens.common.dialogs import (
    Prompt,
    run_with_progress,
    show_failure,
    show_message,
)
from keypad_tui.tui.screens.common.files import choose_new_file, choose_target
from keypad_tui.tui.screens.common.picker import Item
from keypad_tui.tui.screens.review.screen import ReviewScreen
from keypad_tui.tui.session import DriveSession

_CONFIRMATION = "initialise"


def backup(session: DriveSession) -> None:
    host, connection = session.host, session.data.connection
    assert connection

    def report(done: Backup) -> None:
        memory.remember_target(str(done.path.absolute()))
        text = joined("\n", [done.summary, *done.remarks])
        if done.complete:
            show_message(host, "Backup saved", text)
        else:
            show_message(host, "The backup is incomplete", text, "danger")

    def run(path: Path) -> None:
        text = f"Reading the drive into {path}"
        run_with_progress(
            session,
            "Backup",
            text,
            lambda read, _: back_up(connection, path, progress=read),
            report,
        )

    choose_new_file(host, "Back up the drive as", "backup-{time}.toml", run)


def restore(session: DriveSession) -> None:
    def review(name: str) -> None:
        try:
            _review_project(session, ProjectTarget(Path(name)))
        except KeypadError as error:
            show_failure(session.host, error)

    choose_target(session.host, "Restore from which file?", review, drives=False)


def _review_project(session: DriveSession, source: ProjectTarget) -> None:
    connection = session.data.connection
    assert connection
    planner = partial(plan_project, connection, source.project)
    session.host.show(
        ReviewScreen(session, planner=planner, title=f"Write from {source.path.name}")
    )


def apply_to_drive(session: DriveSession) -> None:
    """From an open project: open its drive in its place, and review the difference."""
    host, source = session.host, session.data.target.file
    assert source
    if session.data.staged.edits:
        session.warn("Save the staged edits to the project first, with a.")
        return

    def connect(drive: str) -> None:
        try:
            parse_drive(drive)
            # Read again, since the drive must get what the file says now.
            review = partial(_review_project, source=ProjectTarget(source.path))
        except KeypadError as error:
            show_failure(host, error)
            return
        close_target(session, partial(host.open_target, drive, then=review))

    first = []
    if link := source.project.link:
        first.append(Item((link, "in the project"), partial(connect, link), "The project's link."))
    choose_target(host, "Apply to which drive?", connect, first=first, files=False, besides=link)


def ask_initialise(session: DriveSession, choice: int) -> None:
    host, connection, profile = session.host, session.data.connection, session.data.profile
    assert connection
    parameter, path = profile.parameters[profile.roles["initialise"]], backup_path()

    def report(outcome: str) -> None:
        memory.remember_target(str(path))
        session.poller.read_everything()
        show_message(host, "Initialise", outcome)

    def accept(typed: str) -> None:
        if typed.casefold() not in (_CONFIRMATION, "initialize"):
            raise BadInput(f'Type "{_CONFIRMATION}" to go on, or press Esc.')
        run_with_progress(
            session,
            "Initialise",
            "Making the backup, then initialising.",
            lambda progress, _: initialise(connection, choice, path, progress),
            report,
        )

    text = (
        f"{parameter.label} = {parameter.choices[choice]} puts those parameters back to the "
        "factory's values. That can change the command source, and cut this link. The register's "
        f"address is not confirmed for this drive.\n\nA backup goes to {path} first.\n\n"
        f'Type "{_CONFIRMATION}" to go on.'
    )
    host.show(Prompt(host, "Initialise the drive?", text, accept, tone="danger"))
