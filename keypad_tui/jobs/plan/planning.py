"""From edits to a plan. Planning only reads, and only what validation needs."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from keypad_tui.drives.reading import Progress, Reading
from keypad_tui.jobs.plan.card_objects import with_card_objects, with_spare_card_objects
from keypad_tui.jobs.plan.cardless import without_card_codes
from keypad_tui.jobs.plan.hazards import with_hazards
from keypad_tui.jobs.plan.plan import Change, Plan, Skipped
from keypad_tui.jobs.plan.unfinished import leftovers, waiting_values, with_pending_steps
from keypad_tui.jobs.plan.unsaved import other_unsaved, with_tried_values_saved
from keypad_tui.jobs.target.connection import Connection
from keypad_tui.jobs.target.target import Target
from keypad_tui.model.advice import Advice, Message
from keypad_tui.model.codes import listing
from keypad_tui.model.errors import BadInput, WrongDrive
from keypad_tui.model.problems import Invalid, Level, Problem, danger, errors_in
from keypad_tui.model.profile.parameter import Access
from keypad_tui.model.profile.profile import NO_CARD, UNKNOWN_CARD, Profile
from keypad_tui.model.values.display import bare_text
from keypad_tui.model.values.edits import Edit, Wanted, edited_codes, resolve
from keypad_tui.model.values.ordering import write_order
from keypad_tui.model.values.state import State
from keypad_tui.model.values.tuning import missing_tuning, unwritten_tuning
from keypad_tui.model.values.validation import (
    differences,
    hidden_reason,
    needed_codes,
    not_a_setting,
    validate,
)
from keypad_tui.project.opening import fitted_to
from keypad_tui.project.project import Project


@dataclass(frozen=True)
class PlanOptions:
    save: bool = True
    force_save: bool = False  # save even if nothing changes
    force_update: bool = False  # run Comm Update even if no card setting changes
    skip_address: bool = False  # leave station, node and IP as they are
    rewrite: frozenset[str] = frozenset()  # codes to write even if the drive shows their value

    def with_save(self, save: bool) -> "PlanOptions":
        """The user's own choice, which overrules what an undo or a finish would do by itself."""
        return replace(self, save=save, force_save=save)

    @property
    def chosen_save(self) -> bool | None:
        """None until the user has chosen."""
        return None if self.save and not self.force_save else self.save


def make_plan(
    target: Target,
    edits: Iterable[Edit],
    options: PlanOptions = PlanOptions(),  # frozen
    progress: Progress | None = None,
) -> Plan:
    profile = target.profile
    edits = list(edits)
    connection = target.connection
    if target.file:
        reading = Reading(target.file.words)
    else:
        reading = target.read(needed_codes(profile, edited_codes(profile, edits)), progress)
    before = target.state(reading.words)
    wanted = resolve(before, edits)
    raw = {code for code, edit in wanted.edits.items() if edit.raw}
    remarks = _leave_address(profile, wanted) if options.skip_address else []
    skipped = _skipped_codes(before, wanted, reading) if target.live else []
    unwritable = {each.code for each in skipped}
    unfinished = leftovers(connection) if connection else []
    doubtful = options.rewrite.union(*(leftover.doubtful for leftover in unfinished))
    in_doubt = profile.in_keypad_order(doubtful & wanted.words.keys())
    rewrites = {c: wanted.words[c] for c in in_doubt if before.words.get(c) == wanted.words[c]}
    different = differences(before, wanted.words)
    problems = [*validate(before, wanted, different), *remarks, *_rewrite_note(profile, rewrites)]
    changes = {
        code: word
        for code, word in (different | rewrites).items()
        if code not in unwritable and profile.parameter(code).access is Access.SETTING
    }
    port = connection.drive.port if connection else None
    after = before.changed(changes)
    ordered = [Change.between(before, after, code) for code in write_order(before, changes, port)]
    plan = Plan(target.label, before, ordered, skipped=skipped, raw=raw, problems=problems)
    if not connection:
        return plan
    plan = replace(plan, identity=connection.drive.identity).with_problems(*_unknown_scales(plan))
    plan = _with_later(plan, wanted, reading)
    plan = _with_steps(plan, connection, options)
    for leftover in unfinished:
        plan = with_pending_steps(plan, connection, leftover, wanted.words, save=options.save)
    warnings, waiting = waiting_values(plan, connection, unfinished, wanted.words)
    plan = plan.with_problems(*warnings)
    if options.save and wanted.words and not plan.save:
        plan = with_tried_values_saved(plan, connection, wanted.words)
    plan = plan.with_problems(*other_unsaved(plan, connection, {*wanted.words, *waiting}))
    return with_hazards(with_card_objects(plan, connection, wanted.words), connection)


def _rewrite_note(profile: Profile, codes: Collection[str]) -> Iterator[Problem]:
    """For wanted words that the drive shows already, but that an earlier write may yet replace."""
    if codes:
        message = (
            f"An earlier write of {listing(profile.in_keypad_order(codes))} may still "
            "take effect, so this plan writes the value that the drive shows now."
        )
        yield Problem(Level.NOTE, message)


def _leave_address(profile: Profile, wanted: Wanted) -> list[Problem]:
    """Take out of `wanted` what two drives must not share."""
    parameters = [profile.parameter(code) for code in wanted.words]
    # Any setting of an unknown card may be part of its address.
    unknown = profile.card == UNKNOWN_CARD
    doubtful = [p.code for p in parameters if unknown and p.needs_update and not p.unique]
    for code in [*doubtful, *(p.code for p in parameters if p.unique or p.cob_id)]:
        del wanted.words[code]
    message = Message(
        f"{listing(profile.in_keypad_order(doubtful))} may hold the unknown card's "
        "address, and are left as they are. Name the card ",
        Advice.NAME_CARD,
        " to copy its other settings.",
    )
    return [Problem(Level.WARNING, message)] if doubtful else []


def _unknown_scales(plan: Plan) -> Iterator[Problem]:
    after = plan.after
    for change in plan.changes:
        unread = [code for code in change.parameter.scale_codes if after.word(code) is None]
        if unread and change.code not in plan.raw:
            message = (
                f"{unread[0]} sets the scale of {change.parameter.label}, but cannot be read. "
                "The usual scale is assumed; check the value on the drive's keypad."
            )
            yield Problem(Level.WARNING, message, change.code)


def _skipped_codes(before: State, wanted: Wanted, reading: Reading) -> list[Skipped]:
    """List what this drive cannot take. It stops nothing."""
    profile = before.profile
    after = before.changed(wanted.words)
    absent = set(reading.absent)
    skipped = []
    # A backup names every code, and the drive holds nearly all of them already.
    differing = {code for code, word in wanted.words.items() if reading.words.get(code) != word}
    for code in profile.in_keypad_order(differing | profile.non_settings(wanted.words)):
        parameter, edit, word = profile.parameter(code), wanted.edits[code], wanted.words[code]
        restored = bool(edit.raw and edit.file)
        if parameter.access is not Access.SETTING:
            if not restored:
                continue
            # A backup from a drive whose card was unknown may hold an action or a monitor.
            del wanted.words[code]
            reason = not_a_setting(parameter)
        elif code in reading.unreachable:
            reason = reading.unreachable[code]
        elif code in absent and restored and not (word or parameter.name):
            # Hundreds of these would hide the codes that matter in the list.
            reason = "the drive lacks them, and the file holds only unnamed zeros"
        elif code in absent:
            reason = "the drive has no such code"
        elif restored and _stays_locked(before, after, code) and reading.words[code] != word:
            reason = f"it cannot be set, as {hidden_reason(profile, parameter)}"
        else:
            continue
        spare = edit.file and (edit.raw or not after.shown(parameter))
        skipped.append(Skipped(code, reason, matters=not spare))
    return skipped


def _stays_locked(before: State, after: State, code: str) -> bool:
    parameter = before.profile.parameter(code)
    return parameter.locked_when_hidden and not (before.shown(parameter) or after.shown(parameter))


def _with_later(plan: Plan, wanted: Wanted, reading: Reading) -> Plan:
    changed = plan.words
    if not changed:
        return plan
    profile = plan.before.profile
    absent = set(reading.absent)
    resetting = [change for change in plan.changes if change.parameter.sets_others]
    for change in resetting:
        message = (
            f"The drive may change other values to match {change.parameter.label}. "
            "The result lists them."
        )
        plan = plan.with_problems(Problem(Level.NOTE, message, change.code))
    dependents = {each.code for code in changed for each in profile.dependents_of(code)}
    candidates = wanted.words.keys() if resetting else absent | dependents
    later = {}
    for code, word in wanted.words.items():
        if code not in candidates:
            continue
        parameter = profile.parameter(code)
        if code in changed or parameter.access is not Access.SETTING:
            continue
        # The conditions are mostly unconfirmed, so any absent code may appear.
        may_appear = code in absent and (code in profile.parameters or word != 0)
        exposed = (resetting and parameter.name) or code in dependents
        may_move = exposed and reading.words.get(code) == word
        if may_appear or may_move:
            later[code] = word
    return replace(plan, later=later)


def _with_steps(plan: Plan, connection: Connection, options: PlanOptions) -> Plan:
    profile = connection.profile
    storable = any(not change.parameter.in_card for change in plan.changes)
    save = options.force_save or (options.save and storable)
    plan = replace(
        plan,
        save=save,
        activate=storable and not save and "activate" in profile.steps,
        update=options.force_update or any(c.parameter.needs_update for c in plan.changes),
    )
    if plan.update and "update" not in profile.roles:
        raise BadInput(
            Message(
                f"The {profile.title} has no such step as Comm Update. To make its written "
                "values active and saved, use ",
                Advice.SAVE,
                ".",
            )
        )
    if plan.update and "update" not in profile.steps:
        raise BadInput(
            Message(
                f"This {profile.title} has no card that takes a Comm Update. If it does have "
                "one, name it ",
                Advice.NAME_CARD,
                ".",
            )
        )
    if storable and not plan.save:
        message = "The values will not be saved, so they are lost when the drive loses power."
        if plan.update:
            message += " The card may keep those that Comm Update sends to it."
        return plan.with_problems(Problem(Level.NOTE, message))
    return plan


def plan_project(
    connection: Connection,
    project: Project,
    options: PlanOptions = PlanOptions(),  # frozen
    progress: Progress | None = None,
) -> Plan:
    """The plan that makes a drive match a project."""
    project = fitted_to(project, connection.profile)
    wanted = project.wanted()
    if errors_in(unreadable := [*project.problems, *wanted.problems]):
        raise Invalid(unreadable)
    remarks = _compare_identity(connection, project)
    edits = project.edits
    other_card = project.profile.card != connection.profile.card
    if other_card and project.profile.card == NO_CARD:
        edits, remark = without_card_codes(project, wanted, connection.profile)
        remarks = [*remarks, remark]
    elif other_card and project.is_backup:
        # The backup was made without knowing the card, so its card codes are plain words.
        ours, theirs = connection.profile, project.profile
        edits = [
            edit._replace(name=code, value=wanted.words[code], raw=True)
            if ours.parameter(code) != theirs.parameter(code)
            else edit
            for code, edit in wanted.edits.items()
        ]
    plan = make_plan(connection, edits, options, progress)
    if project.is_backup:
        plan = with_spare_card_objects(plan, connection)
        backed_up = State(connection.profile, wanted.words)
        unwritten = [each.code for each in plan.skipped if each.code not in plan.later]
        remarks = [*remarks, *missing_tuning(backed_up), *unwritten_tuning(backed_up, unwritten)]
    return replace(plan, from_file=True).with_problems_first(*project.problems, *remarks)


def _compare_identity(connection: Connection, project: Project) -> Sequence[Problem]:
    ours, theirs = connection.profile, project.profile
    if ours.model != theirs.model:
        raise WrongDrive(
            f"{project.path} is for the {theirs.title}, but this drive is the {ours.title}. "
            "Nothing was written. Check the file and the link."
        )
    if theirs.card not in (ours.card, NO_CARD, UNKNOWN_CARD):
        advice = Message(
            "If you know that it is fitted, ", Advice.CONFIRM_CARD.of(card=theirs.card), "."
        )
        fitted = f"this drive's card is {ours.card_title}"
        if ours.card == NO_CARD:
            fitted = "this drive has no card"
            advice = Message(
                "Check the file and the link, or fit the card first. To apply only the other "
                'codes, copy the file. In the copy, set card = "none", and remove the settings of '
                "the card, such as the COM group and the IP settings."
            )
        elif ours.card != UNKNOWN_CARD:
            advice = Message("Check the file and the link.")
        raise WrongDrive(
            f"{project.path} is for the card {theirs.card_title}, but {fitted}. "
            "Nothing was written. " + advice
        )
    identity = connection.drive.identity
    remarks, kind = [], "backup" if project.is_backup else "project"
    if project.size and identity.size and project.size != identity.size:
        message = (
            f"The {kind} is from a {project.size} drive, and this one is {identity.size}. "
            "Check the motor data and the current limits."
        )
        remarks.append(danger(message))
    if firmware := _other_firmware(connection, project):
        message = (
            f"The {kind} is from other firmware than this drive's {firmware}. "
            "Codes and choices may differ."
        )
        remarks.append(Problem(Level.WARNING, message))
    return remarks


def _other_firmware(connection: Connection, project: Project) -> str:
    """The drive's version, where the project names another.

    An iS7 has two version words, and a file may hold either.
    """
    code = connection.profile.roles.get("firmware", "")
    word = project.facts.get(code)
    if word is None or word == connection.facts.get(code):
        return ""
    named = bare_text(connection.state({}), connection.profile.parameters[code], word)
    version = connection.drive.firmware()
    return "" if version == named else version
