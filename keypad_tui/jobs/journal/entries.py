"""Reading the journal back, as a crash or a failing disk may have left it."""

import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any, TypeVar

from keypad_tui.jobs.journal.outcome import Outcome
from keypad_tui.model.advice import Advice, Message
from keypad_tui.model.errors import BadInput
from keypad_tui.model.file_errors import explain, file_in_place_of_folder
from keypad_tui.model.folders import state_folder
from keypad_tui.model.limits import JOURNAL_SIZE_LIMIT, parse_json, read_bytes

FORMAT = 1
_NAME = re.compile(r"(\d{8}T\d{6}\.\d{6}-[0-9a-f]+)\.jsonl")
_CODE = re.compile(r"\w{1,8}-\d\d|0h[0-9A-F]{4}", re.ASCII)
_DAMAGE = (ValueError, KeyError, TypeError)
# How the detail of a write starts when it was sent, and the drive was not seen to take it.
_NOT_SEEN = (
    "the drive acknowledged it, but",
    "it got no reply, and",
    "the drive shows",
    "not read back",
)
_T = TypeVar("_T")


class UnreadableEntry(BadInput):
    """One file of the journal is damaged at its start, or is from a later release."""


@dataclass
class Write:
    code: str
    name: str
    old: int
    new: int
    old_text: str
    new_text: str
    # Differs from `old` where an earlier write of the same apply made the drive move this value.
    original: int
    needs_update: bool
    outcome: Outcome = Outcome.NOT_SENT
    may_come_late: bool = False  # it went out, and the drive has not shown the new value


@dataclass
class JournalEntry:
    """One apply."""

    id: str
    time: datetime
    user: str
    link: str
    model: str
    size: str
    card: str
    new_link: str  # where the plan expected the drive afterwards
    simulation: str
    undoes: str
    steps: dict[str, Outcome]
    writes: dict[str, Write] = field(default_factory=dict)
    pending_steps: set[str] = field(default_factory=set)  # what the sent values still wait for
    last_link: str = ""  # where the drive answered at the end
    ok: bool | None = None  # None where the apply never reached its end
    damaged: bool = False
    from_file: bool = False
    later: dict[str, int] = field(default_factory=dict)  # to write once the changes reveal them
    compared: bool = False  # all other settings were read before and after, for side effects
    # The PDOs that it switched off for a write and may have left off, with their old states.
    paused: dict[str, int] = field(default_factory=dict)

    @property
    def short_id(self) -> str:
        return self.id.rpartition("-")[2]

    @property
    def when(self) -> str:
        return f"{self.time:%Y-%m-%d %H:%M:%S}"

    @property
    def title(self) -> str:
        return f"{'undo' if self.undoes else 'apply'} {self.short_id} ({self.when}, by {self.user})"

    @property
    def sent(self) -> list[Write]:
        """The writes that the drive took, or may have taken."""
        return [w for w in self.writes.values() if w.outcome in (Outcome.DONE, Outcome.UNKNOWN)]

    @property
    def links(self) -> list[str]:
        """Where the drive may have been left."""
        return list(filter(None, (self.last_link or self.link, self.new_link)))


def journal_folder() -> Path:
    return state_folder() / "journal"


def entry_path(journal_id: str) -> Path:
    return journal_folder() / f"{journal_id}.jsonl"


def entry_ids() -> list[str]:
    """Newest first."""
    try:
        names = os.listdir(journal_folder())  # noqa: PTH208  # a Path for each of thousands is slow
    except OSError as error:
        folder = journal_folder()
        if isinstance(error, FileNotFoundError) and not file_in_place_of_folder(folder):
            return []
        raise BadInput(
            f"Cannot read the journal in {folder}: {explain(error, folder)} "
            "KEYPAD_HOME can name another folder."
        ) from None
    return sorted((match[1] for name in names if (match := _NAME.fullmatch(name))), reverse=True)


def entries(unreadable: list[str]) -> Iterator[JournalEntry]:
    """Newest first. Each file that is passed over adds a sentence to `unreadable`."""
    for journal_id in entry_ids():
        try:
            if entry := read_entry(journal_id):
                yield entry
        except UnreadableEntry as error:
            unreadable.append(str(error))


def find_entry(given: str) -> JournalEntry:
    """By its whole id, or by the short one that the log shows."""
    found = [each for each in entry_ids() if given in (each, each.rpartition("-")[2])]
    if len(found) > 1:
        raise BadInput(f'"{given}" may be {" or ".join(found)}. Give the whole id.')
    if not (found and (entry := read_entry(found[0]))):
        raise BadInput(
            Message(f'The journal has no entry "{given}". See ', Advice.JOURNAL, " for the ids.")
        )
    return entry


def read_entry(journal_id: str) -> JournalEntry | None:
    """None where not even the first line reached the disk, so that no write went out."""
    path = entry_path(journal_id)
    try:
        *lines, last = read_bytes(path, JOURNAL_SIZE_LIMIT).split(b"\n")
    except FileNotFoundError:
        return None
    except OSError as error:
        raise UnreadableEntry(f"Cannot read {path}: {explain(error, path)}") from None
    # A line is synced before what it announces is sent, so a torn last one announces nothing.
    lines += [last] if _is_whole(last) else []
    if not lines:
        return None
    try:
        entry = _begin(path, parse_json(lines[0]))
    except (*_DAMAGE, OverflowError):
        raise UnreadableEntry(f"{path} is damaged, and cannot be used.") from None
    for line in filter(bytes.strip, lines[1:]):
        try:
            _take_event(entry, parse_json(line))
        except _DAMAGE:
            entry.damaged = True
    for write in entry.writes.values():
        if entry.damaged and write.outcome is Outcome.NOT_SENT:
            write.outcome = Outcome.UNKNOWN
    return entry


def first_links(journal_id: str) -> list[str]:
    """Where an apply began and was to end, without the cost of reading its whole entry."""
    try:
        with entry_path(journal_id).open("rb") as file:
            begin = parse_json(file.readline(JOURNAL_SIZE_LIMIT))
        return [_typed(link, str) for link in (begin["link"], begin.get("new_link")) if link]
    except (OSError, *_DAMAGE):
        return []


def _is_whole(line: bytes) -> bool:
    try:
        return bool(line and parse_json(line))
    except _DAMAGE:
        return False


def _typed(value: object, kind: type[_T]) -> _T:
    if not isinstance(value, kind):
        raise TypeError(value)
    return value


def _word(value: object) -> int:
    if type(value) is not int or not 0 <= value <= 0xFFFF:
        raise ValueError(value)
    return value


def _code(value: str) -> str:
    if not _CODE.fullmatch(value):
        raise ValueError(value)
    return value


def _begin(path: Path, event: Mapping[str, Any]) -> JournalEntry:
    if _typed(event["format"], int) > FORMAT:
        raise UnreadableEntry(f"{path} is from a later keypad-tui. Upgrade to use it.")
    required = ("user", "link", "model", "size", "card")
    optional = ("new_link", "simulation", "undoes")
    entry = JournalEntry(
        id=path.stem,
        time=datetime.fromisoformat(event["time"]).astimezone(),
        steps={_typed(step, str): Outcome.NOT_SENT for step in event["steps"]},
        **{key: _typed(event[key], str) for key in required},  # type: ignore[arg-type]  # all text
        **{key: _typed(event.get(key) or "", str) for key in optional},  # type: ignore[arg-type]
    )
    _add_writes(entry, event)
    entry.from_file = bool(event.get("from_file"))
    for code, word in _typed(event.get("later", {}), dict).items():
        entry.later[_code(code)] = _word(word)
    return entry


def _add_writes(entry: JournalEntry, event: Mapping[str, Any]) -> None:
    for change in event["changes"]:
        code = _code(change["code"])
        entry.writes[code] = Write(
            code,
            _typed(change["name"], str),
            _word(change["old"]),
            _word(change["new"]),
            _typed(change["old_text"], str),
            _typed(change["new_text"], str),
            _word(change.get("original", change["old"])),
            bool(change.get("needs_update")),
        )


def _take_event(entry: JournalEntry, event: Mapping[str, Any]) -> None:
    """Events that a later release adds are passed over."""
    kind = event["event"]
    if kind == "revealed":
        _add_writes(entry, event)
    elif kind == "compared":
        entry.compared = True
    elif kind == "paused":
        entry.paused = {_code(c): _word(w) for c, w in _typed(event["states"], dict).items()}
    elif kind == "end":
        entry.ok, entry.last_link = _typed(event["ok"], bool), _typed(event["link"], str)
    elif kind in ("sending", "outcome"):
        outcome = Outcome(event["outcome"]) if kind == "outcome" else Outcome.UNKNOWN
        key, detail = _typed(event["key"], str), str(event.get("detail"))
        # Older journals call these refused or not sent, but the drive may take them later.
        may_come_late = detail.startswith(_NOT_SEEN)
        _take_outcome(entry, key, Outcome.UNKNOWN if may_come_late else outcome)
        if key in entry.writes:
            entry.writes[key].may_come_late = may_come_late


def _take_outcome(entry: JournalEntry, key: str, outcome: Outcome) -> None:
    if write := entry.writes.get(key):
        if write.outcome is Outcome.NOT_SENT and outcome is not Outcome.NOT_SENT:
            entry.pending_steps |= entry.steps.keys() & {"save", "activate"}
            entry.pending_steps |= {"update"} if write.needs_update else set()
        write.outcome = outcome
    elif (step := key.removesuffix(" again")) in entry.steps:
        entry.steps[step] = outcome
        if outcome.good:
            entry.pending_steps.discard(step)
    elif key == "reconnect" and outcome is Outcome.REFUSED:
        entry.pending_steps.add("update")  # the card is still at its old address
