"""The end of a test run: the offer to put back what it changed."""

import time
from collections.abc import Callable

from keypad_tui.drives.reading import Reading
from keypad_tui.model.codes import listing
from keypad_tui.model.errors import KeypadError
from keypad_tui.panel.temporary_settings import WayBack
from keypad_tui.tui.screens.common.dialogs import Answer, ProgressDialog, show_failure
from keypad_tui.tui.screens.common.view import View
from keypad_tui.tui.screens.run.questions import GuardedQuestion, put_back_text
from keypad_tui.tui.session import DriveSession

_TITLE = "Put the settings back?"
_LOOK_AGAIN = 0.1


class _PutBackQuestion(GuardedQuestion):
    pass


class _PuttingBack(ProgressDialog):
    @property
    def writing(self) -> bool:
        return True

    def stop_writing(self) -> None:
        self.action_cancel()


def _find_way_back(
    session: DriveSession, use: Callable[[WayBack], None], failed: Callable[[KeypadError], None]
) -> None:
    connection = session.data.connection
    assert connection
    session.poller.run(lambda: session.run_keys.temporary.way_back(connection), use, failed)


def offer_put_back(session: DriveSession, page: object = None) -> None:
    """`page` is where the user was. A question must not break into what they do next."""
    host = session.host
    page = page or host.top

    def ask(way: WayBack) -> None:
        if not way.changes:
            session.check_pending()
        elif host.top is page and not session.panel.editor:
            _ask(session, way, "", lambda: None)
        else:
            session.warn(session.run_keys.temporary.reminder)

    if session.run_keys.temporary.codes:
        _find_way_back(session, ask, session.report_error)


def put_back_before_leaving(session: DriveSession, verb: str, go_on: Callable[[], None]) -> None:
    host = session.host

    def ask(way: WayBack) -> None:
        top = host.top
        busy = isinstance(top, _PutBackQuestion) or (isinstance(top, View) and top.writing)
        if not way.changes:
            go_on()
        elif host.session is session and not busy:
            _ask(session, way, verb.lower(), go_on)

    if session.data.values.link_error or not (
        session.run_keys.temporary.codes or session.speed.busy
    ):
        go_on()
    else:
        _find_way_back(session, ask, lambda _: go_on())


def _ask(session: DriveSession, way: WayBack, verb: str, go_on: Callable[[], None]) -> None:
    """`verb` is empty where the user stays."""
    host, status = session.host, session.data.values.status
    label = f"Put back and {verb}" if verb else "Put back"
    answers = [Answer("y", label, lambda: _put_back(session, way, verb, go_on))]
    if verb:
        answers.append(Answer("n", f"Just {verb}", go_on))
    text = put_back_text(way, running=bool(status and status.running))
    host.show(
        _PutBackQuestion(
            host,
            _TITLE,
            text,
            answers,
            tone="danger" if way.dangers else "warning",
            otherwise="Stay" if verb else "Leave them",
        )
    )


def _put_back(session: DriveSession, agreed: WayBack, verb: str, go_on: Callable[[], None]) -> None:
    host, poller, run_keys = session.host, session.poller, session.run_keys
    connection, temporary = session.data.connection, run_keys.temporary
    assert connection
    dialog = _PuttingBack(host, "Putting the settings back", "The motor must come to a stop first.")
    progress = poller.progress(dialog.advance, lambda: dialog.stop_asked)

    def job() -> WayBack | None:
        """Returns a new way back if a terminal has made it more dangerous meanwhile."""
        while (status := connection.drive.status()) and status.running:
            progress(0, 1)
            time.sleep(_LOOK_AGAIN)
        way = temporary.way_back(connection)
        if not set(way.dangers) <= set(agreed.dangers):
            return way
        progress(1, 1)
        temporary.write_agreed(connection, way.changes)
        return None

    def end() -> None:
        dialog.close()
        session.data.values.take(Reading(temporary.take_read_back()))
        session.check_pending()

    def done(other: WayBack | None) -> None:
        end()
        if other:
            _ask(session, other, verb, go_on)
            return
        session.tell(f"Put back, and read back: {listing(c.code for c in agreed.changes)}.")
        go_on()

    def failed(error: KeypadError) -> None:
        end()
        if dialog.stop_asked:
            session.warn(temporary.reminder)
        else:
            show_failure(host, error)

    host.show(dialog)
    poller.disarm(lambda _: poller.run(job, done, failed), failed)
