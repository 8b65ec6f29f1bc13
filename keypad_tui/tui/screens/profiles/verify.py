"""The open drive against its profile."""

from functools import partial

from rich.console import RenderableType

from keypad_tui.jobs.profiles.verify import Verification, verify
from keypad_tui.tui.screens.common.dialogs import run_with_progress
from keypad_tui.tui.screens.common.page import TextPage
from keypad_tui.tui.session import DriveSession
from keypad_tui.tui.widgets.details import paragraphs, wrapped_table
from keypad_tui.tui.widgets.text import BAD, CAUTION, GOOD, STRONG, lines, plain


def verify_drive(session: DriveSession) -> None:
    host, connection = session.host, session.data.connection
    assert connection

    def done(found: Verification) -> None:
        host.show(TextPage(host, "The drive against its profile", partial(_content, found)))

    title, text = "Verify the profile", "Reading the whole drive. Nothing is written."
    run_with_progress(session, title, text, lambda progress, _: verify(connection, progress), done)


def _content(found: Verification) -> RenderableType:
    return paragraphs(
        plain(found.summary, BAD if found.differences else f"{STRONG} {GOOD}"),
        *map(wrapped_table, found.tables),
        plain(found.absent_text),
        lines(found.gaps, CAUTION),
    )
