"""Arming the run keys, and what FWD, REV, STOP/RESET and the speed keys then do."""

import time
from functools import partial

from keypad_tui.drives.drive import Command
from keypad_tui.drives.reading import Reading
from keypad_tui.jobs.reset import RESET_WARNING, reset_trip
from keypad_tui.model.errors import KeypadError
from keypad_tui.panel.panel import Mode
from keypad_tui.panel.run_keys import Readiness
from keypad_tui.tui.actions.put_back import offer_put_back
from keypad_tui.tui.screens.common.dialogs import Answer, Question, show_failure
from keypad_tui.tui.screens.run.questions import GuardedQuestion, arming_text
from keypad_tui.tui.session import DriveSession

# The keys typed straight after the yes are meant for the armed keypad.
_LONGEST_WAIT_TO_ARM = 10.0


def toggle_arming(session: DriveSession) -> None:
    host, poller, run_keys = session.host, session.poller, session.run_keys
    page = host.top

    def disarmed(news: str) -> None:
        session.tell(news)
        offer_put_back(session, page)

    def read() -> Readiness:
        run_keys.refuse_lost_link()
        return run_keys.readiness()

    if run_keys.armed:
        poller.disarm(disarmed, partial(show_failure, host))
    elif reason := run_keys.why_unavailable():
        session.warn(reason)
    else:
        poller.run(read, partial(_ask, session), session.report_error, urgent=True)


def _ask(session: DriveSession, readiness: Readiness) -> None:
    host, values = session.host, session.data.values
    values.take(Reading(dict(readiness.state.words)))
    if not host.on_keypad or session.panel.editor:
        # On a slow link the user has moved on, and a y typed in a word would be taken for a yes.
        return
    text = arming_text(session.data, readiness)
    answers = [Answer("y", "Arm", partial(_arm, session, readiness))]
    host.show(GuardedQuestion(host, "Arm the run keys?", text, answers, tone="danger"))


def _arm(session: DriveSession, readiness: Readiness) -> None:
    keys, run_keys = session.host.keys, session.run_keys

    def settle() -> None:
        keys.resume()
        if readiness.changes:
            session.data.values.take(Reading(run_keys.temporary.take_read_back()))
            session.check_pending()

    def armed(_: None) -> None:
        settle()
        session.speed.in_doubt = False  # the question has shown the set frequency
        session.panel.switch(Mode.MON)
        session.warn("Armed. Type a speed, or use + and -. f runs forward, r in reverse.")

    def failed(error: KeypadError) -> None:
        keys.clear()
        settle()
        session.report_error(error)

    keys.hold(_LONGEST_WAIT_TO_ARM)
    session.poller.run(partial(run_keys.arm, readiness.changes), armed, failed)


def set_speed(session: DriveSession, word: int) -> None:
    if _may_set_speed(session):
        session.speed.set(word)


def step_speed(session: DriveSession, hertz: int) -> None:
    if _may_set_speed(session):
        session.speed.step(hertz)


def _may_set_speed(session: DriveSession) -> bool:
    data = session.data
    if not session.run_keys.armed:
        _say_not_armed(session)
    elif data.values.current.holds(data.traits.speed_from_setpoint):
        return True
    else:
        label = data.profile.parameter(data.traits.speed_source).label
        session.warn(f"{label} takes the speed from elsewhere. Stop the motor, and arm again.")
    return False


def start(session: DriveSession, command: Command) -> None:
    pressed_at = session.host.keys.pressed_at

    def send() -> None:
        if not session.run_keys.armed:
            _say_not_armed(session)
        elif pressed_at > session.stop_pressed_at:  # or else STOP has overtaken this key
            session.poller.start_motor(command, pressed_at, partial(show_failure, session.host))

    session.speed.when_set(send)


def _say_not_armed(session: DriveSession) -> None:
    reason = session.run_keys.why_unavailable()
    session.warn(reason or "The run keys are not armed, so nothing was sent. k arms them.")


def send_stop(session: DriveSession) -> None:
    """Any thread may call it."""
    session.poller.stop_motor(
        lambda _: session.tell("The drive acknowledged STOP."), partial(show_failure, session.host)
    )


def stop_or_reset(session: DriveSession, *, sent: bool = False) -> None:
    """`sent` says that the STOP for this key is on its way already."""
    may_stop = sent or session.run_keys.may_stop
    if may_stop:
        session.stop_pressed_at = time.monotonic()
        if not sent:
            send_stop(session)
    if session.host.on_keypad and session.data.values.tripped:
        ask_reset(session)
    elif not may_stop:
        _say_not_armed(session)


def ask_reset(session: DriveSession) -> None:
    host, connection = session.host, session.data.connection
    names = ", ".join(trip.name for trip in session.data.values.trips if not trip.warning)
    if connection is None or not names:
        session.tell("There is no active trip to reset.")
        return

    def report(still: list[str]) -> None:
        if still:
            session.warn(f"Reset was sent, but {', '.join(still)} is still active.")
        else:
            session.tell("Reset. The drive reports no trip now.")

    text = f"Active: {names}.\n\n{RESET_WARNING}"
    reset = partial(reset_trip, connection)
    answer = Answer("y", "Reset", lambda: session.poller.run(reset, report, session.report_error))
    host.show(Question(host, "Reset the trip?", text, [answer], tone="warning"))
