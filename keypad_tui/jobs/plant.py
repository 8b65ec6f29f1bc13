"""A folder of projects as a plant: its drives, and running one job over all of them."""

import contextlib
import queue
import threading
import tomllib
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from os.path import realpath
from pathlib import Path
from typing import Generic, NamedTuple, TypeVar

from keypad_tui.drives.reading import Progress
from keypad_tui.jobs.connection import Connection, OpenOptions
from keypad_tui.jobs.hazards import leaving_warning
from keypad_tui.jobs.unfinished import moved_notices, unfinished_notices
from keypad_tui.links.address import SCHEMES, DriveAddress, parse_drive
from keypad_tui.model.errors import BadInput, Declined, Exit, KeypadError, LinkError
from keypad_tui.model.loading import load_profile
from keypad_tui.model.spelling import squeeze
from keypad_tui.project.files import read_text
from keypad_tui.project.project import Project
from keypad_tui.project.reading import load_project

T = TypeVar("T")
Stopped = Callable[[], bool]

# Each line in work takes a thread and a descriptor, and macOS allows 256 descriptors.
MOST_LINES = 64
# A wait without an end would not see Ctrl+C on Windows.
_POLL = 0.2


@dataclass(frozen=True, eq=False)
class Member:
    """One drive of a plant. Without a `project` or an `address`, `error` says why."""

    path: Path
    project: Project | None = None
    address: DriveAddress | None = None
    error: KeypadError | None = None

    @property
    def name(self) -> str:
        return (self.project and self.project.name) or self.path.stem

    @property
    def link(self) -> str:
        return str(self.address or "")

    def need_project(self) -> Project:
        if not self.project:
            raise self.error or AssertionError
        return self.project

    def connect(self, options: OpenOptions) -> Connection:
        profile = self.need_project().profile
        if not self.address:
            raise self.error or AssertionError
        # A plant mixes cards, so a named card speaks only for the drives that should have it.
        if squeeze(options.card or "") not in map(squeeze, (profile.card, profile.card_title)):
            options = replace(options, card=None)
        if trace := options.trace:
            options = replace(options, trace=lambda frame: trace(f"{self.path.name} {frame}"))
        try:
            return Connection(self.address, options)
        except LinkError as error:
            if notices := moved_notices(self.link):
                raise type(error)("\n".join([str(error), *notices])) from None
            raise


class Plant(NamedTuple):
    folder: Path
    members: list[Member]
    bases: list[Path]  # files that only hold settings for others to extend


@dataclass
class Visit(Generic[T]):
    """What a job made of one drive: a value, or an error."""

    member: Member
    value: T | None = None
    error: KeypadError | None = None


def load_plant(folder: Path) -> Plant:
    """The .toml files of the folder itself. A bad file is a member with an error."""
    try:
        paths = sorted(
            path
            for path in folder.iterdir()
            if path.suffix.lower() == ".toml" and not path.name.startswith(".")
        )
    except OSError as error:
        raise BadInput(f"Cannot read {folder}: {error.strerror}. Check its name.") from None
    members = [_member(path) for path in paths]
    extended = set(map(realpath, {base for member in members for base in _bases_of(member)}))
    bases = [m.path for m in members if realpath(m.path) in extended and not _names_a_link(m)]
    # Files that only extend each other are no bases, and their errors must be seen.
    if len(bases) == len(members):
        bases = []
    members = [member for member in members if member.path not in bases]
    if not members:
        raise BadInput(
            f"{folder} holds no project of a drive. Make one with keypad new or keypad backup."
        )
    return Plant(folder, members, bases)


def _member(path: Path) -> Member:
    try:
        project = load_project(path)
    except KeypadError as error:
        return Member(path, error=error)
    try:
        if not project.link:
            raise BadInput(f"{path} has no link. Add link = to its [drive] table.")
        return Member(path, project, parse_drive(project.link))
    except KeypadError as error:
        return Member(path, project, error=error)


def _own_text(member: Member, key: str) -> str:
    """What a file that is no valid project says under a key, at its top or in [drive]."""
    with contextlib.suppress(KeypadError, ValueError, RecursionError):
        top = tomllib.loads(read_text(member.path).text)
        for table in (top, top.get("drive")):
            value = table.get(key) if isinstance(table, dict) else None
            if isinstance(value, str) and value.isprintable():
                return value
    return ""


def _bases_of(member: Member) -> list[Path]:
    if member.project:
        return member.project.bases
    name = _own_text(member, "extends").replace("\\", "/")
    return [member.path.parent / name] if name else []


def _names_a_link(member: Member) -> bool:
    return bool(member.project.link if member.project else _own_text(member, "link"))


def ask_consent(members: Iterable[Member], options: OpenOptions) -> OpenOptions:
    """Ask once for each kind of link that needs it. The new options hold the answers."""
    names: dict[str, list[str]] = {}
    for member in members:
        if member.address and (warning := SCHEMES[member.address.scheme].takeover_warning):
            names.setdefault(warning, []).append(member.name)
    agreed = {
        warning
        for warning, drives in names.items()
        if options.consent(f"For {', '.join(drives)}: {warning}")
    }
    return replace(options, consent=agreed.__contains__)


def lines_of(members: Iterable[Member]) -> list[list[Member]]:
    """The members by the wire that they share. One without an address is alone."""
    lines: dict[object, list[Member]] = {}
    for member in members:
        lines.setdefault(member.address.line if member.address else member, []).append(member)
    return list(lines.values())


def each_drive(
    members: Sequence[Member], work: Callable[[Member], T], stopped: Stopped = lambda: False
) -> Iterator[Visit[T]]:
    """One Visit for each member, as it ends. Lines run in parallel, and drives on one in turn.

    `work` runs in other threads. Once `stopped`, the drives not yet begun end as Declined.
    """
    # Identifying a drive loads this profile, and every thread would otherwise build its own.
    for model in {member.project.profile.model for member in members if member.project}:
        load_profile(model)
    lines = sorted(lines_of(members), key=len, reverse=True)
    waiting: queue.SimpleQueue[list[Member] | None] = queue.SimpleQueue()
    ended: queue.SimpleQueue[Visit[T]] = queue.SimpleQueue()
    abandoned = threading.Event()

    def serve_lines() -> None:
        while line := waiting.get():
            for member in line:
                ended.put(_visit(member, work, lambda: abandoned.is_set() or stopped()))

    threads = [threading.Thread(target=serve_lines) for _ in lines[:MOST_LINES]]
    for line in [*lines, *(None for _ in threads)]:
        waiting.put(line)
    try:
        for thread in threads:
            thread.start()
        left = len(members)
        while left:
            try:
                visit = ended.get(timeout=_POLL)
            except queue.Empty:
                continue
            left -= 1
            yield visit
    finally:
        abandoned.set()
        for thread in filter(threading.Thread.is_alive, threads):
            thread.join()


def _visit(member: Member, work: Callable[[Member], T], stopped: Stopped) -> Visit[T]:
    if stopped():
        return Visit(member, error=Declined("Stopped before its turn."))
    try:
        return Visit(member, work(member))
    except KeypadError as error:
        return Visit(member, error=error)
    # A fault of ours on one drive must not cost the user the report on all the others.
    except Exception as error:
        text = f"keypad-tui failed with {error!r}. Run the command on this file alone."
        return Visit(member, error=KeypadError(text))


def connection_warnings(connection: Connection) -> list[str]:
    """What the user should hear about a drive that is about to be left."""
    doubt = connection.options.card and connection.drive.card_doubt
    card = doubt and f"The card is taken as {connection.profile.card_title}, but {doubt}."
    return [*unfinished_notices(connection), *filter(None, (card, leaving_warning(connection)))]


def halting(stopped: Stopped) -> Progress:
    """A progress callback that ends a long read once the user has asked to stop."""

    def check(_done: int, _total: int) -> None:
        if stopped():
            raise Declined("Stopped while it was being read.")

    return check


def combined_exit(codes: Iterable[Exit], *, changed: bool = False) -> Exit:
    """The worst code. Since 1 to 3 promise that nothing was written, a mixed apply gives 4."""
    worst = max(codes, default=Exit.OK)
    return Exit.INCOMPLETE if worst and changed else worst
