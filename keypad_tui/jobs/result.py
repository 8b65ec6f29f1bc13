"""What an apply did, row by row."""

from dataclasses import dataclass, field
from enum import StrEnum

from keypad_tui.jobs.plan import Change, Plan, Skipped
from keypad_tui.model.codes import counted
from keypad_tui.model.errors import Exit


class Outcome(StrEnum):
    DONE = "done"  # read back
    ACKNOWLEDGED = "acknowledged"  # the drive said yes to a step that cannot be read back
    REFUSED = "refused"
    NOT_SENT = "not sent"
    UNKNOWN = "unknown"

    @property
    def good(self) -> bool:
        return self in (Outcome.DONE, Outcome.ACKNOWLEDGED)


@dataclass
class Row:
    """A write, or a step that follows the writes."""

    key: str  # a code, or save, activate, update, reconnect, verify, save again
    label: str
    change: Change | None = None
    outcome: Outcome = Outcome.NOT_SENT
    detail: str = ""
    active: bool = False  # being worked on
    # An unnamed raw word may be a monitor, so its refusal is listed and stops nothing.
    optional: bool = False

    @property
    def passable(self) -> bool:
        return self.outcome.good or (self.optional and self.outcome is Outcome.REFUSED)

    def as_json(self) -> dict[str, object]:
        head = self.change.as_json() if self.change else {"step": self.key}
        return {**head, "outcome": self.outcome, "detail": self.detail}


@dataclass
class Result:
    plan: Plan
    rows: list[Row]
    skipped: list[Skipped]
    link: str  # where the drive answers now
    advice: list[str] = field(default_factory=list)  # what is left to do, and how
    journal_id: str = ""

    @property
    def writes(self) -> list[Row]:
        return [row for row in self.rows if row.change]

    @property
    def changed(self) -> bool:
        """Whether the target may differ from before."""
        return any(row.outcome not in (Outcome.NOT_SENT, Outcome.REFUSED) for row in self.rows)

    @property
    def ok(self) -> bool:
        """In a restore a refused monitor is no failure. Where the user asked for it, it is."""
        restoring = self.plan.from_file
        fine = all(row.passable if restoring else row.outcome.good for row in self.rows)
        return fine and not any(skipped.matters for skipped in self.skipped)

    @property
    def exit_code(self) -> Exit:
        return Exit.OK if self.ok else Exit.INCOMPLETE

    @property
    def summary(self) -> str:
        done = sum(row.outcome is Outcome.DONE for row in self.writes)
        count = counted(done, "value")
        if not (self.ok or self.writes):
            return "Incomplete."
        if not self.ok:
            return f"Incomplete: {done} of {len(self.writes)} values written and read back."
        if not self.rows:
            return "Nothing to change."
        return f"Done: {count} written and read back." if self.writes else "Done."

    def as_json(self) -> dict[str, object]:
        return {
            **self.plan.as_json(),
            "ok": self.ok,
            "changed": self.changed,
            "changes": [row.as_json() for row in self.writes],
            "steps": [row.as_json() for row in self.rows if not row.change],
            "skipped": [skipped._asdict() for skipped in self.skipped],
            "link": self.link,
            "advice": self.advice,
            "journal": self.journal_id or None,
        }


def unstarted(plan: Plan) -> Result:
    """The rows of a plan, none of them sent yet."""
    profile = plan.before.profile
    rows = [write_row(change, plan) for change in plan.changes]
    rows += [Row(step, profile.steps[step].label) for step in plan.steps]
    if plan.update:
        rows.append(Row("reconnect", "Reconnect"))
    if plan.update and plan.changes:
        rows.append(Row("verify", "Verify"))
    return Result(plan, rows, list(plan.skipped), plan.target)


def write_row(change: Change, plan: Plan) -> Row:
    unnamed = change.code not in plan.before.profile.parameters
    return Row(change.code, change.parameter.label, change, optional=unnamed)
