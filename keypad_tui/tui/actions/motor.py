"""Arming the run keys, and what FWD, REV and STOP/RESET then do."""

import time
from functools import partial

from keypad_tui.drives.drive import Command
from keypad_tui.jobs.apply.apply import refuse_read_only
from keypad_tui.model.errors import KeypadError, Refused
from keypad_tui.model.values.edits import Edit
from keypad_tui.panel.run_keys import Readiness
from keypad_tui.tui.screens.common.dialogs import Answer, Question, show_failure
from keypad_tui.tui.screens.review.screen import review_staged
from keypad_tui.tui.session import DriveSession

_DEMO_SETPOINT = "30"
# The keys typed straight after the yes are meant for the armed keypad.
_LONGEST_WAIT_TO_ARM = 2.0


def toggle_arming(session: DriveSession) -> None:
    poller, run_keys = session.poller, session.run_keys
    if run_keys.armed:
        poller.disarm(session.tell, partial(show_failure, session.host))
    elif reason := run_keys.why_unavailable():
        session.warn(reason)
    else:
        poller.run(run_keys.readiness, partial(_ask, session), session.report_error)


def _ask(session: DriveSession, readiness: Readiness) -> None:
    host, data = session.host, session.data
    if not host.on_keypad or session.panel.editor:
        # On a slow link the user has moved on, and a y typed in a word would be taken for a yes.
        return
    if not readiness.obstacles:
        text = (
            f"FWD and REV will turn the motor. {readiness.speed}.\n\nMake sure that everybody is "
            "clear of the machine. Space stops it, but that is no emergency stop."
        )
        answers = [Answer("y", "Arm", partial(_arm, session))]
        host.show(Question(host, "Arm the run keys?", text, answers, tone="danger"))
        return
    fixes = list(readiness.fixes)
    if data.kind == "SIMULATED" and data.values.current.word(data.traits.setpoint) == 0:
        fixes.append(Edit(data.traits.setpoint, _DEMO_SETPOINT))

    def stage() -> None:
        data.staged.add(fixes)
        review_staged(session)

    settings = ", ".join(f"{fix.name} = {fix.value}" for fix in fixes)
    text = "\n".join([*readiness.obstacles, "", f"To fix that: {settings}. Then arm again with k."])
    answers = [Answer("y", "Stage and review", stage)]
    host.show(Question(host, "Not armed", text, answers, tone="warning"))


def _arm(session: DriveSession) -> None:
    keys = session.host.keys

    def armed(_: None) -> None:
        keys.resume()
        session.warn("Armed. f runs forward, r in reverse, and Space stops from every screen.")

    def failed(error: KeypadError) -> None:
        keys.resume()
        session.report_error(error)

    keys.hold(_LONGEST_WAIT_TO_ARM)
    session.poller.run(session.run_keys.arm, armed, failed)


def start(session: DriveSession, command: Command) -> None:
    pressed_at = session.host.keys.pressed_at
    if not session.run_keys.armed:
        _say_not_armed(session)
    elif pressed_at > session.stop_pressed_at:  # or else STOP has overtaken this key
        session.poller.start_motor(command, pressed_at, partial(show_failure, session.host))


def _say_not_armed(session: DriveSession) -> None:
    reason = session.run_keys.why_unavailable()
    session.warn(reason or "The run keys are not armed, so nothing was sent. k arms them.")


def stop_or_reset(session: DriveSession) -> None:
    may_stop = session.run_keys.may_stop
    if may_stop:
        session.stop_pressed_at = time.monotonic()
        session.poller.stop_motor(
            lambda _: session.tell("The drive acknowledged STOP."),
            partial(show_failure, session.host),
        )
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

    def reset() -> list[str]:
        refuse_read_only(connection)
        try:
            connection.drive.command(Command.RESET)
        except Refused as refusal:
            raise Refused(f"Not reset: {refusal}. Reset it on the drive's own keypad.") from None
        return [trip.name for trip in connection.drive.trips() if not trip.warning]

    def report(still: list[str]) -> None:
        if still:
            session.warn(f"Reset was sent, but {', '.join(still)} is still active.")
        else:
            session.tell("Reset. The drive reports no trip now.")

    text = (
        f"Active: {names}.\n\nRemove the cause first. If a run command is present, "
        "the motor may start as soon as the trip is reset."
    )
    answer = Answer("y", "Reset", lambda: session.poller.run(reset, report, session.report_error))
    host.show(Question(host, "Reset the trip?", text, [answer], tone="warning"))
