"""Choosing what to compare the open target with, and reading it."""

from collections.abc import Callable
from functools import partial

from keypad_tui.drives.reading import Progress
from keypad_tui.jobs.compare import DEFAULTS, Comparison, compare
from keypad_tui.jobs.target.connection import OpenOptions, open_target
from keypad_tui.links.address import is_drive, parse_drive
from keypad_tui.tui.screens.common.consent import with_consent
from keypad_tui.tui.screens.common.dialogs import run_with_progress
from keypad_tui.tui.screens.common.files import choose_target
from keypad_tui.tui.screens.common.picker import Item
from keypad_tui.tui.screens.compare.screen import CompareScreen
from keypad_tui.tui.session import DriveSession


def choose_other(session: DriveSession) -> None:
    run = partial(_compare_with, session)
    about = "What differs from the factory's values."
    first = [Item(("Defaults", ""), partial(run, DEFAULTS), about)]
    here = session.data.target.reopening_name
    choose_target(session.host, "Compare with", run, first=first, besides=here)


def _compare_with(session: DriveSession, other: str) -> None:
    if is_drive(other) and session.run_keys.may_stop:
        session.warn("STOP would have to wait for the other drive. Disarm first, with k.")
    else:
        with_consent(session.host, other, partial(_run_comparison, session, other))


def _run_comparison(session: DriveSession, other: str) -> None:
    data = session.data
    ours = data.connection.address if data.connection else None
    if is_drive(other) and ours and ours.kind.serial_port and ours.line == parse_drive(other).line:
        session.warn(
            "That drive is on the port that is open. Back this one up with b, open the other, "
            "and compare it with the backup."
        )
        return

    def job(progress: Progress, _: Callable[[], bool]) -> Comparison:
        if other == DEFAULTS:
            return compare(data.target, None, progress)
        with data.target.keep_alive():
            opened = open_target(other, OpenOptions(read_only=True, consent=lambda _: True))
        with opened:
            return compare(data.target, opened, progress)

    def show(comparison: Comparison) -> None:
        session.host.show(CompareScreen(session, comparison))

    run_with_progress(session, "Compare", f"Comparing with {other}", job, show)
