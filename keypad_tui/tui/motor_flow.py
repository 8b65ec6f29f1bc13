"""Arming the run keys, and what FWD, REV and STOP/RESET then do."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from keypad_tui.drives.drive import Command
from keypad_tui.jobs.apply.apply import refuse_read_only
from keypad_tui.model.errors import KeypadError, Refused
from keypad_tui.model.values.edits import Edit
from keypad_tui.panel.run_keys import Readiness
from keypad_tui.tui.dialogs import Answer, Question, failure
from keypad_tui.tui.review_screen import ReviewScreen
from keypad_tui.tui.text import BAD, STAGED

if TYPE_CHECKING:
    from keypad_tui.tui.bench import Bench

_DEMO_SETPOINT = "30"


def toggle_arming(bench: "Bench") -> None:
    runner, run_keys = bench.runner, bench.runner.run_keys
    if run_keys.armed:
        runner.disarm(bench.panel.tell, _alarm(bench))
    elif reason := run_keys.why_unavailable():
        bench.warn(reason)
    else:
        runner.run(run_keys.readiness, lambda readiness: _ask(bench, readiness), bench.complain)


def _ask(bench: "Bench", readiness: Readiness) -> None:
    desk, runner = bench.desk, bench.runner
    if not bench.shell.on_keypad or bench.panel.editor:
        # On a slow link the user has moved on, and a y typed in a word would be taken for a yes.
        return
    if not readiness.obstacles:

        def arm() -> None:
            hint = "Armed. f runs forward, r in reverse, and Space stops from every screen."
            runner.run(runner.run_keys.arm, lambda _: bench.warn(hint), bench.complain)

        text = (
            f"FWD and REV will turn the motor. {readiness.speed}.\n\nMake sure that everybody is "
            "clear of the machine. Space stops it, but that is no emergency stop."
        )
        bench.shell.show(Question("Arm the run keys?", text, [Answer("y", "Arm", arm)], style=BAD))
        return
    fixes = list(readiness.fixes)
    if desk.kind == "SIMULATED" and desk.current.word(desk.traits.setpoint) == 0:
        fixes.append(Edit(desk.traits.setpoint, _DEMO_SETPOINT))

    def stage() -> None:
        desk.stage(fixes)
        bench.shell.show(ReviewScreen(bench))

    cure = ", ".join(f"{fix.name} = {fix.value}" for fix in fixes)
    text = "\n".join([*readiness.obstacles, "", f"To mend that: {cure}. Then arm again with k."])
    bench.shell.show(
        Question("Not armed", text, [Answer("y", "Stage and review", stage)], style=STAGED)
    )


def start(bench: "Bench", command: Command) -> None:
    if bench.runner.run_keys.armed:
        bench.runner.start_motor(command, _alarm(bench))
    else:
        _say_not_armed(bench)


def _say_not_armed(bench: "Bench") -> None:
    reason = bench.runner.run_keys.why_unavailable()
    bench.warn(reason or "The run keys are not armed, so nothing was sent. k arms them.")


def stop_or_reset(bench: "Bench") -> None:
    run_keys = bench.runner.run_keys
    if run_keys.may_stop:
        bench.runner.stop_motor(
            lambda _: bench.panel.tell("The drive acknowledged STOP."), _alarm(bench)
        )
    if bench.shell.on_keypad and any(not trip.warning for trip in bench.desk.trips):
        ask_reset(bench)
    elif not run_keys.may_stop:
        _say_not_armed(bench)


def ask_reset(bench: "Bench") -> None:
    connection = bench.desk.connection
    names = ", ".join(trip.name for trip in bench.desk.trips if not trip.warning)
    if connection is None or not names:
        bench.panel.tell("There is no active trip to reset.")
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
            bench.warn(f"Reset was sent, but {', '.join(still)} is still active.")
        else:
            bench.panel.tell("Reset. The drive reports no trip now.")

    text = (
        f"Active: {names}.\n\nRemove the cause first. If a run command is present, "
        "the motor may start as soon as the trip is reset."
    )
    answer = Answer("y", "Reset", lambda: bench.runner.run(reset, report, bench.complain))
    bench.shell.show(Question("Reset the trip?", text, [answer], style=STAGED))


def _alarm(bench: "Bench") -> Callable[[KeypadError], None]:
    """A failed run or stop is put in front of whatever screen is up."""
    return lambda error: bench.shell.show(failure(error))
