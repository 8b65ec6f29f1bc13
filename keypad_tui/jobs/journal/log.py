"""The journal as people and scripts read it."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from keypad_tui.jobs.journal.entries import JournalEntry, entries, find_entry
from keypad_tui.jobs.journal.marks import is_marked, is_running, note_settled
from keypad_tui.jobs.journal.matching import place_of
from keypad_tui.links.address import parse_drive
from keypad_tui.model.errors import BadInput


class Logged(NamedTuple):
    entry: JournalEntry
    status: str  # done, incomplete, interrupted or running
    unfinished: bool
    undone_by: str

    @property
    def status_text(self) -> str:
        remarks = {
            self.status: True,
            "not settled": self.unfinished,
            f"takes back {self.entry.undoes.rpartition('-')[2]}": self.entry.undoes,
            f"taken back by {self.undone_by.rpartition('-')[2]}": self.undone_by,
            "entry damaged": self.entry.damaged,
        }
        return ", ".join(remark for remark, applies in remarks.items() if applies)

    @property
    def drive_text(self) -> str:
        entry = self.entry
        return f"{entry.link} ({' '.join(filter(None, (entry.model, entry.size)))})"

    @property
    def rows(self) -> list[tuple[str, ...]]:
        writes = self.entry.writes.values()
        return [(w.code, w.name, w.old_text, "→", w.new_text, w.outcome) for w in writes]

    @property
    def remarks(self) -> list[str]:
        """What stands under the rows."""
        steps = ", ".join(f"{step}: {end}" for step, end in self.entry.steps.items())
        moved = self.entry.new_link and f"new address: {self.entry.new_link}"
        paused = [f"{code} may have been left Off" for code in self.entry.paused]
        return list(filter(None, (steps, moved, *paused)))

    def as_json(self) -> dict[str, object]:
        entry = self.entry
        return {
            "id": entry.id,
            "time": entry.time.isoformat(),
            "user": entry.user,
            "link": entry.link,
            "new_link": entry.new_link or None,
            "model": entry.model,
            "size": entry.size,
            "card": entry.card,
            "status": self.status,
            "unfinished": self.unfinished,
            "damaged": entry.damaged,
            "undoes": entry.undoes or None,
            "undone_by": self.undone_by or None,
            "changes": [
                {
                    "code": write.code,
                    "name": write.name,
                    "old_text": write.old_text,
                    "new_text": write.new_text,
                    "old_raw": write.old,
                    "new_raw": write.new,
                    "outcome": write.outcome,
                }
                for write in entry.writes.values()
            ],
            "steps": [{"step": step, "outcome": outcome} for step, outcome in entry.steps.items()],
        }


def read_log(link: str | None, limit: int | None, unreadable: list[str]) -> list[Logged]:
    """The newest applies, oldest first. With `link`, only those that began or ended there."""
    place = place_of(str(parse_drive(link))) if link else None
    found = (
        logged
        for logged in _all_logged(unreadable)
        if not place or place in map(place_of, (logged.entry.link, *logged.entry.links))
    )
    return list(islice(found, limit))[::-1]


def _all_logged(unreadable: list[str]) -> Iterator[Logged]:
    undone_by: dict[str, str] = {}
    for entry in entries(unreadable):
        if entry.undoes and entry.ok and entry.id not in undone_by:
            undone_by[entry.undoes] = entry.id
        running = entry.ok is None and is_running(entry.id)
        status = {True: "done", False: "incomplete", None: "interrupted"}[entry.ok]
        unfinished = is_marked(entry.id) and not running
        yield Logged(
            entry, "running" if running else status, unfinished, undone_by.get(entry.id, "")
        )


def settle(journal_id: str) -> JournalEntry:
    """Record the user's statement that an unfinished apply was dealt with at the drive."""
    entry = find_entry(journal_id)
    if is_running(entry.id):
        raise BadInput(f"The {entry.title} is still running. Wait for its end.")
    note_settled(entry.id)
    return entry
