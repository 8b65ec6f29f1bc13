"""One run of the fault campaign: a fresh drive, a random job, and faults at random points."""

import random
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from benchmarks import soak_judge as judge
from benchmarks.soak_faults import FaultInjector
from benchmarks.soak_judge import Finding, Kind
from keypad_tui.jobs.apply.apply import apply_plan
from keypad_tui.jobs.apply.result import Result
from keypad_tui.jobs.backup import back_up
from keypad_tui.jobs.journal.entries import entry_path
from keypad_tui.jobs.journal.marks import clear_mark
from keypad_tui.jobs.pending import pending_work, plan_finish
from keypad_tui.jobs.plan.plan import Plan
from keypad_tui.jobs.plan.planning import PlanOptions, make_plan
from keypad_tui.jobs.plan.unfinished import unfinished_notices
from keypad_tui.jobs.target.connection import Connection, OpenOptions, connect
from keypad_tui.jobs.undo import plan_undo
from keypad_tui.links.address import SCHEMES, parse_drive
from keypad_tui.model.errors import KeypadError, StalePlan
from keypad_tui.model.profile.parameter import Kind as ValueKind
from keypad_tui.model.profile.parameter import Parameter, Port
from keypad_tui.model.values.edits import Edit
from keypad_tui.sim.drive import SimulatedDrive, simulate
from keypad_tui.sim.servers import Place, Server, serve

_BACKUP_SHARE = 0.12
_SAVE_SHARE = 0.8
_TRIAL_SHARE = 0.1
_FINISH_SHARE = 0.5  # of the applies that are left unfinished; the others are undone
_GOOD_TIMEOUT = 2.0  # long, so that a busy computer is not taken for a bad line
_REPLANS = 3


class Wire(NamedTuple):
    scheme: str
    model: str
    card: str
    address_code: str = ""  # the setting that moves the drive on this link
    options: str = ""  # further DRIVE options

    def __str__(self) -> str:
        return f"{self.scheme} {self.model} {self.card} {self.options}".strip()


@dataclass
class Run:
    wire: Wire
    seed: int
    number: int
    timeout: float
    job: str = "apply"
    ending: str = "stopped"  # or complete, or incomplete
    struck: int = 0
    undone: bool = False
    finished: bool = False
    kinds: set[str] = field(default_factory=set)  # the faults that were set
    events: list[str] = field(default_factory=list)  # the faults, the frames and the report
    findings: list[Finding] = field(default_factory=list)

    def carry_out(self, folder: Path) -> "Run":
        self.rng = random.Random(f"{self.seed}/{self.number}")
        self.job = "backup" if self.rng.random() < _BACKUP_SHARE else "apply"
        self.plan: Plan | None = None
        self.result: Result | None = None
        self.journal_ids: list[str] = []
        drive = self.drive = self._new_drive()
        self.injector = FaultInjector(drive, self.wire.scheme, self.rng, self.events.append)
        self.injector.set_lasting()
        # Each run has its own loopback addresses, so that a freed port leads to no other drive.
        host = f"127.{1 + self.number // 250 % 250}.{self.number % 250}.2"
        place = Place(host, path=folder / f"port-{self.number}")
        with serve(self.wire.scheme, drive, place=place) as server:
            place = place._replace(port=parse_drive(server.link).port or 0)
            self._note_truth()
            self._attempt(lambda: self._do_job(self._link(server, self.timeout), folder))
            self.injector.end()
        with drive.lock:
            self.findings += self._judge()
        self.struck, self.kinds = drive.faults.struck + self.injector.in_drive, self.injector.kinds
        changed = self.result and self.result.changed
        if changed and (error := self._attempt(lambda: self._put_right(place))):
            self.findings.append(Finding(Kind.NOT_PUT_RIGHT, f"afterwards: {error}"))
        # Every apply looks through the journal, which would slow the later runs down.
        for journal_id in self.journal_ids:
            clear_mark(journal_id)
            entry_path(journal_id).unlink()
        del self.drive, self.injector, self.before, self.truth, self.plan, self.result, self.rng
        return self

    def _link(self, server: Server, timeout: float) -> str:
        link = server.link + ("&" if "?" in server.link else "?")
        link += "listen=0&" if "listen" in SCHEMES[self.wire.scheme].options else ""
        return f"{link}timeout={timeout}&{self.wire.options}"

    def _connect(self, link: str) -> Connection:
        return connect(link, OpenOptions(trace=self.events.append, consent=lambda _: True))

    def _note_truth(self) -> None:
        with self.drive.lock:
            self.before, self.truth = judge.memories(self.drive), judge.true_words(self.drive)

    def _attempt(self, job: Callable[[], None]) -> KeypadError | None:
        try:
            job()
        except KeypadError as error:
            self.events.append(f"error: {error}")
            return error
        except Exception:
            self.findings.append(Finding(Kind.CRASH, traceback.format_exc()))
        return None

    def _put_right(self, place: Place) -> None:
        """Undo or finish the apply over a good line, at the address where the drive is now."""
        drive, result = self.drive, self.result
        assert result
        moved = result.plan.new_address and result.link == str(result.plan.new_address)
        # The power cut may have taken it all back, and the old address with it.
        returned = moved and drive.power_cycles and judge.memories(drive) == self.before
        time.sleep(max(drive.card_back_at - time.monotonic(), 0))
        place = place._replace(host=drive.answers_as(Port.CARD).get("host", place.host))
        with (
            serve(self.wire.scheme, drive, place=place) as server,
            self._connect(self._link(server, _GOOD_TIMEOUT)) as connection,
        ):
            if returned:
                self._expect_nothing_to_undo(connection)
                return
            self.events += unfinished_notices(connection)
            pending = pending_work(connection)
            self.findings += judge.judge_mark(drive, result, pending.mark)
            self.finished = bool(pending.unfinished) and self.rng.random() < _FINISH_SHARE
            self.undone = not self.finished
            self.events.append(f"the apply is {'finished' if self.finished else 'taken back'}")
            if self.finished:
                finish = self._carry_through(connection, lambda: plan_finish(connection))
                self.findings += judge.judge_finish(drive, finish, result.plan)
            else:
                undo = self._carry_through(
                    connection, lambda: plan_undo(connection, unattended=True)
                )
                self.findings += judge.judge_undo(drive, undo, self.before)
            if pending_work(connection).unfinished:
                self.findings.append(Finding(Kind.FALSE_REPORT, "the drive is still marked"))

    def _expect_nothing_to_undo(self, connection: Connection) -> None:
        try:
            plan = plan_undo(connection, unattended=True)
        except KeypadError as error:
            if "holds none of its values" not in str(error):
                self.findings.append(Finding(Kind.FALSE_REPORT, f"undo said: {error}"))
        else:
            undo = self._noted(apply_plan(connection, plan))
            self.findings += judge.judge_undo(self.drive, undo, self.before)

    def _carry_through(self, connection: Connection, make: Callable[[], Plan]) -> Result:
        """As a command does: a write that lagged may show between the plan and the apply."""
        for _ in range(_REPLANS - 1):
            with suppress(StalePlan):
                return self._noted(apply_plan(connection, make()))
        return self._noted(apply_plan(connection, make()))

    def _noted(self, result: Result) -> Result:
        self.events += [f"{row.outcome}: {row.key} {row.detail}" for row in result.rows]
        self.events += result.advice
        if result.journal_id:
            self.journal_ids.append(result.journal_id)
        return result

    def _judge(self) -> Iterator[Finding]:
        # An error in place of a result promises that nothing was written.
        yield from judge.judge_writes(self.drive, self.result and self.result.plan)
        yield from judge.judge_running(self.drive, self.injector.while_running)
        if self.plan:
            yield from judge.judge_words(self.plan.before.words, self.truth)
        if self.result:
            before, lost_power = self.before["in RAM"], self.drive.power_cycles > 0
            yield from judge.judge_result(self.drive, self.result, before, lost_power=lost_power)

    def _new_drive(self) -> SimulatedDrive:
        pick = self.rng.choice
        drive = simulate(
            self.wire.model,
            card=self.wire.card,
            restart=str(self.timeout),
            unused=pick(["zero", "zero", "refuse"]),
            hidden=pick(["readable", "absent"]),
            serial=pick(["power-cycle", "at-once"]),
        )
        drive.faults.random.seed(self.rng.random())
        drive.faults.late_seconds = self.timeout * pick([1.2, 1.5, 2.2, 3.5])
        # Values differ from code to code, so that one filed under another address shows.
        drive.preset({each.code: self._any_word(drive, each) for each in _plain_numbers(drive)})
        return drive

    def _any_word(self, drive: SimulatedDrive, parameter: Parameter) -> int:
        low, high = drive.state.limits(parameter)
        return self.rng.randint(low.steps, high.steps) & 0xFFFF

    def _do_job(self, link: str, folder: Path) -> None:
        edits = self._edits()
        early = self.rng.random() < 0.2
        if early:
            self.injector.arm(12)
        with self._connect(link) as connection:
            # Becoming a PROFIBUS master changes some of the card's codes.
            self._note_truth()
            if self.job == "backup":
                self.injector.arm(len(self.truth) // connection.drive.link.max_words)
                backup = back_up(connection, folder / f"backup-{self.number}.toml")
                self.findings += judge.judge_backup(backup, self.truth)
                self.ending = "complete" if backup.complete else "incomplete"
                return
            options = PlanOptions(save=self.rng.random() < _SAVE_SHARE)
            if self.rng.random() < _TRIAL_SHARE and not early:
                self._try_a_value(connection, edits)
            plan = self.plan = make_plan(connection, edits, options)
            self.injector.arm(3 * len(plan.changes) + 2 * len(plan.steps) + 3)
            on_row = self.injector.during(plan, self.timeout)
            result = self.result = self._noted(apply_plan(connection, plan, on_row))
            self.ending = "complete" if result.ok else "incomplete"

    def _try_a_value(self, connection: Connection, edits: list[Edit]) -> None:
        """Leave a value unsaved, and see that a plan which saves names it. Then take it out."""
        drive, taken = self.drive, {edit.name for edit in edits}
        plain = [p for p in _plain_numbers(drive) if drive.state.shown(p) and p.code not in taken]
        parameter = self.rng.choice(plain)
        code, old = parameter.code, drive.ram[parameter.code]
        trial = [Edit(code, self._any_word(drive, parameter), raw=True)]
        self.injector.kinds.add("trial value")
        try:
            self._noted(
                apply_plan(connection, make_plan(connection, trial, PlanOptions(save=False)))
            )
            self.findings += judge.judge_warning(drive, make_plan(connection, edits), code)
        finally:
            drive.preset({code: old})
            drive.writes.clear()
            vars(drive)["accepts"] = 0

    def _edits(self) -> list[Edit]:
        drive, rng = self.drive, self.rng
        plain = [each for each in _plain_numbers(drive) if drive.state.shown(each)]
        words = {p.code: self._any_word(drive, p) for p in rng.sample(plain, rng.randint(1, 8))}
        if rng.random() < 0.3:
            words |= self._hidden_code_and_its_switch()
        card_codes = [
            code
            for code in drive.card_codes()
            if drive.profile.parameter(code).kind is ValueKind.ADDRESS
            and self.truth.get(code) is not None
        ]
        if card_codes and rng.random() < 0.3:
            words[rng.choice(card_codes)] = 0x0005
        if self.wire.address_code and rng.random() < 0.25:
            words[self.wire.address_code] = rng.randint(10, 30)
        return [Edit(code, word, raw=True) for code, word in words.items()]

    def _hidden_code_and_its_switch(self) -> dict[str, int]:
        state, profile = self.drive.state, self.drive.profile
        hidden = [each for each in _plain_numbers(self.drive) if not state.shown(each)]
        for parameter in self.rng.sample(hidden, min(len(hidden), 5)):
            for switch in map(profile.parameter, parameter.shown_when.codes):
                for word in switch.choices if self.truth.get(switch.code) is not None else ():
                    if state.changed({switch.code: word}).shown(parameter):
                        value = self._any_word(self.drive, parameter)
                        return {switch.code: word, parameter.code: value}
        return {}


def _plain_numbers(drive: SimulatedDrive) -> list[Parameter]:
    """Settings that take any number in their range, and that move nothing else."""
    profile = drive.profile
    roles = set(profile.roles.values())
    return [
        each
        for each in map(profile.parameter, profile.settings)
        if each.kind is ValueKind.NUMBER
        and each.address is not None
        and not each.code.startswith("COM-")  # a card may reset these when a master arrives
        and not (each.hidden or each.link or each.needs_update or each.code in roles)
        and not (each.bound_codes or each.scales or profile.dependents_of(each.code))
    ]
