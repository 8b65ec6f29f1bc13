"""Checks of a drive's settings, from a family's tables/checks.toml."""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import NamedTuple

from keypad_tui.jobs.doctor.finding import Finding, read_finding
from keypad_tui.model.codes import listing
from keypad_tui.model.problems import errors_in
from keypad_tui.model.profile.catalogue import load_table
from keypad_tui.model.profile.conditions import Condition
from keypad_tui.model.profile.profile import Profile
from keypad_tui.model.profile.tables import Table
from keypad_tui.model.values.edits import resolve
from keypad_tui.model.values.state import State
from keypad_tui.model.values.validation import needed_codes, validate
from keypad_tui.model.values.wording import codes_in, fill, is_for


class Check(NamedTuple):
    when: Condition
    finding: Finding
    # A code, and a text for each of its words, which the sentences hold as {lookup}.
    lookup_code: str
    lookup: Mapping[int, str]
    unknown: tuple[str, ...]  # where given, it holds only if one of these has no value

    @property
    def codes(self) -> list[str]:
        finding = self.finding
        values = [str(edit.value) for edit in finding.edits]
        return [
            *self.when.codes,
            *self.unknown,
            *codes_in(finding.title, finding.cause, finding.fix, *values),
            *filter(None, [self.lookup_code]),
        ]


@cache
def known_checks(profile: Profile) -> tuple[Check, ...]:
    file = load_table(profile.folder, "checks")
    checks = tuple(_check(table) for table in file.tables("check") if is_for(profile, table))
    file.finish()
    return checks


def _check(table: Table) -> Check:
    check = Check(
        when=table.condition("when"),
        finding=read_finding(table, table.need("id", str)),
        lookup_code=table.get("lookup_code", ""),
        lookup=table.numbered("lookup"),
        unknown=tuple(table.items("unknown", str)),
    )
    table.finish()
    return check


def check_codes(profile: Profile) -> set[str]:
    checks = known_checks(profile)
    edited = [edit.name for check in checks for edit in check.finding.edits]
    return {code for check in checks for code in check.codes} | needed_codes(profile, edited)


def check_settings(state: State) -> Iterator[Finding]:
    for check in known_checks(state.profile):
        if check.unknown and None not in map(state.word, check.unknown):
            continue
        if state.holds(check.when) and (finding := _finding(check, state)):
            yield finding


def _finding(check: Check, state: State) -> Finding | None:
    looked_up = ""
    if check.lookup_code:
        word = state.word(check.lookup_code)
        if word is None or word not in check.lookup:
            return None
        looked_up = check.lookup[word]
    finding = check.finding
    edits = tuple(edit._replace(value=fill(str(edit.value), state)) for edit in finding.edits)
    wanted = resolve(state, edits)
    if wanted.words and all(state.word(code) == word for code, word in wanted.words.items()):
        return None
    title, cause, fix = (
        fill(text, state).replace("{lookup}", looked_up)
        for text in (finding.title, finding.cause, finding.fix)
    )
    cause += _assumptions(check, state)
    refused = errors_in(validate(state, wanted))
    return finding._replace(title=title, cause=cause, fix=fix, edits=() if refused else edits)


def _assumptions(check: Check, state: State) -> str:
    """Name the defaults that made the check hold, since the drive itself may differ."""
    omitted = [
        code
        for line in check.when.lines
        for test in line
        for code in test.codes
        if code not in state.words and (word := state.word(code)) is not None and test.passes(word)
    ]
    if not omitted:
        return ""
    return f" The project omits {listing(dict.fromkeys(omitted))}, so the default is assumed."
