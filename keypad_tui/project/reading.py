"""From a file to a Project. Problems of single entries are collected, so all can be shown."""

import os
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import lru_cache
from pathlib import Path

from keypad_tui.model.codes import expand
from keypad_tui.model.errors import BadInput
from keypad_tui.model.limits import PROBLEM_LIMIT
from keypad_tui.model.problems import Invalid, Level, Problem
from keypad_tui.model.profile.catalogue import find_model
from keypad_tui.model.profile.loading import load_profile
from keypad_tui.model.profile.parameter import WORD_MAX
from keypad_tui.model.profile.profile import UNKNOWN_CARD, Profile
from keypad_tui.model.values.edits import Edit, Word, edited_codes
from keypad_tui.model.values.names import as_code, find_one
from keypad_tui.model.values.parsing import parse_value
from keypad_tui.project.backup_lines import BackupLines
from keypad_tui.project.document import VALUE_TABLES, Document
from keypad_tui.project.extending import chain_of, inherited
from keypad_tui.project.files import TextFile, read_text
from keypad_tui.project.project import Project
from keypad_tui.project.typos import ESCAPE_ADVICE, has_escape


def load_project(path: Path) -> Project:
    if os.path.isdir(path):  # noqa: PTH112  # Path would raise on a very long name
        raise BadInput(
            f"{path} is a folder. Name one project in it, or give the folder to check, diff, "
            "doctor, apply or backup."
        )
    return parse_project(read_text(path))


def parse_project(source: TextFile) -> Project:
    own = Document(source, [])
    chain = chain_of(own)
    profile = _profile(chain)
    remarks: list[Problem] = []
    project = Project(
        source,
        profile,
        name=_name(own),
        link=_link(own),
        size=_file_that_sets(chain, "size").text("size"),
        edits=_edits(own, profile, remarks),
        bases=[base.source.path for base in chain[1:]],
        is_backup=own.has_table("backup"),
        complete=_is_complete(own),
        absent=_listed(own, profile, "absent"),
        unknown=[*_listed(own, profile, "unreachable"), *_listed(own, profile, "unread")],
        problems=own.problems,
        profile_remarks=remarks,
        toml_files=[document.source for document in chain],
    )
    for base in chain[1:]:
        edits = list(inherited(profile, _edits(base, profile, remarks), project.edits))
        project.edits = [*_fit_for_card(base, profile, edits), *project.edits]
        _is_complete(base)
    _read_versions(chain, project)
    project.problems += remarks
    return project


def _file_that_sets(chain: Sequence[Document], key: str) -> Document:
    """The nearest file that says what this key of [drive] is."""
    return next((each for each in chain if each.text(key) not in ("", UNKNOWN_CARD)), chain[0])


def _model(document: Document) -> str:
    try:
        return find_model(document.text("model")).name
    except BadInput as error:
        raise document.refusal("drive", "model", str(error)) from None


def _load(document: Document, model: str) -> Profile:
    try:
        return load_profile(model, document.text("card") or UNKNOWN_CARD)
    except BadInput as error:
        raise document.refusal("drive", "card", str(error)) from None


def _profile(chain: Sequence[Document]) -> Profile:
    source = _file_that_sets(chain, "model")
    # Without these two, every further problem might be a false one.
    if any(each.mistyped("drive", key) for each in chain for key in ("model", "card")):
        raise Invalid(source.problems)
    if not source.text("model"):
        message = 'The drive has no model. Add model = "is7" under [drive].'
        if not any(each.has_table("drive") for each in chain):
            message += " If this is a base for other projects, check those, or their folder."
        raise source.refusal("drive", "model", message)
    model = _model(source)
    for base in chain:
        if base.text("model") and _model(base) != model:
            message = (
                f"This file is for the model {_model(base)}, but {source.file}, which extends it, "
                f"is for {model}. Their codes differ, so give each model its own base."
            )
            raise base.refusal("drive", "model", message)
    return _load(_file_that_sets(chain, "card"), model)


def _fit_for_card(base: Document, profile: Profile, edits: Sequence[Edit]) -> Iterator[Edit]:
    """COM-10 is an IP byte on one card and a node on another, so it cannot be shared by both."""
    theirs = _load(base, profile.model) if base.text("card") else profile
    for edit in edits:
        codes = (
            edited_codes(theirs, [edit]) if theirs.card not in (profile.card, UNKNOWN_CARD) else []
        )
        if all(theirs.parameter(code) == profile.parameter(code) for code in codes):
            yield edit
            continue
        message = (
            f"{edit.name} is a setting of the card {theirs.card_title}, but the project that "
            f"extends this file has {profile.card_title}. Move it to the projects that need it."
        )
        base.problems.append(edit.problem(Level.ERROR, message))


def _read_versions(chain: Sequence[Document], project: Project) -> None:
    for key in ("firmware", "card_version"):
        source = _file_that_sets(chain, key)
        code, text = project.profile.roles.get(key), source.text(key)
        if code and text:
            parameter = project.profile.parameters[code]
            try:
                project.facts[code] = parse_value(project.blank_state(), parameter, text)
            except BadInput as error:
                source.report("drive", key, str(error))


def _name(document: Document) -> str:
    name, source = document.text("name"), document.source
    if source.in_code_page and not name.isascii():
        message = (
            f'The file is not UTF-8. Read as {source.encoding}, the name is "{name}". '
            "If that is wrong, save the file as UTF-8."
        )
        document.report("drive", "name", message, Level.NOTE)
    return name


def _link(document: Document) -> str:
    link = document.text("link")
    if has_escape(link):
        document.report("drive", "link", ESCAPE_ADVICE)
    return link


def _edits(document: Document, profile: Profile, remarks: list[Problem]) -> list[Edit]:
    backup = BackupLines(document, profile)
    remarks += backup.remarks
    edits: list[Edit] = []
    named: set[str] = set()
    for table in VALUE_TABLES:
        for key, statement in document.table(table).items():
            if statement.start in backup.edits:
                if as_read := backup.edits[statement.start]:
                    named.add(as_read.name)
                    edits.append(as_read)
                continue
            try:
                names = span_codes(profile, key)
                named.update(found := names or [find_one(profile, key)])
            except BadInput as error:
                document.report(table, key, str(error))
                continue
            raw, value = table == "raw", statement.value
            if not raw and (parameter := profile.parameters.get(found[0])):
                value = document.typed_value(statement, parameter)
            if not isinstance(value, str | int | Decimal):
                document.report(table, key, f"{key} needs one number, or one text in quotes.")
                continue
            if raw and names and type(value) is int and 0 <= value <= WORD_MAX:
                value = Word(value)
            line, file = statement.line, document.file
            edits += [Edit(name, value, raw, line, file) for name in names or [key]]
            if len(edits) - len(named) > PROBLEM_LIMIT:
                message = f"More than {PROBLEM_LIMIT} codes are given twice. Keep one of each."
                raise document.refusal(table, key, message)
    return edits


def _is_complete(document: Document) -> bool:
    complete = document.value("backup", "complete") in (None, True)
    if not complete:
        message = "This backup is incomplete. What it lacks is left alone when it is applied."
        document.report("backup", "complete", message, Level.WARNING)
    return complete


def _listed(document: Document, profile: Profile, key: str) -> list[str]:
    spans = document.value("backup", key) or []
    if isinstance(spans, list) and all(isinstance(span, str) for span in spans):
        return [code for span in dict.fromkeys(spans) for code in span_codes(profile, span)]
    document.report("backup", key, f'"{key}" must be a list of codes in quotes.')
    return []


@lru_cache(maxsize=1024)
def span_codes(profile: Profile, key: str) -> tuple[str, ...]:
    """The codes of a key such as "DRV-31..99". Empty where the key is not a code or a span."""
    if profile.is_code(key):
        return (key,)
    first, dots, last = key.partition("..")
    code = as_code(profile, first)
    try:
        return tuple(expand(code + dots + last)) if code else ()
    except ValueError:
        return ()
