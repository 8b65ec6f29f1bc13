"""The jobs behind keypad codes such as COM-94 and CNF-46. A profile says which code has which."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from keypad_tui.jobs.plan.planning import PlanOptions
from keypad_tui.panel.panel import Request
from keypad_tui.tui import edit_flow, file_flow, motor_flow
from keypad_tui.tui.guide_screen import choose_guide
from keypad_tui.tui.review_screen import ReviewScreen

if TYPE_CHECKING:
    from keypad_tui.tui.bench import Bench


def _review(options: PlanOptions) -> Callable[["Bench"], None]:
    def review(bench: "Bench") -> None:
        if bench.desk.target.live or bench.desk.staging.edits:
            bench.shell.show(ReviewScreen(bench, options))
        else:
            bench.panel.tell("A project has no such step. It runs when you apply this to a drive.")

    return review


def _reset_monitor(bench: "Bench") -> None:
    desk = bench.desk
    codes = filter(None, (desk.traits.status_bar, *desk.traits.monitor_lines))
    desk.set_own({code: desk.profile.parameters[code].default or 0 for code in codes})
    bench.panel.tell("MON mode shows its usual lines again.")


def _forget_trips(bench: "Bench") -> None:
    bench.desk.forget_cleared_trips()
    bench.panel.tell("Cleared trips are out of TRP mode. The drive's own history is as it was.")


def _clear_user_codes(bench: "Bench") -> None:
    bench.desk.set_user_codes([])
    bench.panel.tell("Your own list, U&M, is empty.")


_ON_ANY_TARGET = {
    "adjust": edit_flow.offer_adjustments,
    "clear_user_codes": _clear_user_codes,
    "forget_trips": _forget_trips,
    "guide": choose_guide,
    "reset": motor_flow.ask_reset,
    "reset_monitor": _reset_monitor,
    "save": _review(PlanOptions(force_save=True)),
    "update": _review(PlanOptions(force_update=True)),
}
_ON_A_DRIVE = {"backup": file_flow.backup, "restore": file_flow.restore}


def run_request(bench: "Bench", request: Request) -> None:
    if job := _ON_ANY_TARGET.get(request.job):
        job(bench)
    elif not bench.desk.target.live:
        bench.panel.tell("That needs a drive, and this is a project.")
    elif request.job == "initialise":
        file_flow.ask_initialise(bench, request.word)
    else:
        _ON_A_DRIVE[request.job](bench)
