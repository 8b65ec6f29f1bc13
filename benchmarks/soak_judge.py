"""Comparing what the tool said with what the simulated drive holds."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from enum import StrEnum
from typing import Any, NamedTuple

from keypad_tui.jobs.apply.result import Result
from keypad_tui.jobs.backup import Backup
from keypad_tui.jobs.journal.outcome import Outcome
from keypad_tui.jobs.plan.plan import Plan
from keypad_tui.links.address import parse_drive
from keypad_tui.project.reading import load_project
from keypad_tui.sim.drive import Refusal, SimulatedDrive

Memories = dict[str, dict[str, int]]

_UNTOUCHED = (Outcome.NOT_SENT, Outcome.REFUSED)
# The simulator's counter for each step that follows the writes.
_COUNTERS = {"save": "saves", "activate": "accepts", "update": "updates"}


class Kind(StrEnum):
    FALSE_REPORT = "false reports"
    WRONG_VALUE = "wrong values"
    STRAY_WRITE = "writes outside the plan"
    NOT_PUT_RIGHT = "failed undos or finishes"
    CRASH = "crashes"


class Finding(NamedTuple):
    kind: Kind
    what: str


def true_words(drive: SimulatedDrive) -> dict[str, int | None]:
    """What a perfect link would read of each setting. None where the drive lacks the code."""
    words: dict[str, int | None] = {}
    for code in drive.profile.backup_codes:
        if (address := drive.profile.parameter(code).address) is not None:
            try:
                words[code] = drive.read_word(address)
            except Refusal:
                words[code] = None
    return words


def judge_words(read: Mapping[str, int], truth: Mapping[str, int | None]) -> Iterator[Finding]:
    for code, word in read.items():
        if truth.get(code, word) != word:
            yield Finding(Kind.WRONG_VALUE, f"{code} was read as {word}, and is {truth[code]}")


def judge_backup(backup: Backup, truth: Mapping[str, int | None]) -> Iterator[Finding]:
    project = load_project(backup.path)
    on_file = project.wanted().words
    yield from judge_words(backup.words, truth)
    yield from judge_words(on_file, truth)
    for code in {*backup.absent, *project.absent}:
        if truth.get(code) is not None:
            yield Finding(Kind.FALSE_REPORT, f"{code} is listed as absent, and is {truth[code]}")
    held = {code for code, word in truth.items() if word is not None}
    missing = held - on_file.keys() - set(backup.unreachable)
    if missing and (backup.complete or project.complete):
        yield Finding(Kind.FALSE_REPORT, f"the backup is called complete without {min(missing)}")


def judge_writes(drive: SimulatedDrive, plan: Plan | None) -> Iterator[Finding]:
    """Each planned word may reach the drive once, and each step once for each pass."""
    allowed: Counter[tuple[int | None, int]] = Counter()
    if plan:
        profile = drive.profile
        for code, word in (plan.later | plan.words).items():
            allowed[profile.parameter(code).address, word] = 1
        for step in plan.steps:
            passes = 2 if plan.later and step != "update" else 1
            for word in (0, 1):
                allowed[profile.parameter(profile.roles[step]).address, word] = passes
    for (address, word), times in (Counter(drive.writes) - allowed).items():
        yield Finding(Kind.STRAY_WRITE, f"{word} went to 0h{address:04X} {times} more than planned")


def judge_running(drive: SimulatedDrive, writes: Iterable[tuple[int, int]]) -> Iterator[Finding]:
    """`writes` reached the drive while its motor ran."""
    for address, _ in writes:
        parameter = drive.profile.by_address.get(address)
        if parameter is None or parameter.code == drive.profile.roles.get("save"):
            continue
        if parameter.stop_only or parameter.code == drive.profile.roles.get("update"):
            yield Finding(Kind.STRAY_WRITE, f"{parameter.code} was sent to a running drive")


def judge_warning(drive: SimulatedDrive, plan: Plan, tried: str) -> Iterator[Finding]:
    unsaved = drive.ram[tried] != drive.stored[tried]
    if plan.save and unsaved and not any(tried in each.message for each in plan.problems):
        yield Finding(Kind.FALSE_REPORT, f"the plan would save the trial value of {tried}, unsaid")


def judge_mark(drive: SimulatedDrive, result: Result, mark: str) -> Iterator[Finding]:
    """A drive must be marked while an apply that stopped has left it with half its values."""
    words = result.plan.words
    taken = [code for code, word in words.items() if drive.ram[code] == word]
    if not result.ok and 0 < len(taken) < len(words) and not mark:
        yield Finding(Kind.FALSE_REPORT, f"the drive holds only {taken}, and is not marked")


def judge_finish(drive: SimulatedDrive, finish: Result, first: Plan) -> Iterator[Finding]:
    """The drive must be as the first plan wanted it, wherever it keeps its settings."""
    if not finish.ok:
        advice = " ".join(finish.advice)
        yield Finding(Kind.NOT_PUT_RIGHT, f"the finish says: {finish.summary} {advice}")
    for claim in _values_not_held(drive, first, finish):
        yield Finding(Kind.NOT_PUT_RIGHT, f"after the finish {claim}")


def judge_result(
    drive: SimulatedDrive, result: Result, before: Mapping[str, int], *, lost_power: bool
) -> Iterator[Finding]:
    """`before` is the drive's memory at the start."""
    claims = [
        *_row_false_claims(drive, result, before, lost_power),
        *_step_false_claims(drive, result),
    ]
    if result.ok:
        claims += _success_false_claims(drive, result)
    moved = {code for code in drive.profile.settings if drive.ram[code] != before[code]}
    if lost_power:
        # Becoming a PROFIBUS master changes these in RAM, and a power cut takes that back.
        moved -= drive.by_role(status_count=0, control_count=0).keys() - result.plan.words.keys()
    if moved and not result.changed:
        claims.append("nothing is said to have changed")
    return (Finding(Kind.FALSE_REPORT, claim) for claim in claims)


def judge_undo(drive: SimulatedDrive, undo: Result, before: Memories) -> Iterator[Finding]:
    """Every setting must be as it was before the apply, wherever the drive keeps it."""
    if not undo.ok:
        yield Finding(Kind.NOT_PUT_RIGHT, f"the undo says: {undo.summary} {' '.join(undo.advice)}")
    for where, memory in memories(drive).items():
        for code in sorted(memory.keys() & drive.profile.settings):
            # Becoming a PROFIBUS master changes COM-30 and COM-50 in RAM, and a save keeps that.
            if memory[code] not in (was := before[where][code], before["in RAM"][code]):
                yield Finding(
                    Kind.NOT_PUT_RIGHT, f"{code} is left {memory[code]} {where}, not {was}"
                )


def memories(drive: SimulatedDrive) -> Memories:
    """A copy of each place in which the drive keeps its settings."""
    return {
        "in RAM": dict(drive.ram),
        "in force": dict(getattr(drive, "in_force", drive.ram)),
        "stored": dict(drive.stored),
        "in the card": {code: drive.active[code] for code in drive.card_codes()},
    }


def _row_false_claims(
    drive: SimulatedDrive, result: Result, before: Mapping[str, int], lost_power: bool
) -> Iterator[str]:
    steps = {row.key: row.outcome for row in result.rows if not row.change}
    # "Done" means read back. A later power cut is excused only if the report says that the drive
    # could not be read again.
    excused = lost_power and Outcome.UNKNOWN in (steps.get("verify"), steps.get("reconnect"))
    for row in result.writes:
        assert row.change
        code, new = row.key, row.change.new
        ram, stored = drive.ram[code], drive.stored[code]
        saving = "save" if code in result.plan.words else "save again"
        if row.outcome is Outcome.DONE:
            if (row.change.parameter.address, new) not in drive.writes:
                yield f"{code} is called done, and never reached the drive"
            elif ram != new and not excused:
                yield f"{code} is called done as {new}, and is {ram}"
            elif stored != new and steps.get(saving) is Outcome.ACKNOWLEDGED and not excused:
                yield f"{code} is called saved as {new}, and is stored as {stored}"
        elif row.outcome in _UNTOUCHED and {ram, stored} != {before[code]}:
            yield f"{code} is called {row.outcome}, and went from {before[code]} to {ram}"


def _step_false_claims(drive: Any, result: Result) -> Iterator[str]:
    for step, counter in _COUNTERS.items():
        outcomes = [row.outcome for row in result.rows if row.key.removesuffix(" again") == step]
        surely = sum(outcome.good for outcome in outcomes)
        ran = getattr(drive, counter, 0)
        if not surely <= ran <= surely + outcomes.count(Outcome.UNKNOWN):
            yield f"{step} is called {', '.join(outcomes) or 'unplanned'}, and ran {ran} times"


def _values_not_held(drive: SimulatedDrive, plan: Plan, result: Result) -> Iterator[str]:
    skipped = {each.code for each in result.skipped}
    due = {where: held for where, held in memories(drive).items() if plan.save or where != "stored"}
    for code, word in (plan.later | plan.words).items():
        for where, memory in due.items():
            if code not in skipped and memory.get(code, word) != word:
                yield f"{code} is {memory[code]} {where}, not {word}"


def _success_false_claims(drive: SimulatedDrive, result: Result) -> Iterator[str]:
    plan = result.plan
    for claim in _values_not_held(drive, plan, result):
        yield f"success is reported, and {claim}"
    if plan.new_address and (setting := drive.profile.parameter(plan.link_codes[0]).link):
        old, said = parse_drive(plan.target), parse_drive(result.link)
        for option, value in drive.answers_as(setting.port).items():
            moved = plan.new_address.option(option) != old.option(option)
            if moved and said.option(option) != value:
                yield f"the drive is said to be at {result.link}, and has {option} {value}"
