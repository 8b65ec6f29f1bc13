"""A command on a folder: each drive's result as it comes, a summary table, and one exit code."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import TypeVar

from keypad_tui.cli.console import Console, aligned
from keypad_tui.cli.session import Session
from keypad_tui.cli.signals import stop_request
from keypad_tui.jobs.plant import (
    Member,
    Plant,
    Stopped,
    Visit,
    ask_consent,
    combined_exit,
    each_drive,
    load_plant,
)
from keypad_tui.jobs.plant.entries import Entry, heading, tally, visited
from keypad_tui.jobs.target.connection import OpenOptions
from keypad_tui.model.errors import Exit

T = TypeVar("T")


def run_on_folder(
    session: Session,
    folder: Path,
    work: Callable[[Member, OpenOptions, Stopped], T],
    describe: Callable[[T], Entry],
) -> Exit:
    """`work` runs in other threads, and must not print. `member.connect(options)` opens a drive."""
    plant = load_plant(folder)
    options = ask_consent(plant.members, session.options)
    with stop_request() as stop:
        visits = each_drive(plant.members, lambda m: work(m, options, stop.is_set), stop.is_set)
        entries = collect(session.console, visits, describe)
    return summarise(session.console, plant, entries)


def collect(
    console: Console, visits: Iterable[Visit[T]], describe: Callable[[T], Entry]
) -> dict[Member, Entry]:
    entries = {}
    for visit in visits:
        entry = entries[visit.member] = visited(visit, describe)
        show_entry(console, visit.member, entry)
    return entries


def show_entry(console: Console, member: Member, entry: Entry) -> None:
    if lines := [*aligned(entry.table), *entry.lines]:
        console.show(heading(member), "red" if entry.exit_code > Exit.DIFFERENT else None)
        for line in lines:
            console.show(f"  {line}")
        console.show()


def summarise(
    console: Console, plant: Plant, entries: Mapping[Member, Entry], **more: object
) -> Exit:
    """End the run. `more` goes into the JSON document."""
    ordered = [(member, entries[member]) for member in plant.members]
    changed = any(entry.document.get("changed") for entry in entries.values())
    console.changed = changed
    code = combined_exit((entry.exit_code for entry in entries.values()), changed=changed)
    rows = [(m.path.name, m.name, entry.summary, m.link or "-") for m, entry in ordered]
    for line in aligned([("File", "Drive", "Result", "Link"), *rows]):
        console.show(line)
    console.show(tally(entries.values()), "red" if code else "green")
    drives = [
        {
            "file": str(member.path),
            "name": member.name,
            "link": member.link or None,
            "ok": not entry.exit_code,
            "exit_code": entry.exit_code,
            "summary": entry.summary,
            "error": entry.document.get("error"),
            "result": entry.document,
        }
        for member, entry in ordered
    ]
    head = {"folder": str(plant.folder), "ok": not code, "changed": changed, "exit_code": code}
    console.document({**head, **more, "drives": drives})
    return code
