"""What a job works on: a live drive or a project file."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Self

from keypad_tui.drives.reading import Progress, Reading
from keypad_tui.model.problems import Invalid, errors_in
from keypad_tui.model.profile.profile import Profile
from keypad_tui.model.values.state import State
from keypad_tui.project.opening import fitted_to, is_list, open_project
from keypad_tui.project.project import Project

if TYPE_CHECKING:
    from keypad_tui.jobs.target.connection import Connection


class Target(ABC):
    live: bool
    read_only: bool
    is_list = False  # a parameter list, which is never changed

    @property
    def connection(self) -> "Connection | None":
        """For work that only a drive on an open link can do."""
        return None

    @property
    def file(self) -> "ProjectTarget | None":
        """For work that only a project or a parameter list can do."""
        return None

    @property
    def reopening_name(self) -> str:
        """The TARGET that opens this from any folder, in a later run."""
        return self.label

    @property
    def description(self) -> str:
        """One port reaches one drive after another. This tells them apart, as far as a bus can."""
        return f"{self.profile.title}, card {self.profile.card_title}"

    @property
    def through_card(self) -> bool:
        """Whether the requests pass through the drive's option card."""
        return False

    @property
    @abstractmethod
    def profile(self) -> Profile: ...

    @property
    @abstractmethod
    def label(self) -> str:
        """The TARGET that opens this again."""

    @property
    @abstractmethod
    def facts(self) -> Mapping[str, int]:
        """Versions and the like, which are known without a read."""

    @abstractmethod
    def read(self, codes: Iterable[str], progress: Progress | None = None) -> Reading:
        """A project gives only the codes that it names."""

    def fitted_to(self, profile: Profile) -> "Target":
        """A parameter list is read again for this model and card. Other targets have their own."""
        return self

    def keep_alive(self) -> AbstractContextManager[None]:
        """Keep the drive's watchdog from tripping while this thread waits."""
        return nullcontext()

    def state(self, words: Mapping[str, int]) -> State:
        return State(self.profile, {**self.facts, **words}, assume_defaults=not self.live)

    def close(self) -> None:  # noqa: B027  # a file holds nothing open
        """Let go of the port or connection."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class ProjectTarget(Target):
    live = False

    def __init__(
        self, path: Path, *, read_only: bool = False, loaded: Project | None = None
    ) -> None:
        self.path = path
        self._take(loaded or open_project(path))
        self.is_list = is_list(self.project)
        self.read_only = read_only or self.is_list

    def fitted_to(self, profile: Profile) -> "ProjectTarget":
        if not self.is_list:
            return self
        return ProjectTarget(self.path, loaded=fitted_to(self.project, profile))

    def reload(self) -> None:
        self._take(open_project(self.path))

    def _take(self, project: Project) -> None:
        """An entry that cannot be read stops everything. One out of range can be fixed."""
        wanted = project.wanted()
        if errors_in(problems := [*project.problems, *wanted.problems]):
            raise Invalid(problems)
        self.project = project
        self.words = wanted.words
        self.raw_codes = {code for code, edit in wanted.edits.items() if edit.raw}

    @property
    def profile(self) -> Profile:
        return self.project.profile

    @property
    def file(self) -> Self:
        return self

    @property
    def label(self) -> str:
        return str(self.path)

    @property
    def reopening_name(self) -> str:
        return str(self.path.absolute())

    @property
    def facts(self) -> Mapping[str, int]:
        return self.project.facts

    def read(self, codes: Iterable[str], progress: Progress | None = None) -> Reading:
        known, absent = {**self.facts, **self.words}, set(self.project.absent)
        asked = list(codes)
        return Reading(
            {code: known[code] for code in asked if code in known},
            [code for code in asked if code in absent and code not in known],
        )
