"""What the doctor says."""

import os
import re
import shlex
from dataclasses import dataclass, field
from typing import NamedTuple

from keypad_tui.model.advice import from_profile
from keypad_tui.model.codes import counted
from keypad_tui.model.errors import Exit
from keypad_tui.model.profile.parameter import EVIDENCE_MARKS, Evidence
from keypad_tui.model.profile.profile import Profile
from keypad_tui.model.profile.tables import Table
from keypad_tui.model.values.edits import Edit

ADVICE_HEADING = "Try these, in this order:"


class Finding(NamedTuple):
    id: str
    title: str
    cause: str
    fix: str
    evidence: Evidence = Evidence.MANUAL
    note: bool = False  # worth knowing, but nothing is wrong
    edits: tuple[Edit, ...] = ()  # a plan of these fixes it
    update: bool = False  # Comm Update alone fixes it
    look: bool = False  # the fix is to say what the card's LEDs show

    @property
    def kind(self) -> str:
        return "Note" if self.note else "Finding"

    @property
    def heading(self) -> str:
        return f"{self.kind}: {self.evidence.marked(self.title)}"


def read_finding(table: Table, name: str) -> Finding:
    """Takes the keys that every entry of the doctor's tables has."""
    return Finding(
        id=name,
        title=table.need("title", str),
        cause=table.need("cause", str),
        fix=from_profile(table.need("remedy", str)),
        evidence=table.enum("evidence", Evidence),
        note=table.get("note", False),
        edits=tuple(Edit(*pair) for pair in table.mapping("set", str).items()),
        update=table.get("update", False),
    )


@dataclass
class Diagnosis:
    target: str
    profile: Profile
    entries: list[Finding] = field(default_factory=list)
    leds: dict[str, str] = field(default_factory=dict)  # what each shows, as sampled or told
    error: str = ""  # why the drive could not be reached
    answered: bool = False  # in spite of the error, by the card or by another device
    advice: list[Finding] = field(default_factory=list)  # what to try then, in this order
    warnings: list[str] = field(default_factory=list)  # about the connection itself, in a plant
    named_card: str | None = None  # the user overrode detection, so a command that fixes must too

    @property
    def findings(self) -> list[Finding]:
        return [entry for entry in self.entries if not entry.note]

    @property
    def notes(self) -> list[Finding]:
        return [entry for entry in self.entries if entry.note]

    @property
    def findings_then_notes(self) -> list[Finding]:
        return [*self.findings, *self.notes]

    @property
    def footnotes(self) -> list[str]:
        lines = []
        if self.leds:
            lines.append(f"LEDs: {', '.join(map(' '.join, self.leds.items()))}.")
        if any(entry.evidence.mark for entry in (*self.entries, *self.advice)):
            lines.append(EVIDENCE_MARKS)
        return lines

    @property
    def exit_code(self) -> Exit:
        if self.error:
            return Exit.NO_LINK
        return Exit.DIFFERENT if self.findings else Exit.OK

    @property
    def summary(self) -> str:
        if self.error:
            return "Not examined" if self.answered else "No answer"
        findings = counted(len(self.findings), "finding", zero="No")
        return f"{findings}, {counted(len(self.notes), 'note', zero='no')}"

    def command(self, finding: Finding) -> str:
        """The command line that fixes a finding. Empty where there is none."""
        if self.error or not (finding.edits or finding.update):
            return ""
        return " ".join(
            [
                "keypad set" if finding.edits else "keypad update",
                _quoted(f"./{self.target}" if self.target.startswith("-") else self.target),
                *(f"{edit.name}={_quoted(str(edit.value))}" for edit in finding.edits),
                *(["--card", _quoted(self.named_card)] if self.named_card else []),
            ]
        )

    def as_json(self) -> dict[str, object]:
        return {
            "ok": self.exit_code is Exit.OK,
            "exit_code": self.exit_code,
            "target": self.target,
            "model": self.profile.model,
            "card": self.profile.card,
            "error": self.error or None,
            "findings": list(map(self._entry_json, self.findings)),
            "notes": list(map(self._entry_json, self.notes)),
            "advice": list(map(self._entry_json, self.advice)),
            "leds": self.leds,
            "warnings": self.warnings,
        }

    def _entry_json(self, finding: Finding) -> dict[str, object]:
        return {
            "id": finding.id,
            "title": finding.title,
            "cause": finding.cause,
            "remedy": finding.fix,
            "evidence": finding.evidence,
            "set": {edit.name: edit.value for edit in finding.edits},
            "command": self.command(finding) or None,
        }


def _quoted(text: str) -> str:
    """Double quotes where they do, since cmd, PowerShell and POSIX shells all read those."""
    if re.fullmatch(r"[\w./:+-]+", text):
        return text
    if os.name == "nt" or not re.search(r'["$`\\!]', text):
        return f'"{text}"'
    return shlex.quote(text)
