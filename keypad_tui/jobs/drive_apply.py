"""One apply on a live drive: recheck, journal, write and read back, save, update, verify."""

from collections.abc import Callable
from contextlib import suppress

from keypad_tui.jobs.connection import Connection
from keypad_tui.jobs.follow import await_restart, find_at_once, refuse_taken_address
from keypad_tui.jobs.journal import Journal, JournalError
from keypad_tui.jobs.plan import Change, Plan
from keypad_tui.jobs.result import Outcome, Result, Row, unstarted, write_row
from keypad_tui.model.codes import listing
from keypad_tui.model.display import full_text
from keypad_tui.model.errors import KeypadError, LinkError, Refused, StalePlan
from keypad_tui.model.link_settings import link_options
from keypad_tui.model.ordering import write_order
from keypad_tui.model.parameter import Port


class _Halt(Exception):
    """The rest of the rows stay unsent."""


class DriveApply:
    def __init__(
        self,
        connection: Connection,
        plan: Plan,
        on_row: Callable[[Row], None],
        cancelled: Callable[[], bool],
    ) -> None:
        self.connection = connection
        self.plan = plan
        self.profile = connection.profile
        self.on_row = on_row
        self.cancelled = cancelled
        self.result = unstarted(plan)

    def run(self) -> Result:
        refuse_taken_address(self.connection, self.plan)
        self._recheck()
        self.journal = Journal(self.connection, self.plan)
        self.result.journal_id = self.journal.id
        try:
            for row in self.result.writes:
                self._write(row)
            self._finish()
        except _Halt:
            pass
        except KeypadError as error:
            self.result.advice.append(str(error))
        self.result.link = self.connection.label
        self._advise()
        with suppress(JournalError):
            self.journal.finish(self.result)
        return self.result

    def _recheck(self) -> None:
        before = self.plan.before.words
        basis = {
            c for change in self.plan.changes for c in (change.code, *change.parameter.governors)
        }
        now = self.connection.read(code for code in basis if code in before).words
        if moved := [c for c in self.profile.in_keypad_order(basis) if now.get(c) != before.get(c)]:
            raise StalePlan(
                f"{listing(moved)} changed on the drive after the plan was made, "
                "so nothing was written. Review the new plan."
            )
        status = self.connection.drive.status()
        if status and status.running and not self.plan.was_running:
            raise StalePlan("The drive has started since the plan was made. Review the new plan.")

    def _start(self, row: Row) -> None:
        if self.cancelled():
            self.result.advice.append("Stopped on request.")
            raise _Halt
        self.journal.sending(row)
        row.outcome, row.active = Outcome.UNKNOWN, True
        self.on_row(row)

    def _end(self, row: Row, outcome: Outcome, detail: str = "") -> None:
        row.outcome, row.detail, row.active = outcome, detail, False
        self.on_row(row)
        self.journal.outcome(row)

    def _write(self, row: Row) -> None:
        assert row.change
        self._start(row)
        self._end(row, *self._write_and_read_back(row.change))
        if not row.passable:
            raise _Halt

    def _write_and_read_back(self, change: Change) -> tuple[Outcome, str]:
        silence = None
        try:
            self.connection.drive.write(change.code, change.new)
        except Refused as refusal:
            return Outcome.REFUSED, str(refusal)
        except LinkError as error:
            silence = error
        try:
            if change.code in self.plan.link_codes and not change.parameter.needs_update:
                self._follow_at_once(change.code)
            word = self.connection.read([change.code]).words.get(change.code)
        except KeypadError as error:
            return Outcome.UNKNOWN, f"not read back: {silence or error}"
        if word == change.new:
            return Outcome.DONE, "its reply was lost, but it reads back" if silence else ""
        if word is None:
            return Outcome.UNKNOWN, "the drive will not read it back"
        if silence and word == change.old:
            return Outcome.NOT_SENT, "it got no reply, and the drive holds the old value"
        held = full_text(self.plan.after, change.parameter, word)
        if word == change.old:
            return Outcome.REFUSED, f"the drive acknowledged it, but still holds {held}"
        return (
            Outcome.UNKNOWN,
            f"the drive holds {held}, which is neither the old nor the new value",
        )

    def _follow_at_once(self, code: str) -> None:
        link = self.connection.drive.link
        options = link_options(self.plan.after, [code])
        moved = link.moved({k: v for k, v in options.items() if not link.cannot_follow(k)})
        find_at_once(self.connection, moved)
        if options and self.connection.address != moved:
            self.result.advice.append(
                f"The drive still answers at {self.connection.label}. "
                f"Its new {code} may need a power cycle."
            )

    def _finish(self) -> None:
        rows = {row.key: row for row in self.result.rows}
        drive = self.connection.drive
        for step, action in (("save", drive.save), ("activate", drive.activate)):
            if step in rows:
                self._step(rows[step], action)
        if self.plan.update:
            self._step(rows["update"], self.connection.drive.comm_update)
            if rows["update"].outcome is not Outcome.REFUSED:
                self._reconnect(rows["reconnect"], rows["update"])
        if self.plan.changes:
            self._verify(rows.get("verify"))
        self._write_revealed()

    def _step(self, row: Row, action: Callable[[], None]) -> None:
        self._start(row)
        try:
            action()
        except Refused as refusal:
            self._end(row, Outcome.REFUSED, str(refusal))
        except LinkError as error:
            self._end(row, Outcome.UNKNOWN, f"no acknowledgement: {error}")
        else:
            self._end(row, Outcome.ACKNOWLEDGED)

    def _reconnect(self, row: Row, update: Row) -> None:
        over_card = self.connection.drive.port is Port.CARD
        new = self.plan.new_address if over_card else None
        self._start(row)
        try:
            await_restart(self.connection, new, self.cancelled)
            self.connection.drive.status()
        except KeypadError as error:
            self._end(row, Outcome.UNKNOWN, str(error))
            raise _Halt from None
        if new and self.connection.address != new:
            self._end(row, Outcome.REFUSED, f"only the old address answers, not {new}")
            self.result.advice.append(self.profile.steps["update"].by_hand)
            return
        if new and update.outcome is Outcome.UNKNOWN:
            self._end(update, Outcome.DONE, "its reply was lost, but the new address proves it")
        self._end(row, Outcome.DONE, f"the drive answers at {self.connection.label}")

    def _verify(self, row: Row | None) -> None:
        """Read everything once more: a later write, a restart or a power cut may have undone it."""
        if row:
            self._start(row)
        done = [write for write in self.result.writes if write.outcome is Outcome.DONE]
        try:
            now = self.connection.read(write.key for write in done).words
        except KeypadError as error:
            self._end(row or self._add(Row("verify", "Verify")), Outcome.UNKNOWN, str(error))
            raise _Halt from None
        lost = []
        for write in done:
            assert write.change
            word = now.get(write.key)
            # A code that the plan has hidden may no longer be readable.
            if word is not None and word != write.change.new:
                held = full_text(self.plan.after, write.change.parameter, word)
                outcome = Outcome.REFUSED if word == write.change.old else Outcome.UNKNOWN
                self._end(write, outcome, f"it read back at first, but the drive now holds {held}")
                lost += [] if write.passable else [write.key]
        if row:
            detail = f"{listing(lost)} did not hold" if lost else f"{len(now)} read back again"
            self._end(row, Outcome.REFUSED if lost else Outcome.DONE, detail)
        if lost:
            raise _Halt

    def _add(self, row: Row) -> Row:
        self.result.rows.append(row)
        return row

    def _write_revealed(self) -> None:
        waiting = dict(self.plan.later)
        state = self.plan.after
        written: list[Row] = []
        while waiting:
            try:
                found = self.connection.read(waiting).words
            except KeypadError as error:
                self._end(self._add(Row("revealed", "Revealed codes")), Outcome.UNKNOWN, str(error))
                raise _Halt from None
            self.result.skipped = [s for s in self.result.skipped if s.code not in found]
            due = {c: word for c in found if (word := waiting.pop(c)) != found[c]}
            if not due:
                break
            before, state = state.changed(found), state.changed(found | due)
            changes = [Change.between(before, state, c) for c in write_order(before, due)]
            rows = [self._add(write_row(change, self.plan)) for change in changes]
            self.journal.add_changes(changes)
            for row in rows:
                self._write(row)
            written += rows
        if written and self.plan.save:
            again = self._add(Row("save again", f"{self.profile.steps['save'].label} again"))
            self._step(again, self.connection.drive.save)
            self._verify(None)
        if any(row.change and row.change.parameter.needs_update for row in written):
            self._add(Row("update", self.profile.steps["update"].label, detail="it runs only once"))

    def _advise(self) -> None:
        """Name the keypad step for whatever is left undone."""
        rows, steps = self.result.rows, self.profile.steps
        touched = any(w.outcome in (Outcome.DONE, Outcome.UNKNOWN) for w in self.result.writes)
        halted = not all(write.passable for write in self.result.writes)
        if halted and touched:
            self.result.advice.append(
                "The drive holds only part of the plan. Mend the cause and apply again, "
                "or take it back with keypad undo."
            )
        for row in rows:
            step = row.key.removesuffix(" again")
            if step in steps and not row.outcome.good and (touched or not self.plan.changes):
                verdict = "failed: the values are not saved" if step == "save" else "was not done"
                if row.outcome is Outcome.NOT_SENT:
                    verdict = verdict.replace("failed", "was not sent")
                elif row.outcome is Outcome.UNKNOWN:
                    verdict = "may not have run"
                self.result.advice.append(f"{row.label} {verdict}. {steps[step].by_hand}")
