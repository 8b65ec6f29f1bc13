"""Opening a target: consent where connecting has an effect, the wait, and what to read first."""

from __future__ import annotations

import os
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from keypad_tui.links.address import is_drive
from keypad_tui.model.errors import KeypadError, LinkError
from keypad_tui.tui.screens.common.consent import with_consent
from keypad_tui.tui.screens.opening.screen import OpeningScreen

if TYPE_CHECKING:
    from keypad_tui.jobs.target.target import Target
    from keypad_tui.tui.session import DriveSession, Host

# All else is imported behind the first frame.


def open_named(
    host: Host,
    name: str,
    *,
    read_only: bool = False,
    card: str | None = None,
    then: Callable[[DriveSession], None] | None = None,
) -> None:
    """Nothing else may be open. `then` runs once the keypad is up.

    A card is named for one drive. For the next that is opened, it would be a guess.
    """
    if not is_drive(name) and os.path.isdir(name):  # noqa: PTH112  # Path may raise
        from keypad_tui.tui.screens.plant.screen import open_plant

        open_plant(host, name)
        return
    connect = partial(_open, host, name, read_only or host.settings.read_only, card, then)
    with_consent(host, name, connect)


def _open(
    host: Host,
    name: str,
    read_only: bool,
    card: str | None,
    then: Callable[[DriveSession], None] | None,
) -> None:
    def job() -> tuple[Target, list[str]]:
        import keypad_tui.tui.actions.first_look  # noqa: F401  # off the screen's thread
        from keypad_tui.jobs.opening import open_with_warnings
        from keypad_tui.jobs.target.connection import OpenOptions

        return open_with_warnings(name, OpenOptions(card, read_only, consent=lambda _: True))

    def done(opened: tuple[Target, list[str]]) -> None:
        from keypad_tui.tui.actions.first_look import start_session

        if screen.closed:
            opened[0].close()
        else:
            start_session(host, *opened, then)

    def failed(error: KeypadError) -> None:
        if not screen.closed:
            host.close(screen)
            host.keys.clear()
            retry = partial(open_named, host, name, read_only=read_only, card=card, then=then)
            _show_failure(host, name, card, error, retry)

    screen = OpeningScreen(host, name)
    host.show(screen)
    screen.call_after_refresh(host.run_in_background, job, done, failed)


def _show_failure(
    host: Host, name: str, card: str | None, error: KeypadError, retry: Callable[[], None]
) -> None:
    from keypad_tui.tui.screens.common.dialogs import Answer, Question

    if host.outcome:
        host.outcome = error.exit_code
    answers = [Answer("r", "Try again", retry)]
    if isinstance(error, LinkError):
        answers.append(Answer("d", "Doctor", partial(_show_doctor, host, name, card, error, retry)))
    title = "No link" if isinstance(error, LinkError) else "It cannot be opened"
    host.show(Question(host, title, str(error), answers, tone="danger", otherwise="Back"))


def _show_doctor(
    host: Host, name: str, card: str | None, error: LinkError, retry: Callable[[], None]
) -> None:
    from keypad_tui.tui.screens.doctor.no_answer import show_no_answer

    show_no_answer(host, name, card, error, retry)
