"""A project, once read."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from keypad_tui.model.codes import listing
from keypad_tui.model.problems import Level, Problem, errors_in
from keypad_tui.model.profile.parameter import Access
from keypad_tui.model.profile.profile import Profile
from keypad_tui.model.values.edits import Edit, Wanted, resolve
from keypad_tui.model.values.state import State
from keypad_tui.model.values.validation import validate
from keypad_tui.project.files import TextFile

FORMAT = 1
BACKUP_FORMAT = 2  # format 1, with the words that were read


@dataclass
class Project:
    source: TextFile
    profile: Profile
    name: str = ""
    link: str = ""
    size: str = ""
    # What the file says of the drive's versions, by the codes that hold them.
    facts: dict[str, int] = field(default_factory=dict)
    edits: list[Edit] = field(default_factory=list)
    # The files that it extends, nearest first. Each inherited edit names its own file.
    bases: list[Path] = field(default_factory=list)
    is_backup: bool = False
    complete: bool = True
    absent: list[str] = field(default_factory=list)
    unknown: list[str] = field(default_factory=list)  # a backup could not reach or read these
    problems: list[Problem] = field(default_factory=list)
    # Those of the problems which say that a backup's values were written by another profile.
    profile_remarks: list[Problem] = field(default_factory=list)
    toml_files: list[TextFile] = field(default_factory=list)  # itself and its bases

    @property
    def path(self) -> Path:
        return self.source.path

    def blank_state(self) -> State:
        return State(self.profile, self.facts, assume_defaults=True)

    def wanted(self) -> Wanted:
        """Worked out once, so callers must not change it."""
        return self._wanted

    @cached_property
    def _wanted(self) -> Wanted:
        return resolve(self.blank_state(), self.edits)

    def check(self) -> list[Problem]:
        """Every problem at once, in the order of the file."""
        from keypad_tui.project.standard_toml import toml_warnings  # tomllib is slow to load

        wanted = self.wanted()
        found = validate(self.blank_state(), wanted)
        if self.is_backup:
            found = _fold_hidden_zeros(found, self.blank_state().changed(wanted.words))
            found = [self._as_restored(problem) for problem in found]
        problems = [*self.problems, *found]
        if not errors_in(self.problems):
            problems += [warning for file in self.toml_files for warning in toml_warnings(file)]
        return sorted(problems, key=lambda problem: (problem.file, problem.line or 0))

    def _as_restored(self, problem: Problem) -> Problem:
        """An apply passes over a backup's plain word that has turned out to be no setting."""
        edit = self.wanted().edits.get(problem.code)
        if edit and edit.raw and self.profile.parameter(problem.code).access is not Access.SETTING:
            return problem._replace(level=Level.WARNING)
        return problem


def _fold_hidden_zeros(problems: list[Problem], state: State) -> list[Problem]:
    """Some drives read every hidden code as 0. That is one fact, and not hundreds of warnings."""
    zeros = dict.fromkeys(
        problem.code
        for problem in problems
        if problem.level is Level.WARNING
        and state.words.get(problem.code) == 0
        and not state.shown(state.profile.parameter(problem.code))
    )
    if not zeros:
        return problems
    note = f"Hidden when the backup was made, and read as 0: {listing(zeros)}."
    others = [p for p in problems if p.level is not Level.WARNING or p.code not in zeros]
    return [Problem(Level.NOTE, note), *others]
