"""A finding, and a whole diagnosis, as text."""

from rich.console import Group, RenderableType
from rich.padding import Padding
from rich.text import Text

from keypad_tui.jobs.doctor.finding import ADVICE_HEADING, Diagnosis, Finding
from keypad_tui.tui.widgets.details import paragraphs
from keypad_tui.tui.widgets.text import (
    ACCENT,
    BAD,
    CAUTION,
    FAINT,
    STRONG,
    labelled,
    lines,
    plain,
    plain_line,
)

_LOOK = "Look at the card. In this drive's doctor, press l to say what it shows."


def kind_text(finding: Finding) -> Text:
    return plain_line(finding.kind, ACCENT if finding.note else CAUTION)


def cause_and_fix(finding: Finding) -> RenderableType:
    return labelled([("Cause", finding.cause), ("To do", _LOOK if finding.look else finding.fix)])


def _title(finding: Finding) -> Text:
    return Text.assemble(plain(finding.title, STRONG), "   ", plain(finding.evidence.mark, FAINT))


def _finding_block(finding: Finding) -> RenderableType:
    facts = cause_and_fix(finding)
    return Group(Text.assemble(kind_text(finding), ": ", _title(finding)), Padding.indent(facts, 4))


def _step_block(number: int, step: Finding) -> RenderableType:
    text = Padding.indent(plain(step.cause + " " + step.fix), 4)
    return Group(Text.assemble((f"{number:2}. ", ACCENT), _title(step)), text)


def diagnosis_text(diagnosis: Diagnosis) -> RenderableType:
    """To read only. What the LEDs tell comes before the general advice."""
    steps = [_step_block(number, step) for number, step in enumerate(diagnosis.advice, start=1)]
    return paragraphs(
        plain(diagnosis.error, BAD),
        *map(_finding_block, diagnosis.findings_then_notes),
        Group(plain(ADVICE_HEADING, ACCENT), *steps) if steps else "",
        lines(("Warning: " + warning for warning in diagnosis.warnings), CAUTION),
        lines(diagnosis.footnotes, FAINT),
    )
