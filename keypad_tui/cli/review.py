"""Show a plan, ask, apply, and report: the end of every command that writes."""

import contextlib
from collections.abc import Callable

from keypad_tui.cli.console import Console, aligned
from keypad_tui.cli.signals import stop_request
from keypad_tui.jobs.apply.apply import apply_plan, refuse_read_only
from keypad_tui.jobs.apply.keypad_wait import NO_WAIT, UNTIL_CANCELLED, KeypadWait
from keypad_tui.jobs.apply.result import Result, Row
from keypad_tui.jobs.apply.stale import reason_to_replan
from keypad_tui.jobs.journal.outcome import Outcome
from keypad_tui.jobs.plan.plan import Plan
from keypad_tui.jobs.plan.text import plan_question, plan_text
from keypad_tui.jobs.target.target import Target
from keypad_tui.model.errors import Exit, StalePlan
from keypad_tui.model.problems import errors_in
from keypad_tui.model.safe_text import one_line

_REPLANS = 3


def review_and_apply(
    console: Console, target: Target, make_plan: Callable[[], Plan], wait: float | None = None
) -> Exit:
    """If the target changes while the user reads, the plan is made and shown again."""
    for attempts_left in reversed(range(_REPLANS)):
        plan = make_plan()
        if not errors_in(plan.problems):
            show_plan(console, plan)
        plan.raise_if_blocked()
        if not plan.empty:
            refuse_read_only(target)
            if not _confirmed(console, target, plan):
                console.say("Nothing was written. To apply the plan, answer yes or give --yes.")
                console.document({**plan.as_json(), "ok": False, "changed": False})
                return Exit.DIFFERENT
        # The report is inside, so that a second Ctrl+C cannot cut it short.
        with stop_request() as stop:
            try:
                with console.writing():
                    result = apply_plan(
                        target,
                        plan,
                        lambda row: show_row(console, row),
                        stop.is_set,
                        keypad_wait(console, wait),
                    )
            except StalePlan as stale:
                if stop.is_set() or not (attempts_left and target.live):
                    raise
                console.say(reason_to_replan(stale), "yellow")
                continue
            console.changed = result.changed
            show_result(console, result)
            console.document(result.as_json())
        break
    return result.exit_code


def keypad_wait(console: Console, seconds: float | None) -> KeypadWait:
    """Without --yes, a plan is applied only where somebody at a terminal has agreed to it."""
    if seconds is not None:
        return KeypadWait(seconds)
    return NO_WAIT if console.yes else UNTIL_CANCELLED


def _confirmed(console: Console, target: Target, plan: Plan) -> bool:
    with contextlib.nullcontext() if console.yes else target.keep_alive():
        return console.confirm(plan_question(plan))


def show_plan(console: Console, plan: Plan) -> None:
    """In the order of the screen. Dangers, warnings and notes are messages, so go to stderr."""
    text = plan_text(plan)
    if not plan.empty:
        console.show(text.heading)
    for line in text.dangers:
        console.say(f"DANGER: {line}", "red")
    for line in [*aligned([change.cells for change in plan.changes]), *text.remarks]:
        console.show(f"  {line}")
    for line in text.warnings:
        console.say(f"Warning: {line}", "yellow")
    # The result of an empty plan follows at once, and lists them.
    for line in [] if plan.empty else text.skipped:
        console.show(line)
    for line in text.notes:
        console.say(f"Note: {line}", "cyan")


def show_row(console: Console, row: Row) -> None:
    if row.prompt:
        show_prompt(console, row.prompt)
    elif not row.active:
        console.show(f"  {one_line(row.text)}", None if row.outcome.good else "red")


def show_prompt(console: Console, prompt: str) -> None:
    console.say(f"{prompt} Ctrl+C stops waiting.", "yellow")


def show_result(console: Console, result: Result) -> None:
    for row in result.rows:
        if row.outcome is Outcome.NOT_SENT and not row.detail:
            show_row(console, row)
    for line in result.remarks:
        console.show(line, "yellow")
    console.show(result.summary, "green" if result.ok else "red")
