"""What a report holds, whatever its format."""

from collections.abc import Callable
from datetime import datetime
from typing import NamedTuple

from keypad_tui.drives.reading import Progress, Reading
from keypad_tui.jobs.doctor.examine import examine, read_settings, settings_state
from keypad_tui.jobs.doctor.finding import Diagnosis
from keypad_tui.jobs.report.changes import Changed, changed_settings
from keypad_tui.jobs.report.keypad_sheet import KeypadSheet, keypad_sheet
from keypad_tui.jobs.report.plc_sheet import PlcSheet, plc_sheet
from keypad_tui.jobs.target.connection import Connection
from keypad_tui.jobs.target.info import read_info
from keypad_tui.jobs.target.target import ProjectTarget, Target
from keypad_tui.model.codes import counted, listing
from keypad_tui.model.problems import Invalid, errors_in
from keypad_tui.model.values.display import bare_text
from keypad_tui.model.values.state import State


class Report(NamedTuple):
    name: str
    made: datetime
    identity: dict[str, str]
    changed: list[Changed]
    remarks: list[str]  # what the list of changes cannot tell
    diagnosis: Diagnosis
    plc: PlcSheet
    keypad: KeypadSheet

    @property
    def summary(self) -> str:
        return f"{self.diagnosis.summary}; {counted(len(self.keypad.steps), 'keypad step')}."

    def as_json(self) -> dict[str, object]:
        diagnosis = self.diagnosis.as_json()
        return {
            "name": self.name,
            "made": self.made.isoformat(timespec="seconds"),
            **{key: diagnosis[key] for key in ("target", "model", "card", "findings", "notes")},
            "identity": self.identity,
            "changed_parameters": [each._asdict() for each in self.changed],
            "remarks": self.remarks,
            "plc_facts": [fact._asdict() for fact in self.plc.facts],
            "plc_messages": [
                {**message._asdict(), "words": [word._asdict() for word in message.words]}
                for message in self.plc.messages
            ],
            "keypad_steps": [step._asdict() for step in self.keypad.steps],
            "keypad_left_out": self.keypad.left_out,
        }


def make_report(
    target: Target,
    *,
    name: str = "",
    sample: bool = True,
    progress: Progress | None = None,
    between_samples: Callable[[], None] = lambda: None,
) -> Report:
    """Only reads. A project with errors is refused, since its steps could not be followed."""
    profile = target.profile
    factory = State(profile, target.facts, assume_defaults=True)
    if file := target.file:
        project = file.project
        if errors_in(problems := project.check()):
            raise Invalid(problems)
        name = name or project.name or file.path.stem
        reading, identity = Reading(file.words), _project_identity(file)
        remarks = ["The project sets only what it names. This report takes the rest as default."]
        remarks += [] if project.complete else ["The backup is incomplete."]
        whole_drive = project.is_backup
    else:
        assert target.connection
        name = name or f"{profile.title} at {target.label}"
        in_card = profile.card_objects if target.connection.drive.link.reaches_objects else []
        reading, identity = (
            target.read([*profile.settings, *in_card], progress),
            _drive_identity(target.connection),
        )
        remarks = ["Only the codes that the profile names were read."]
        if reading.unreachable:
            remarks.append(
                f"Not reachable over this link: {listing(reading.unreachable, most=40)}."
            )
        whole_drive = True
    changed = changed_settings(factory, reading.words)
    # A project that names a default means it, and the drive may hold something else.
    to_enter = {each.code: each.raw for each in changed} if whole_drive else reading.words
    on_keypad = {code: word for code, word in to_enter.items() if code not in profile.card_objects}
    return Report(
        name=name,
        made=datetime.now().astimezone(),
        identity={label: text for label, text in identity.items() if text},
        changed=changed,
        remarks=remarks,
        diagnosis=examine(
            target, sample=sample, progress=progress, between_samples=between_samples
        ),
        plc=plc_sheet(settings_state(target, _with_cyclic_words(target, reading, progress))),
        keypad=keypad_sheet(factory, on_keypad),
    )


def _with_cyclic_words(target: Target, settings: Reading, progress: Progress | None) -> Reading:
    return Reading(settings.words | read_settings(target, progress).words)


def _project_identity(target: ProjectTarget) -> dict[str, str | None]:
    project, profile = target.project, target.profile

    def version(role: str) -> str | None:
        code = profile.roles.get(role, "")
        word = project.facts.get(code)
        return bare_text(target.state({}), profile.parameters[code], word) if word else None

    return {
        "Backup" if project.is_backup else "Project": target.label,
        "Link": project.link,
        "Model": profile.title,
        "Size": project.size,
        "Firmware": version("firmware"),
        "Card": profile.card_title,
        "Card version": version("card_version"),
    }


def _drive_identity(connection: Connection) -> dict[str, str | None]:
    info = read_info(connection)
    return {
        "Link": f"{info.link} ({info.protocol})",
        "Model": info.model_name,
        "Size": info.size,
        "Firmware": info.firmware,
        "Card": f"{info.card_name} ({info.card_doubt})" if info.card_doubt else info.card_name,
        "Card version": info.card_version,
        "State": info.state,
        **info.details,
    }
