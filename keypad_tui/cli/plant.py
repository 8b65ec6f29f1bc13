"""A command on a folder: each drive's result as it comes, a summary table, and one exit code."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple, TypeVar

from keypad_tui.cli.console import Console, aligned
from keypad_tui.cli.review import stop_request
from keypad_tui.cli.session import Session
from keypad_tui.jobs.connection import OpenOptions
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
from keypad_tui.model.errors import Declined, Exit, KeypadError, StalePlan, WrongDrive
from keypad_tui.model.problems import Invalid

T = TypeVar("T")

_FAILURES = {Exit.BAD_INPUT: "bad file", Exit.NO_LINK: "no link", Exit.INCOMPLETE: "refused"}
_NAMED_FAILURES = {Declined: "not done", StalePlan: "stale plan", WrongDrive: "wrong drive"}


class Entry(NamedTuple):
    """What a command has to say about one drive."""

    exit_code: Exit
    summary: str  # a few words for the table
    document: Mapping[str, object]  # what the command gives as JSON for a single drive
    lines: Sequence[str] = ()  # the details, shown under the drive's name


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
        entry = failure(visit.error) if visit.error else describe(visit.value)  # type: ignore[arg-type]  # set where there is no error
        entries[visit.member] = entry
        show_entry(console, visit.member, entry)
    return entries


def failure(error: KeypadError) -> Entry:
    problems = error.problems if isinstance(error, Invalid) else []
    return Entry(
        error.exit_code,
        _NAMED_FAILURES.get(type(error)) or _FAILURES.get(error.exit_code, "failed"),
        {"error": str(error), "problems": [problem.as_json() for problem in problems]},
        str(error).splitlines(),
    )


def heading(member: Member) -> str:
    return f"{member.name} ({member.path.name})"


def show_entry(console: Console, member: Member, entry: Entry) -> None:
    if entry.lines:
        console.show(heading(member), "red" if entry.exit_code > Exit.DIFFERENT else None)
        for line in entry.lines:
            console.show(f"  {line}")
        console.show()


def summarise(
    console: Console, plant: Plant, entries: Mapping[Member, Entry], **more: object
) -> Exit:
    """End the run. `more` goes into the JSON document."""
    ordered = [(member, entries[member]) for member in plant.members]
    changed = any(entry.document.get("changed") for entry in entries.values())
    code = combined_exit((entry.exit_code for entry in entries.values()), changed=changed)
    rows = [(m.path.name, m.name, entry.summary, m.link or "-") for m, entry in ordered]
    for line in aligned([("File", "Drive", "Result", "Link"), *rows]):
        console.show(line)
    good = sum(not entry.exit_code for entry in entries.values())
    console.show(f"{good} of {len(entries)} drive(s) in order.", "red" if code else "green")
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
