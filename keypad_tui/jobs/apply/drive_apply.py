"""One apply on a live drive: recheck, journal, write and read back, save, update, verify."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from keypad_tui.jobs.apply.advice import left_to_do
from keypad_tui.jobs.apply.follow import (
    await_card_settings,
    await_restart,
    find_at_once,
    followed_address,
    refuse_taken_address,
)
from keypad_tui.jobs.apply.journal_writer import Journal, JournalError
from keypad_tui.jobs.apply.keypad_wait import KeypadWait, await_keypad, keypad_prompt
from keypad_tui.jobs.apply.read_back import (
    Verdict,
    did_not_hold,
    first_verdict,
    later_verdict,
    read_until_new,
    still_readable,
)
from keypad_tui.jobs.apply.result import Result, Row, unstarted, write_row
from keypad_tui.jobs.apply.side_effects import (
    describe_moved,
    moved_by_the_drive,
    read_others,
    to_write_back,
)
from keypad_tui.jobs.apply.stale import rechecked, refuse_other_drive
from keypad_tui.jobs.journal.outcome import Outcome
from keypad_tui.jobs.plan.plan import Change, Plan
from keypad_tui.jobs.target.connection import Connection
from keypad_tui.model.codes import listing
from keypad_tui.model.errors import (
    Declined,
    KeypadError,
    LinkError,
    PartlyWritten,
    Refused,
    WrongDrive,
)
from keypad_tui.model.profile.card_objects import PDO_ON, paused_state
from keypad_tui.model.profile.parameter import Port
from keypad_tui.model.values.link_settings import link_options
from keypad_tui.model.values.ordering import write_order

_MOST_PASSES = 3


class _StopWriting(Exception):
    """The rest of the rows stay unsent."""


class DriveApply:
    def __init__(
        self,
        connection: Connection,
        plan: Plan,
        on_row: Callable[[Row], None],
        cancelled: Callable[[], bool],
        wait: KeypadWait,
    ) -> None:
        self.connection = connection
        self.plan = plan
        self.profile = connection.profile
        self.on_row = on_row
        self.cancelled = cancelled
        self.wait = wait
        self._waited = False
        self._others: dict[str, int] = {}  # what a side effect may change, until it is compared
        self._later = dict(plan.later)
        self._sent: list[Row] = []  # the writes that the drive may have taken
        self._checked_at: object = None  # the error counters when those were last seen to hold
        self._all_seen = False  # nothing has been sent since then
        self._link_lost = False

    def run(self) -> Result:
        reviewed = self.plan
        refuse_other_drive(self.connection, reviewed)
        refuse_taken_address(self.connection, reviewed)
        self._others = read_others(self.connection, reviewed, self._decline_if_cancelled)
        plan = rechecked(self.connection, reviewed)
        self.plan = replace(plan, before=plan.before.changed(self._others))
        self.result = replace(unstarted(self.plan), plan=reviewed)
        if plan.update and plan.new_address and self.connection.drive.port is Port.CARD:
            self.result.awaited_link = str(plan.new_address)
        self.journal = Journal(self.connection, self.plan)
        self.result.journal_id = self.journal.id
        self._checked_at = self.connection.error_counters
        for stage in (self._carry_out, self._verify_after_stop, self._compare_after_stop):
            try:
                stage()
            except _StopWriting:
                pass
            except KeypadError as error:
                self.result.advice.append(str(error))
        self.result.link = self.connection.label
        self.result.advice += left_to_do(self.result)
        with suppress(JournalError):
            self.journal.finish(self.result)
        return self.result

    def _decline_if_cancelled(self, _done: int, _total: int) -> None:
        if self.cancelled():
            raise Declined("Stopped on request. Nothing was written.")

    def _carry_out(self) -> None:
        after_restart = []
        for row in self.result.writes:
            if self.plan.update and row.key in self.profile.card_objects:
                after_restart.append(row)  # which would clear them
            else:
                self._write(row)
        self._record_side_effects()
        self._finish(after_restart)

    def _record_side_effects(self) -> None:
        try:
            moved = moved_by_the_drive(self.connection, self.plan, self._others, self._let_stop_out)
        except LinkError:
            self._checked_at = None  # the next step looks into it
            return
        self._later |= to_write_back(self.plan, moved)
        self._report_moved(moved)

    def _compare_after_stop(self) -> None:
        """An apply that stops half way has had its side effects all the same."""
        taken = [row.change for row in self._sent if row.change and row.outcome is Outcome.DONE]
        if self._others and not self._link_lost and any(c.parameter.sets_others for c in taken):
            done = replace(self.plan, changes=taken, later={})
            # The values that were not written yet may have moved too.
            codes = {*self._others, *self.plan.words, *self.plan.later} & done.before.words.keys()
            codes -= {row.key for row in self._sent}
            self._report_moved(moved_by_the_drive(self.connection, done, codes, self._let_stop_out))

    def _let_stop_out(self, _done: int, _total: int) -> None:
        """Asking lets the screen send STOP. The read goes on, since an undo needs its record."""
        self.cancelled()

    def _report_moved(self, moved: list[Change]) -> None:
        if moved:
            self.result.advice.append(describe_moved(self.plan, moved))
            self.journal.add_changes(moved)
            for change in moved:
                row = Row(change.code, change.parameter.label, change, Outcome.DONE)
                self.journal.outcome(replace(row, detail="by the drive itself"))
        if self._others:
            self.journal.side_effects_recorded()
            self._others = {}

    def _pdo_to_pause(self, change: Change) -> dict[str, int]:
        """The state of a PDO that is on now, and that the link switches off during this write."""
        address = paused_state(change.parameter.address)
        if address is None or (state := self.profile.by_address.get(address)) is None:
            return {}
        words = self.connection.read([state.code]).words
        return {code: word for code, word in words.items() if word & PDO_ON}

    def _write_word(self, change: Change, paused: dict[str, int]) -> None:
        """The journal knows of the pause first, since the program may be killed in it."""
        if not paused:
            self.connection.drive.write(change.code, change.new)
            return
        self.journal.paused(paused)
        try:
            self.connection.drive.write(change.code, change.new)
        except PartlyWritten:
            self.result.advice += [
                f"{self.profile.parameter(code).label} may be left Off, and the PLC and the drive "
                "then exchange nothing in that PDO. Finishing or undoing switches it on again."
                for code in paused
            ]
            raise
        except (Refused, LinkError):
            self.journal.paused({})
            raise
        self.journal.paused({})

    def _verify_after_stop(self) -> None:
        """What stopped the apply may also have undone the rows before it."""
        seen = self._all_seen and self.connection.error_counters == self._checked_at
        if not (self._link_lost or seen):
            self._verify(None)

    def _verify_after_link_error(self) -> None:
        """Silence may have been a power cut, and a new connection may end at another drive."""
        if self.connection.error_counters != self._checked_at:
            self._verify(None)

    def _prepare(self, row: Row, *, stop_only: bool) -> None:
        """The motor may have started since the plan was made, so that is the last thing read."""
        for _ in range(_MOST_PASSES):
            self._verify_after_link_error()
            if not stop_only:
                return
            status = self.connection.drive.status()
            if status and status.running:
                self._end(row, Outcome.NOT_SENT, "the motor has started, and this needs it stopped")
                self.result.advice.append(
                    f"The motor started during the apply, so {row.label} was not sent. "
                    "Stop the motor first."
                )
                raise _StopWriting
            if self.connection.error_counters == self._checked_at:
                return

    def _start(self, row: Row) -> None:
        # To stop waiting for the keypad is not to do without the last check.
        if self.cancelled() and not (self._waited and row.key == "verify"):
            self.result.advice.append("Stopped on request.")
            raise _StopWriting
        self.journal.sending(row)
        self._all_seen = False
        row.outcome, row.active = Outcome.UNKNOWN, True
        self.on_row(row)

    def _end(self, row: Row, outcome: Outcome, detail: str = "") -> None:
        row.outcome, row.detail, row.active = outcome, detail, False
        self.on_row(row)
        self.journal.outcome(row)

    def _write(self, row: Row) -> None:
        assert row.change
        self._prepare(row, stop_only=row.change.parameter.stop_only)
        paused = self._pdo_to_pause(row.change)
        self._start(row)
        self._end(row, *self._write_and_read_back(row, paused))
        if not row.passable:
            raise _StopWriting

    def _write_and_read_back(self, row: Row, paused: dict[str, int]) -> Verdict:
        change, silence = row.change, None
        assert change
        try:
            self._write_word(change, paused)
        except Refused as refusal:
            return Outcome.REFUSED, str(refusal)
        except PartlyWritten as error:
            return Outcome.UNKNOWN, str(error)
        except LinkError as error:
            silence, self._checked_at = error, None
        self._sent.append(row)
        try:
            if change.code in self.plan.link_codes and not change.parameter.needs_update:
                self._follow_at_once(change.code)
            *earlier, word = read_until_new(
                self.connection, change, self.cancelled, patient=not (silence or row.optional)
            )
        except KeypadError as error:
            cause = error if isinstance(error, WrongDrive) else silence or error
            return Outcome.UNKNOWN, "not read back: " + str(cause)
        if row.optional and word != change.new and len({*earlier, word}) > 2:
            return Outcome.REFUSED, "it changes by itself, as a monitor does"
        buffered = not self.connection.drive.writes_act_at_once
        row.ignored = word == change.old != change.new and not (silence or buffered)
        return first_verdict(self.plan, change, word, answered=not silence, buffered=buffered)

    def _follow_at_once(self, code: str) -> None:
        options = link_options(self.plan.after, [code])
        moved = followed_address(self.connection, options)
        find_at_once(self.connection, moved)
        if options and self.connection.address != moved:
            self.result.advice.append(
                f"The drive still answers at {self.connection.label}. "
                f"Its new {code} may need a power cycle."
            )

    def _finish(self, after_restart: list[Row]) -> None:
        rows = {row.key: row for row in self.result.rows}
        for step, action in self._keeping_steps().items():
            self._step(rows[step], action)
        if self.plan.update:
            self._step(rows["update"], self.connection.drive.comm_update)
            self._reconnect(rows["reconnect"], rows["update"])
        for row in after_restart:
            self._write(row)
        if self.plan.changes:
            self._verify(rows.get("verify"))
        self._write_revealed()

    def _keeping_steps(self) -> dict[str, Callable[[], None]]:
        drive = self.connection.drive
        actions = {"save": drive.save, "activate": drive.activate}
        return {step: actions[step] for step in self.plan.steps if step in actions}

    def _step(self, row: Row, action: Callable[[], None]) -> None:
        self._prepare(row, stop_only=row.key == "update")
        self._start(row)
        try:
            action()
        except Refused as refusal:
            self._end(row, Outcome.REFUSED, str(refusal))
        except LinkError as error:
            self._checked_at = None
            self._end(row, Outcome.UNKNOWN, "no acknowledgement: " + str(error))
        else:
            self._end(row, Outcome.ACKNOWLEDGED)

    def _reconnect(self, row: Row, update: Row) -> None:
        new = self.plan.new_address if self.result.awaited_link else None
        refused, restarted = update.outcome is Outcome.REFUSED, False
        try:
            if not refused:
                self._start(row)
                restarted = await_restart(self.connection, new, self.cancelled)
                self.connection.drive.status()
                await_card_settings(self.connection, self._card_settings(), self.cancelled)
            if new and self.connection.address != new:
                self._wait_for_keypad(row)
        except JournalError:
            raise
        except KeypadError as error:
            self._link_lost = True
            self._end(row, Outcome.UNKNOWN, str(error))
            raise _StopWriting from None
        answers = f"the drive answers at {self.connection.label}"
        if new and self.connection.address == new:
            if self._waited:
                self._end(update, Outcome.DONE, "on the keypad, as the new address proves")
            elif update.outcome is Outcome.UNKNOWN:
                self._end(update, Outcome.DONE, "its reply was lost, but the new address proves it")
            self._end(row, Outcome.DONE, answers)
        elif refused:
            return
        elif new:
            self._end(row, Outcome.REFUSED, f"only the old address answers, not {new}")
        elif restarted:
            self._end(row, Outcome.DONE, answers)
        else:
            row.unchecked = True
            detail = "this link cannot show that the card took its settings"
            self._end(row, Outcome.ACKNOWLEDGED, detail)

    def _wait_for_keypad(self, row: Row) -> None:
        if not self.wait.seconds or self.cancelled():
            return
        self._waited, self._all_seen = True, False
        self.on_row(replace(row, active=True, prompt=keypad_prompt(self.plan, self.wait)))
        try:
            await_keypad(self.connection, self.plan, self.wait, self.cancelled)
        finally:
            self.on_row(replace(row, active=True))

    def _card_settings(self) -> list[str]:
        """Those that were written, and that Comm Update should leave readable."""
        after = self.plan.after
        written = (write.change.parameter for write in self._sent if write.change)
        return [each.code for each in written if each.needs_update and after.shown(each)]

    def _verify(self, row: Row | None) -> None:
        """Read everything once more: a later write, a restart or a power cut may have undone it."""
        if row:
            self._start(row)
        try:
            now = still_readable(self.plan, self._sent, self._read_sent())
        except KeypadError as error:
            self._link_lost = True
            if row or any(write.outcome is Outcome.DONE for write in self._sent):
                planned = (each for each in self.result.rows if each.key == "verify")
                unchecked = row or next(planned, None) or self._add(Row("verify", "Verify"))
                self._end(unchecked, Outcome.UNKNOWN, str(error))
            raise _StopWriting from None
        lost = did_not_hold(self._sent, now)
        for write in self._sent:
            if verdict := later_verdict(self.plan, write, now.get(write.key), any_lost=bool(lost)):
                self._end(write, *verdict)
        unread = [code for code in self._card_settings() if code not in now]
        if row and unread and not lost:
            self._end(row, Outcome.UNKNOWN, f"the drive no longer gives {listing(unread)}")
        elif row:
            detail = f"{listing(lost)} did not hold" if lost else f"{len(now)} read back again"
            self._end(row, Outcome.REFUSED if lost else Outcome.DONE, detail)
        if lost:
            self.result.advice.append(
                f"{listing(lost)} did not keep the new value. The drive may have lost power, or "
                "another drive or controller may be on this link."
            )
            raise _StopWriting

    def _read_sent(self) -> dict[str, int]:
        """A link error in the middle of a pass may have undone what was read before it."""
        for _ in range(_MOST_PASSES):
            self._checked_at = self.connection.error_counters
            now = self.connection.read(write.key for write in self._sent).words
            if self.connection.error_counters == self._checked_at:
                break
        self._checked_at, self._all_seen = self.connection.error_counters, True
        return now

    def _add(self, row: Row) -> Row:
        self.result.rows.append(row)
        return row

    def _write_revealed(self) -> None:
        waiting = dict(self._later)
        state = self.plan.after
        written: list[Row] = []
        while waiting:
            try:
                found = self.connection.read(waiting).words
            except KeypadError as error:
                self._all_seen = False
                self._end(self._add(Row("revealed", "Revealed codes")), Outcome.UNKNOWN, str(error))
                raise _StopWriting from None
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
        if written:
            storable = any(row.key not in self.profile.card_objects for row in written)
            for step, action in self._keeping_steps().items() if storable else ():
                label = f"{self.profile.steps[step].label} again"
                self._step(self._add(Row(f"{step} again", label)), action)
            self._verify(None)
        if any(row.change and row.change.parameter.needs_update for row in written):
            self._add(Row("update", self.profile.steps["update"].label, detail="it runs only once"))
