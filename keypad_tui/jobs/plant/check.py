"""Checking a plant: each project, and the addresses that two drives must not share."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from keypad_tui.jobs.plant.folder import Plant, PlantDrive
from keypad_tui.links.address import SCHEMES, DriveAddress
from keypad_tui.model.problems import Invalid, Level, Problem
from keypad_tui.model.profile.parameter import Parameter, Port
from keypad_tui.model.profile.profile import UNKNOWN_CARD
from keypad_tui.model.values.display import compound_text
from keypad_tui.model.values.state import State

_IP, _SERIAL = "IP address", SCHEMES["rtu"].id_title
_MOST_NAMED = 3


class _Claim(NamedTuple):
    """An address that a drive has by its link, or is given by its project."""

    drive: PlantDrive
    kind: str
    value: str
    bus: str = ""  # empty where the files do not say which wire it is on
    codes: tuple[str, ...] = ()  # empty where the link makes the claim
    line: int | None = None
    file: str = ""
    level: Level = Level.ERROR  # of a clash with a drive that may be on the same wire


class Clash(NamedTuple):
    problem: Problem
    codes: tuple[str, ...]  # the drive's settings that are at fault, if any


def check_plant(plant: Plant) -> dict[PlantDrive, list[Problem]]:
    twins, found = same_drives(plant.drives), clashes(plant.drives)
    return {
        drive: [
            *_own_problems(drive),
            *([twins[drive]] if drive in twins else []),
            *(clash.problem for clash in found.get(drive, [])),
        ]
        for drive in plant.drives
    }


def _own_problems(drive: PlantDrive) -> list[Problem]:
    if isinstance(drive.error, Invalid):
        return drive.error.problems
    if not drive.project:
        return [Problem(Level.ERROR, str(drive.error))]
    problems = drive.project.check()
    if not drive.project.link:
        message = "It has no link, so diff, apply and backup of this folder cannot reach it."
        problems.append(Problem(Level.WARNING, message, file=str(drive.path)))
    elif drive.error and not any(str(drive.error) in each.message for each in problems):
        problems.append(Problem(Level.ERROR, str(drive.error), file=str(drive.path)))
    return problems


def place_of(address: DriveAddress) -> tuple[str, str] | None:
    """Equal for all links to one drive, as far as they tell. Each sim:// is a drive of its own."""
    if address.kind.simulated:
        return None
    if not address.at_card_ip:
        return address.line, str(address.station)
    # The card serves both protocols on their usual ports. Other ports are tunnels.
    return address.target.lower() if _on_usual_port(address) else address.line, ""


def _on_usual_port(address: DriveAddress) -> bool:
    return address.port == address.kind.port


def same_drives(drives: Iterable[PlantDrive]) -> dict[PlantDrive, Problem]:
    """An error for each file whose link leads to the same drive as another's."""
    by_place: dict[tuple[str, str], list[PlantDrive]] = {}
    for drive in drives:
        if drive.address and (place := place_of(drive.address)):
            by_place.setdefault(place, []).append(drive)
    return {
        drive: Problem(
            Level.ERROR,
            f"Its link {drive.link} conflicts with that of {_others(drive, twins)}: they name "
            "one drive. Give each drive its own address, and one file.",
            file=str(drive.path),
        )
        for twins in by_place.values()
        if len(twins) > 1
        for drive in twins
    }


def _others(drive: PlantDrive, among: Sequence[PlantDrive]) -> str:
    names = [each.path.name for each in among[: _MOST_NAMED + 1] if each is not drive]
    more = len(among) - (drive in among) - len(names[:_MOST_NAMED])
    return ", ".join(names[:_MOST_NAMED]) + (f" and {more} more" if more else "")


def clashes(drives: Iterable[PlantDrive]) -> dict[PlantDrive, list[Clash]]:
    """The IPs, nodes and stations that a project sets, and another drive has or is given."""
    rivals: dict[tuple[str, str], list[_Claim]] = {}
    for drive in drives:
        by_link = _link_claim(drive)
        for claim in [*filter(None, [by_link]), *_project_claims(drive, by_link)]:
            rivals.setdefault((claim.kind, claim.value), []).append(claim)
    found: dict[PlantDrive, list[Clash]] = {}
    for claims in rivals.values():
        for claim in claims:
            if claim.codes and (problem := _judge(claim, claims)):
                found.setdefault(claim.drive, []).append(Clash(problem, claim.codes))
    return found


def _judge(claim: _Claim, claims: Sequence[_Claim]) -> Problem | None:
    others = [other for other in claims if other.drive is not claim.drive]
    sure = [other for other in others if claim.bus and other.bus == claim.bus]
    # A note stands for an address that is probably not in use.
    likely = [
        other
        for other in others
        if not (claim.bus and other.bus) and Level.NOTE not in (claim.level, other.level)
    ]
    if not (sure or likely):
        return None
    names = _others(claim.drive, list(dict.fromkeys(other.drive for other in sure or likely)))
    message = f"{claim.kind} {claim.value} conflicts with {names}. Give each drive its own"
    message += "." if sure else ", or keep each network in a folder of its own."
    level = Level.ERROR if sure else claim.level
    # An inherited address is fixed in the drive's own file, so say whose it is.
    if claim.file != str(claim.drive.path):
        message = f"For {claim.drive.path.name}, {message}"
    return Problem(level, message, claim.codes[0], claim.line, claim.file)


def _link_claim(drive: PlantDrive) -> _Claim | None:
    address = drive.address
    if address is None or address.kind.simulated:
        return None
    if address.at_card_ip:
        return _Claim(drive, _IP, address.target) if _on_usual_port(address) else None
    return _Claim(drive, address.kind.id_title, str(address.station), address.line)


def _project_claims(drive: PlantDrive, by_link: _Claim | None) -> Iterator[_Claim]:
    if not drive.project:
        return
    profile, wanted = drive.project.profile, drive.project.wanted()
    state = State(profile, wanted.words)
    seen: set[str] = set()
    for code, parameter in profile.parameters.items():
        if not parameter.unique or parameter.hidden or code in seen or code not in wanted.words:
            continue
        word = wanted.words[code]
        compound = profile.compound_of(code)
        codes = compound.codes if compound else (code,)
        seen.update(codes)
        kind, value, level = parameter.title, str(word), Level.ERROR
        if compound:
            kind, value = _IP, compound_text(state, compound) or ""
        elif parameter.link and parameter.link.port is Port.SERIAL:
            kind, level = _SERIAL, Level.WARNING
        elif profile.card == UNKNOWN_CARD:
            level = Level.WARNING
        if not compound and _looks_unused(state, parameter):
            level = Level.NOTE
        bus = by_link.bus if by_link and by_link.kind == kind else ""
        edit = wanted.edits[code]
        if value:
            yield _Claim(drive, kind, value, bus, codes, edit.line, edit.file, level)


def _looks_unused(state: State, parameter: Parameter) -> bool:
    """Every backup holds a station number for each bus, whether or not it is wired to one."""
    untouched = state.word(parameter.code) in (0, parameter.default)
    if parameter.link:
        return untouched and parameter.link.port is Port.SERIAL
    switch = state.profile.conditions.get("card_station_in_use")
    in_use = state.holds(switch) if switch else None
    return untouched if in_use is None else not in_use
