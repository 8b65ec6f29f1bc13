"""The rows on a folder of Ethernet drives. This process serves them, each on its own port."""

import random
import resource
import statistics
import sys
from collections.abc import Iterator, Sequence
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import NamedTuple

from benchmarks.speed.fleet import Fleet
from benchmarks.speed.processes import Workspace, in_turn, require
from benchmarks.speed.results import Result, at_most, duration
from keypad_tui.model.profile.parameter import Kind
from keypad_tui.sim.drive import SimulatedDrive, simulate

_FEW, _MANY = 64, 640
_ROUNDS = 7  # on shared cores, two runs can differ by a third
_DRIFTED = 123
_VALUES = 20
_OWN_VALUES = 60
# Each job, and whether its projects are full backups. A backup reads the whole drive anyway.
_JOBS = (("diff", False), ("apply", False), ("backup", False), ("diff", True), ("apply", True))
# A child's own account of its peak. What wait4 reports would include this process's memory.
_KEYPAD_WITH_MEMORY_USE = """
import atexit
atexit.register(lambda: print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]))
from keypad_tui.cli.main import main
main()
"""


class _Cost(NamedTuple):
    seconds: float
    megabytes: float


def plants(workspace: Workspace) -> Iterator[Result]:
    _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (min(most, 4 * _MANY), most))
    with closing(_Plant(workspace, _MANY)) as plant:
        plant.run("apply", 1, whole=False)
        for job, whole in _JOBS:
            run = partial(plant.run, job, whole=whole)
            one, few = map(_median, in_turn(_ROUNDS, partial(run, 1), partial(run, _FEW)))
            projects = "full backups" if whole else f"{_VALUES} values each"
            yield at_most(
                f"`{job}` of {_FEW} Ethernet drives" + ("" if job == "backup" else f", {projects}"),
                duration(few.seconds),
                f"one drive, {duration(one.seconds)}",
                few.seconds / one.seconds,
                2.5 if whole else 3,
            )
            if not whole:
                yield from _growth(one, few, run(_MANY))


class _Plant:
    def __init__(self, workspace: Workspace, count: int) -> None:
        self.workspace = workspace
        self.drives = {f"127.0.{1 + n // 250}.{1 + n % 250}": simulate() for n in range(count)}
        for number, drive in enumerate(self.drives.values()):
            _give_own_values(drive, random.Random(number))
        self.fleet = Fleet(self.drives)
        workspace.keypad("backup", self.fleet.links[0], "first.toml", "--force")
        self._short = list(self._short_projects((workspace.folder / "first.toml").read_text()))
        backups = workspace.new_folder()
        workspace.keypad("backup", self._folder_of(self._short[:_FEW]), backups)
        self._backups = [(backups / f"{number}.toml").read_text() for number in range(_FEW)]

    def _short_projects(self, backup: str) -> Iterator[str]:
        """Each holds the first values of this backup, which all the drives share."""
        head, values = backup.split("[parameters]\n")
        drive = head[head.index("[drive]") : head.index("[backup]")]
        first_values = "".join(values.splitlines(True)[:_VALUES])
        for link in self.fleet.links:
            own = drive.replace(self.fleet.links[0], link)
            yield f"format = 1\n\n{own}[parameters]\n{first_values}"

    def _folder_of(self, projects: Sequence[str]) -> Path:
        folder = self.workspace.new_folder()
        for number, project in enumerate(projects):
            (folder / f"{number}.toml").write_text(project)
        return folder

    def run(self, job: str, count: int, *, whole: bool) -> _Cost:
        """An apply finds one value on each drive that it must put back."""
        folder = self._folder_of((self._backups if whole else self._short)[:count])
        drives = list(self.drives.values())[:count]
        for drive in drives if job == "apply" else ():
            drive.preset({"DRV-03": _DRIFTED})
        more = [self.workspace.new_folder()] if job == "backup" else ["--yes"]
        run = self.workspace.run(sys.executable, "-c", _KEYPAD_WITH_MEMORY_USE, job, folder, *more)
        require(f"{count} of {count} drive" in run.stdout, f"{job} did not reach every drive")
        require(all(drive.stored["DRV-03"] != _DRIFTED for drive in drives), "a value is not saved")
        return _Cost(run.seconds, int(run.stdout.split()[-1]) * 1024 / 1e6)

    def close(self) -> None:
        self.fleet.close()


def _give_own_values(drive: SimulatedDrive, chance: random.Random) -> None:
    """No two backups of a plant are alike, so the tool must not gain from copies."""
    profile = drive.profile
    free = [
        p
        for p in map(profile.parameter, profile.settings[_VALUES:])
        if p.kind is Kind.NUMBER and not (p.hidden or p.link or p.needs_update or p.unique)
        if not profile.dependents_of(p.code)
    ]
    for parameter in chance.sample(free, _OWN_VALUES):
        low, high = drive.state.limits(parameter)
        drive.preset({parameter.code: chance.randint(low.steps, high.steps) & 0xFFFF})


def _median(costs: Sequence[_Cost]) -> _Cost:
    return _Cost(*map(statistics.median, zip(*costs, strict=True)))


def _growth(one: _Cost, few: _Cost, many: _Cost) -> Iterator[Result]:
    yield at_most(
        f"The same, of {_MANY}",
        duration(many.seconds),
        f"{_FEW} drives, {duration(few.seconds)}",
        many.seconds / few.seconds,
        _MANY / _FEW,
    )
    yield at_most(
        "Its peak memory",
        f"{many.megabytes:.0f} MB",
        f"{_FEW} drives, {few.megabytes:.0f} MB; one, {one.megabytes:.0f} MB",
        many.megabytes / few.megabytes,
        _MANY / _FEW,
    )
