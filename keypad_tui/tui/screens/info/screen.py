"""Model, size, firmware and cards, and the link's counters."""

from rich.console import Group, RenderableType

from keypad_tui.jobs.target.info import read_info
from keypad_tui.tui.screens.common.page import TextPage
from keypad_tui.tui.session import DriveSession
from keypad_tui.tui.widgets.text import BAD, STRONG, labelled, plain


def show_info(session: DriveSession) -> None:
    """The counters show at once and stay live, even where the drive does not answer."""
    connection = session.data.connection
    assert connection
    rows = {"Link": connection.label}

    def content() -> RenderableType:
        traffic = connection.traffic
        counters = {
            "Requests": traffic.requests,
            "No answer": traffic.timeouts,
            "Garbled": traffic.garbled,
            "Refused": traffic.refusals,
            "Retries": traffic.retries,
        }
        return Group(
            labelled(rows.items()),
            plain("\nCounters", STRONG),
            labelled((label, str(count)) for label, count in counters.items()),
            plain(session.data.values.link_error, BAD),
        )

    session.host.show(TextPage(session.host, "Drive and link", content, live=True))
    session.poller.run(lambda: read_info(connection), lambda i: rows.update(i.rows), lambda _: None)
