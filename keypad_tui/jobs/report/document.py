"""A report as headings, paragraphs and tables of plain text, which each format then escapes."""

from collections.abc import Iterator, Sequence
from enum import StrEnum
from typing import NamedTuple

from keypad_tui.drives.cyclic import Direction
from keypad_tui.jobs.report.content import Report
from keypad_tui.jobs.report.plc_sheet import SheetMessage
from keypad_tui.model.codes import listing
from keypad_tui.model.profile.parameter import EVIDENCE_MARKS
from keypad_tui.model.profile.profile import NO_CARD, UNKNOWN_CARD
from keypad_tui.version import __version__

LEGEND = f"{EVIDENCE_MARKS} Compare those with the drive."
_DIRECTIONS = {Direction.TO_DRIVE: "PLC to drive", Direction.TO_PLC: "drive to PLC"}


class Layout(StrEnum):
    PAIRS = "pairs"  # a label and its text
    VALUES = "values"
    FINDINGS = "findings"
    WORDS = "words"  # the last column lists bits, joined by "; "
    STEPS = "steps"  # to be ticked off


class Grid(NamedTuple):
    layout: Layout
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    title: str = ""
    remark: str = ""


class Section(NamedTuple):
    title: str
    blocks: Sequence[str | Grid]
    sheet: bool = False  # may be handed to someone on its own


class Document(NamedTuple):
    title: str
    byline: str
    sections: Sequence[Section]


def lay_out(report: Report) -> Document:
    return Document(
        report.name,
        f"Drive report of {report.made:%Y-%m-%d %H:%M %z}, by keypad-tui {__version__}.",
        [
            Section(
                "Identity", [Grid(Layout.PAIRS, ("Item", "Value"), [*report.identity.items()])]
            ),
            Section("Findings", list(_findings(report))),
            Section("Changed parameters", list(_changes(report))),
            Section("For the PLC programmer", list(_plc(report)), sheet=bool(report.plc.messages)),
            Section("Steps at the keypad", list(_steps(report)), sheet=bool(report.keypad.steps)),
        ],
    )


def _findings(report: Report) -> Iterator[str | Grid]:
    diagnosis = report.diagnosis
    yield f"{diagnosis.summary}."
    rows = [
        (
            entry.kind,
            entry.evidence.marked(entry.title),
            entry.cause,
            entry.fix,
            diagnosis.command(entry),
        )
        for entry in diagnosis.findings_then_notes
    ]
    if rows:
        yield Grid(Layout.FINDINGS, ("Kind", "What", "Cause", "Remedy", "Command"), rows)


def _changes(report: Report) -> Iterator[str | Grid]:
    rows = [(c.code + c.evidence.mark, c.name, c.text, c.default or "") for c in report.changed]
    differing = [row for row in rows if row[-1]]
    yield " ".join([f"Differing from the default: {len(differing) or 'none'}.", *report.remarks])
    if differing:
        yield Grid(Layout.VALUES, ("Code", "Name", "Value", "Default"), differing)
    if others := [row[:-1] for row in rows if not row[-1]]:
        remark = "Most of these depend on the size of the drive or the motor."
        yield Grid(Layout.VALUES, ("Code", "Name", "Value"), others, "No known default", remark)


def _plc(report: Report) -> Iterator[str | Grid]:
    facts, messages = report.plc
    profile = report.diagnosis.profile
    if not messages and profile.card not in (NO_CARD, UNKNOWN_CARD):
        yield f"The profile has no cyclic data for the {profile.card_title} card as it is set."
    elif not messages:
        yield (
            "No fieldbus card is known to be fitted, so there is no cyclic data to list. "
            "If there is one, name it with --card, or with card = in the project."
        )
    if facts:
        rows = [(fact.evidence.marked(fact.label), fact.text) for fact in facts]
        yield Grid(Layout.PAIRS, ("Item", "Value"), rows)
    if not all(message.chosen for message in messages):
        yield "The master's choice is not known here, so each layout that it may choose follows."
    yield from map(_message, messages)


def _message(message: SheetMessage) -> Grid:
    placed = message.size is not None
    rows = [
        (
            str(place + 1),
            str(2 * place) if placed else "",
            word.evidence.marked(word.name),
            word.source,
            word.scale,
            "; ".join(f"{bit} {meaning}" for bit, meaning in word.bits.items()),
        )
        for place, word in enumerate(message.words)
    ]
    size = f", {message.size} bytes" if placed else ""
    return Grid(
        Layout.WORDS,
        ("Word" if placed else "Entry", "Byte", "Name", "Source", "Scale", "Bits"),
        rows,
        f"{message.title}: {_DIRECTIONS[message.direction]}{size}",
        message.remark,
    )


def _steps(report: Report) -> Iterator[str | Grid]:
    keys, steps, left_out = report.keypad
    if steps:
        yield (
            "Stop the motor first. Keep to this order: it suits a drive at its factory settings, "
            "where one value may limit another, or make it appear."
        )
        yield from filter(None, [keys])
        rows = [
            (str(number), step.code + step.evidence.mark, step.name, step.text, step.remark)
            for number, step in enumerate(steps, start=1)
        ]
        yield Grid(Layout.STEPS, ("Step", "Code", "Name", "Set to", "Remark"), rows)
    else:
        yield "There is nothing to set."
    by_reason: dict[str, list[str]] = {}
    for code, reason in left_out.items():
        by_reason.setdefault(reason, []).append(code)
    if by_reason:
        reasons = [(listing(codes, len(codes)), why) for why, codes in by_reason.items()]
        yield Grid(Layout.PAIRS, ("Codes", "Why"), reasons, "Left out")
