"""Carrying out a plan."""

from collections.abc import Callable

from keypad_tui.jobs.apply.drive_apply import DriveApply
from keypad_tui.jobs.apply.keypad_wait import NO_WAIT, KeypadWait
from keypad_tui.jobs.apply.result import Result, Row, unstarted
from keypad_tui.jobs.journal.outcome import Outcome
from keypad_tui.jobs.plan.plan import Plan
from keypad_tui.jobs.target.target import ProjectTarget, Target
from keypad_tui.model.advice import Advice, Message
from keypad_tui.model.errors import BadInput
from keypad_tui.model.problems import errors_in
from keypad_tui.project.files import changed_on_disk, replace_text
from keypad_tui.project.reading import parse_project


def apply_plan(
    target: Target,
    plan: Plan,
    on_row: Callable[[Row], None] = lambda _: None,
    cancelled: Callable[[], bool] = lambda: False,
    wait: KeypadWait = NO_WAIT,
) -> Result:
    """An error means that nothing was written. Once a write has gone out, there is a Result.

    `on_row` hears of each row as it starts and ends. `cancelled` is asked between writes.
    `wait` is for a Comm Update that somebody must run on the drive's keypad.
    """
    if plan.target != target.label:
        raise BadInput(f"This plan is for {plan.target}, not {target.label}. Make a new plan.")
    plan.raise_if_blocked()
    if plan.empty:
        return unstarted(plan)
    refuse_read_only(target)
    if target.connection:
        return DriveApply(target.connection, plan, on_row, cancelled, wait).run()
    assert target.file
    return _apply_to_project(target.file, plan, on_row)


def refuse_read_only(target: Target) -> None:
    if target.is_list:
        raise BadInput(
            Message(
                f"{target.label} is a parameter list, which the tool never changes. Edit it "
                "in a spreadsheet, or ",
                Advice.PROJECT_FROM_LIST.of(file=target.label),
            )
        )
    if target.read_only:
        raise BadInput(
            Message(
                f"{target.label} is open read-only, so nothing was written. ",
                Advice.OPEN_WRITABLE,
                " to write.",
            )
        )


def _apply_to_project(target: ProjectTarget, plan: Plan, on_row: Callable[[Row], None]) -> Result:
    from keypad_tui.project.editing import edited_text

    project = target.project
    before = target.state(target.words)
    after = before.changed(plan.words)
    # A value whose scale changes keeps its word, as on the drive, so its text must follow.
    rescaled = [
        code
        for code, edit in project.wanted().edits.items()
        if not edit.raw
        and before.scale(parameter := target.profile.parameter(code)) != after.scale(parameter)
    ]
    if project.bases and parse_project(project.source).wanted().words != target.words:
        raise changed_on_disk(" or ".join(map(str, project.bases)))
    text = edited_text(project, before, after, {*plan.words, *rescaled}, plan.raw)
    edited = parse_project(project.source._replace(text=text))
    wanted = edited.wanted()
    if wanted.words != target.words | plan.words or errors_in([*edited.problems, *wanted.problems]):
        raise BadInput(f"{target.path} has a layout that cannot be edited safely. Edit it by hand.")
    replace_text(project.source, text)
    target.reload()
    result = unstarted(plan)
    for row in result.rows:
        assert row.change
        stored = target.words.get(row.key) == row.change.new
        row.outcome = Outcome.DONE if stored else Outcome.UNKNOWN
        on_row(row)
    return result
