"""What the pages of a plant share: the header, and one drive's result as text."""

from rich.console import Group, RenderableType
from rich.text import Text

from keypad_tui.jobs.doctor.finding import Diagnosis
from keypad_tui.jobs.plan.plan import Plan
from keypad_tui.jobs.plan.text import plan_text
from keypad_tui.jobs.plant.reports import DriveReport
from keypad_tui.model.codes import counted
from keypad_tui.model.errors import Exit
from keypad_tui.tui.screens.common.status_bar import KIND_STYLES, badge, status_line
from keypad_tui.tui.screens.doctor.findings import diagnosis_text
from keypad_tui.tui.screens.plant.run import Finished, PlantRun
from keypad_tui.tui.widgets.details import paragraphs, wrapped_table
from keypad_tui.tui.widgets.text import ACCENT, BAD, CAUTION, GOOD, STRONG, lines, problem_text


def plant_line(run: PlantRun, width: int) -> Text:
    left = Text.assemble(badge(run.kind, KIND_STYLES[run.kind]), (" PLANT", STRONG))
    if run.host.settings.read_only:
        left.append(" read-only", STRONG)
    right = badge("WRITING", "red") if run.writing else Text()
    drives = counted(len(run.plant.drives), "drive")
    return status_line(left, str(run.plant.folder), [drives], right, width)


def result_style(report: DriveReport) -> str:
    return {Exit.OK: GOOD, Exit.DIFFERENT: CAUTION}.get(report.exit_code, BAD)


def result_text(finished: Finished) -> RenderableType:
    report, value = finished
    if isinstance(value, Diagnosis):
        return diagnosis_text(value)
    if isinstance(value, list):
        return lines(map(problem_text, value))
    if isinstance(value, Plan):
        return _plan_text(value)
    style = BAD if "error" in report.document else ""
    return paragraphs(wrapped_table(report.table), lines(report.lines, style))


def _plan_text(plan: Plan) -> RenderableType:
    text = plan_text(plan)
    rows = [(c.code, c.parameter.title, c.old_text, "→", c.new_text) for c in plan.changes]
    parts = (
        lines(text.errors, BAD),
        lines(("DANGER: " + each for each in text.dangers), BAD),
        wrapped_table(rows, headed=False),
        lines(text.remarks, ACCENT),
        lines(("Warning: " + each for each in text.warnings), CAUTION),
        lines([*text.skipped, *text.notes]),
    )
    return Group(*filter(None, parts))
