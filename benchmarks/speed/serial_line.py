"""The rows on RS-485: backups, reading the parameters, and setting one."""

import json
import shutil
import statistics
import sys
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from benchmarks.speed.processes import Workspace, require
from benchmarks.speed.results import Result, at_most, count_at_most, duration
from benchmarks.speed.wire import BAUD, Tap, backup_map, fewest_blocks, fewest_requests, tapped_line
from keypad_tui.model.profile.parameter import Access
from keypad_tui.sim.drive import SimulatedDrive, simulate

_ROUNDS = 3
_OFFSET = -1  # from the manual's address to the wire's, on the simulated serial port
_REFUSING_DRIVES = {
    "unused codes": {"unused": "refuse"},
    "unused and hidden codes": {"unused": "refuse", "hidden": "absent"},
    "hidden codes only": {"hidden": "absent"},
}


def _back_up(workspace: Workspace, drive: SimulatedDrive, tap: Tap) -> float:
    tap.reset()
    run = workspace.keypad("backup", tap.link, "backup.toml", "--force", "--json")
    asked, answered = backup_map(drive)
    saved = json.loads(run.stdout)["words"]
    require(saved == len(answered.intersection(asked)), f"the backup holds {saved} words")
    return run.seconds


def _warm_up(workspace: Workspace) -> None:
    with tapped_line(drive := simulate(), paced=False) as tap:
        _back_up(workspace, drive, tap)


def backup(workspace: Workspace) -> Iterator[Result]:
    _warm_up(workspace)
    with tapped_line(drive := simulate()) as tap:
        seconds = statistics.median(_back_up(workspace, drive, tap) for _ in range(_ROUNDS))
    work = f"Full backup over RTU at {BAUD}"
    wire = f"its wire time, {duration(tap.wire_seconds)}"
    yield at_most(work, duration(seconds), wire, seconds / tap.wire_seconds, 1.10)
    yield count_at_most("Its requests", tap.requests, 170, "requests")


def refusing(workspace: Workspace) -> Iterator[Result]:
    """Requests are counted, so the line need not spend their time."""
    for index, (refused, options) in enumerate(_REFUSING_DRIVES.items()):
        with tapped_line(drive := simulate(**options), paced=False) as tap:
            _back_up(workspace, drive, tap)
        ours = f"{tap.requests} requests, {tap.wire_seconds:.0f} s of wire"
        fewest = fewest_requests(*backup_map(drive))
        work, against = f"Backup, {refused} refused", f"the fewest that prove the map, {fewest}"
        yield at_most(work, ours, against, tap.requests / fewest, 1.25)
        if not index:
            told = len(fewest_blocks(*backup_map(drive)))
            against = f"a tool that is told the map, {told}"
            yield at_most(
                "The same", f"{tap.requests} requests", against, tap.requests / told, None
            )


def read(workspace: Workspace) -> Iterator[Result]:
    """The others wait on the wire for a quarter of a minute, so one run of each is steady."""
    drive = simulate()
    profile = drive.profile
    groups = [group for group in profile.groups.values() if group.base is not None]
    parameters = [profile.parameters[code] for group in groups for code in group.codes]
    # A monitor may change between two runs, so only the settings' values are compared.
    settings = {p.address: drive.ram[p.code] for p in parameters if p.access is Access.SETTING}
    addresses = sorted(p.address for p in parameters if p.address is not None)
    singles = [range(address, address + 1) for address in addresses]
    blocks = fewest_blocks(addresses, range(addresses[0], addresses[-1] + 1))

    def checked(seconds: float, words: Mapping[int, int]) -> float:
        require(settings.items() <= words.items(), "a contender read wrong values")
        return seconds

    def keypad(tap: Tap) -> float:
        run = workspace.keypad("get", tap.link, *(group.name for group in groups), "--json")
        values = json.loads(run.stdout).items()
        return checked(run.seconds, {profile.parameters[c].address: v["raw"] for c, v in values})

    with tapped_line(drive, paced=False) as tap:
        keypad(tap)
        _pymodbus(workspace, tap, singles[:1])
    contenders = [
        ("mbpoll, a run for each register", _mbpoll, singles, 3),
        ("a pymodbus loop, a request for each register", _pymodbus, singles, 3),
        ("a pymodbus loop that is given the best blocks", _pymodbus, blocks, None),
    ]
    work = f"Reading the profile's {len(addresses)} parameters"
    with tapped_line(drive) as tap:
        for name, contender, reads, least in contenders:
            if contender is _mbpoll and not shutil.which("mbpoll"):
                yield Result(work, "not measured", "mbpoll, which is not installed")
                continue
            ours, theirs = keypad(tap), checked(*contender(workspace, tap, reads))
            yield Result(
                work,
                duration(ours),
                f"{name}, {duration(theirs)}",
                f"{theirs / ours:.2f}× as fast",
                f"at least {least}×" if least else "",
                theirs / ours >= least if least else None,
            )


def _pymodbus(
    workspace: Workspace, tap: Tap, reads: Sequence[range]
) -> tuple[float, dict[int, int]]:
    script = Path(__file__).with_name("pymodbus_loop.py")
    blocks = (f"{block.start + _OFFSET}:{len(block)}" for block in reads)
    run = workspace.run(sys.executable, script, tap.port, *blocks)
    lines = map(str.split, run.stdout.splitlines())
    return run.seconds, {int(address) - _OFFSET: int(word) for address, word in lines}


def _mbpoll(workspace: Workspace, tap: Tap, reads: Sequence[range]) -> tuple[float, dict[int, int]]:
    """A shell loop, since starting each run from Python would be charged to mbpoll."""
    poll = f"mbpoll -m rtu -b {BAUD} -P none -t 4:hex -0 -1 -r $each {tap.port}"
    addresses = " ".join(str(block.start + _OFFSET) for block in reads)
    run = workspace.run("sh", "-ec", f"for each in {addresses}; do {poll}; done")
    lines = (line.split() for line in run.stdout.splitlines() if line.startswith("["))
    return run.seconds, {int(at.strip("[]:")) - _OFFSET: int(word, 16) for at, word in lines}


def set_one(workspace: Workspace) -> Iterator[Result]:
    with tapped_line(drive := simulate()) as tap:
        workspace.keypad("set", tap.link, "DRV-03=5", "--yes")
    require(drive.stored["DRV-03"] == 50, "the value was not saved")
    yield count_at_most("`set DRV-03=5` over RTU, saved", tap.requests, 15, "requests")
