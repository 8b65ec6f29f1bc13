"""What an apply did, row by row."""

from dataclasses import dataclass, field

from keypad_tui.jobs.journal.outcome import Outcome
from keypad_tui.jobs.plan.plan import Change, Plan, Skipped, describe_skipped
from keypad_tui.jobs.plan.text import step_labels
from keypad_tui.model.advice import Message
from keypad_tui.model.codes import counted, listing
from keypad_tui.model.errors import Exit


@dataclass
class Row:
    """A write, or a step that follows the writes."""

    key: str  # a code, or save, activate, update, reconnect, verify, save again
    label: str
    change: Change | None = None
    outcome: Outcome = Outcome.NOT_SENT
    detail: str = ""
    active: bool = False  # being worked on
    # The word may be no setting at all, so its refusal is listed and stops nothing.
    optional: bool = False
    ignored: bool = False  # the drive acknowledged the write, and still shows the old value
    unchecked: bool = False  # the drive answers, but the link cannot show what its card did
    prompt: str = ""  # what somebody must do at the drive while this row is active

    @property
    def outcome_text(self) -> str:
        return "not checked" if self.unchecked else self.outcome

    @property
    def passable(self) -> bool:
        not_taken = self.ignored or self.outcome is Outcome.REFUSED
        return self.outcome.good or (self.optional and not_taken)

    @property
    def text(self) -> str:
        value = f" = {self.change.new_text}" if self.change else ""
        detail = Message(" (", self.detail, ")") if self.detail else ""
        return f"{self.outcome_text:<12}  {self.label}{value}" + detail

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
    awaited_link: str = ""  # where Comm Update takes the drive, if it moves the link in use

    @property
    def writes(self) -> list[Row]:
        return [row for row in self.rows if row.change]

    @property
    def changed(self) -> bool:
        """Whether the target may differ from before."""
        return any(row.outcome not in (Outcome.NOT_SENT, Outcome.REFUSED) for row in self.rows)

    @property
    def half_written(self) -> bool:
        """Whether the drive may hold some of the plan's values and lack others."""
        sent = any(row.outcome in (Outcome.DONE, Outcome.UNKNOWN) for row in self.writes)
        return sent and not all(row.passable for row in self.writes)

    @property
    def ok(self) -> bool:
        """In a restore a refused monitor is no failure. Where the user asked for it, it is."""
        fine = all(row.outcome.good or self._may_differ(row) for row in self.rows)
        return fine and not any(skipped.matters for skipped in self.skipped)

    def _may_differ(self, row: Row) -> bool:
        # An unnamed word in an undo is no monitor, since the apply could write it.
        undoing = bool(self.plan.undoes) and row.key in self.plan.before.profile.parameters
        return row.passable and (self.plan.from_file or undoing)

    @property
    def exit_code(self) -> Exit:
        return Exit.OK if self.ok else Exit.INCOMPLETE

    @property
    def remarks(self) -> list[str]:
        """What stands under the rows."""
        return [*describe_skipped(self.skipped), *self.advice]

    @property
    def summary(self) -> str:
        done = sum(row.outcome is Outcome.DONE for row in self.writes)
        count = counted(done, "value")
        if not self.ok and done < len(self.writes):
            return f"Incomplete: {done} of {len(self.writes)} values written and read back."
        if not self.ok:
            written = f"{count} written and read back, but " if done else ""
            return f"Incomplete: {written}{self._shortfall}."
        if not self.rows:
            return "Nothing to change."
        return f"Done: {count} written and read back." if self.writes else "Done."

    @property
    def _shortfall(self) -> str:
        if row := next(
            (row for row in self.rows if not (row.outcome.good or self._may_differ(row))), None
        ):
            if row.key == "reconnect" and row.outcome is Outcome.REFUSED:
                return "the card is still at its old address"
            unknown = row.outcome is Outcome.UNKNOWN
            return f"{row.label} {'is not confirmed' if unknown else f'was {row.outcome}'}"
        return f"{listing(s.code for s in self.skipped if s.matters)} could not be written"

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
    rows = [write_row(change, plan) for change in plan.changes]
    rows += [Row(key, label) for key, label in step_labels(plan).items()]
    return Result(plan, rows, list(plan.skipped), plan.target)


def write_row(change: Change, plan: Plan) -> Row:
    """An unnamed word may be a monitor. A 0 that a hidden code cannot hold is how some drives
    read such a code, in a backup or in the journal."""
    parameter = change.parameter
    optional = change.code not in plan.before.profile.parameters
    if change.new == 0 and not optional:
        after = plan.after
        optional = not (after.shown(parameter) or after.allows(parameter, 0))
    return Row(change.code, parameter.label, change, optional=optional)
