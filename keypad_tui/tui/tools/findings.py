"""A diagnosis as lines."""

from keypad_tui.jobs.doctor.finding import ADVICE_HEADING, Diagnosis, Finding
from keypad_tui.tui.text import ACCENT, BAD, FAINT, STAGED, STRONG, Line, paragraphs, wrap
from keypad_tui.tui.tools.blocks import INDENT


def heading_style(finding: Finding) -> str:
    return ACCENT if finding.note else STAGED


def finding_lines(finding: Finding, width: int) -> list[Line]:
    remedy = f"Remedy: {finding.remedy}"
    if finding.look:
        remedy = "Remedy: look at the card. In this drive's doctor, press l to say what it shows."
    return paragraphs([f"Cause: {finding.cause}", remedy], width, indent=INDENT)


def diagnosis_lines(diagnosis: Diagnosis, width: int) -> list[Line]:
    """To read only. What the LEDs tell comes before the general advice."""
    lines = [*wrap(diagnosis.error, width, BAD), []] if diagnosis.error else []
    for finding in (*diagnosis.findings, *diagnosis.notes):
        lines += wrap(finding.heading, width, heading_style(finding))
        lines += [*finding_lines(finding, width), []]
    if diagnosis.advice:
        lines += wrap(ADVICE_HEADING, width, ACCENT)
    for number, step in enumerate(diagnosis.advice, start=1):
        lines += wrap(f"{number:2}. {step.title}{step.evidence.mark}", width, STRONG, rest=INDENT)
        lines += paragraphs([f"{step.cause} {step.remedy}"], width, indent=INDENT)
    lines += paragraphs((f"Warning: {warning}" for warning in diagnosis.warnings), width, STAGED)
    return lines + paragraphs(diagnosis.footnotes, width, FAINT)
