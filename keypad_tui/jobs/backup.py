"""The whole drive as a project."""

from collections.abc import Mapping
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from keypad_tui.drives.reading import Progress, Reading
from keypad_tui.jobs.target.connection import Connection
from keypad_tui.model.codes import compact, counted, listing
from keypad_tui.model.errors import Exit, LinkError, Unread
from keypad_tui.model.problems import errors_in
from keypad_tui.model.profile.card_objects import OFF_THIS_LINK
from keypad_tui.model.values.display import bare_text
from keypad_tui.model.values.edits import Edit, Wanted
from keypad_tui.model.values.parsing import parse_value
from keypad_tui.model.values.state import State
from keypad_tui.model.values.tuning import missing_tuning
from keypad_tui.model.values.validation import validate
from keypad_tui.project.files import refuse_existing, write_atomically
from keypad_tui.project.rendering import Field, render_project


class Backup(NamedTuple):
    path: Path
    words: Mapping[str, int]
    absent: list[str]
    unreachable: list[str]
    unread: list[str]  # the link failed before these
    note: str
    parameters: int  # how many of the words the profile names

    @property
    def complete(self) -> bool:
        return not self.unread

    @property
    def exit_code(self) -> Exit:
        return Exit.OK if self.complete else Exit.INCOMPLETE

    @property
    def summary(self) -> str:
        return f"Saved {counted(self.parameters, 'parameter')} to {self.path}."

    @property
    def remarks(self) -> list[str]:
        """What the file lacks."""
        gaps = (("Not reachable", self.unreachable), ("Not read", self.unread))
        lines = [f"{label}: {listing(codes)}." for label, codes in gaps if codes]
        return [*lines, self.note] if self.note else lines

    def as_json(self) -> dict[str, object]:
        return {
            "file": str(self.path),
            "complete": self.complete,
            "words": len(self.words),
            "absent": self.absent,
            "unreachable": self.unreachable,
            "unread": self.unread,
            "note": self.note,
        }


def back_up(
    connection: Connection,
    path: Path,
    *,
    name: str = "",
    replace: bool = False,
    progress: Progress | None = None,
) -> Backup:
    if not replace:
        refuse_existing(path)
    profile, drive = connection.profile, connection.drive
    reading, notes = Reading(), []
    # These are no part of the drive, so a backup that cannot get them is still whole.
    in_card = profile.card_objects if drive.link.reaches_objects else []
    try:
        drive.read(profile.backup_codes, progress, into=reading)
        try:
            drive.read(in_card, into=reading)
        except Unread as error:
            notes.append(str(error))
            in_card = []
    except LinkError as error:
        # Half a backup is better than none, but not than the whole one that it would replace.
        if not reading.words or path.exists():
            raise
        notes.append("Incomplete: " + str(error))
    if not drive.backup_is_whole:
        notes.append("This holds the profile's parameters only, which are not the whole drive.")
    notes += [f"Left out, as {reason}." for reason in dict.fromkeys(reading.unreachable.values())]
    if ours := connection.set_by_connecting:
        notes.append(f"{listing(ours)} hold what this connection set. Check them over RS-485.")
    if profile.card_objects and not drive.link.reaches_objects:
        notes.append(f"The CAN group is not reachable, as {OFF_THIS_LINK}.")
    seen = {*reading.words, *reading.absent, *reading.unreachable}
    unread = [code for code in (*profile.backup_codes, *in_card) if code not in seen]
    if not unread:
        notes += [each.message for each in missing_tuning(connection.state(reading.words))]
    backup = Backup(
        path,
        reading.words,
        profile.in_keypad_order(reading.absent),
        list(reading.unreachable),
        unread,
        " ".join(notes),
        sum(code in profile.parameters for code in reading.words),
    )
    if not replace:
        refuse_existing(path)
    write_atomically(path, _render(connection, backup, name or path.stem).encode())
    return backup


def _render(connection: Connection, backup: Backup, name: str) -> str:
    profile, drive = connection.profile, connection.drive
    state = connection.state(backup.words)
    version = drive.firmware() if backup.complete else drive.identity.firmware
    head = {"name": name, "link": connection.label, "size": drive.identity.size}
    facts = {}
    for key in ("firmware", "card_version"):
        if (code := profile.roles.get(key)) and (word := connection.facts.get(code)):
            if key == "firmware" and version != drive.identity.firmware:
                word = parse_value(state, profile.parameters[code], version)
            facts[code] = word
            head[key] = bare_text(state, profile.parameters[code], word)
    table: dict[str, Field] = {
        "taken": datetime.now(UTC).isoformat(timespec="seconds"),
        "complete": backup.complete,
        "note": backup.note,
        "absent": compact(backup.absent),
        "unreachable": compact(backup.unreachable),
        "unread": compact(backup.unread),
    }
    raw = _kept_raw(State(profile, facts, assume_defaults=True), backup.words)
    return render_project(state, head, profile.in_keypad_order(backup.words), raw, table)


def _kept_raw(blank: State, words: Mapping[str, int]) -> set[str]:
    """The codes for [raw]: those that the profile lacks, or whose value it would refuse."""
    profile = blank.profile
    raw = {code for code in words if code not in profile.parameters}
    named = [profile.parameters[code] for code in words if code not in raw]
    # Without its scale, a value cannot be written as a number that reads back the same.
    raw |= {p.code for p in named if p.scales and any(s not in words for s in p.scale_codes)}
    judged = {p.code: words[p.code] for p in named}
    edits = {code: Edit(code, words[code], code in raw, file="the backup") for code in judged}
    for problem in errors_in(validate(blank, Wanted(judged, edits), warn=False)):
        compound = profile.compound_of(problem.code)
        for each in profile.compounds.values() if compound else ():
            raw.update(code for code in each.codes if code in words)
        raw.add(problem.code)
    return raw
