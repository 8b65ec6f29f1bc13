"""The rows on a folder of Ethernet drives. This process serves them, each on its own port."""

import resource
import statistics
import sys
from collections.abc import Iterator, Sequence
from contextlib import closing
from functools import partial
from itertools import islice
from typing import NamedTuple

from benchmarks.speed.fleet import Fleet
from benchmarks.speed.processes import Workspace, in_turn, require
from benchmarks.speed.results import Result, at_most, duration
from keypad_tui.sim.drive import simulate

_FEW, _MANY = 64, 640
_ROUNDS = 3
_DRIFTED = 123
_VALUES = 20
# Each job, and whether its projects are full backups. A backup reads the whole drive anyway.
_JOBS = (("diff", False), ("apply", False), ("backup", False), ("diff", True), ("apply", True))
# A child's own account of its peak. What wait4 reports would include this process's memory.
_WEIGHED_KEYPAD = """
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
                3,
            )
            if not whole:
                yield from _growth(one, few, run(_MANY))


class _Plant:
    def __init__(self, workspace: Workspace, count: int) -> None:
        self.workspace = workspace
        self.drives = {f"127.0.{1 + n // 250}.{1 + n % 250}": simulate() for n in range(count)}
        self.fleet = Fleet(self.drives)
        workspace.keypad("backup", self.fleet.links[0], "first.toml", "--force")
        self.backup = (workspace.folder / "first.toml").read_text()

    def _projects(self, *, whole: bool) -> Iterator[str]:
        """A full backup is the largest that a project gets. A short one has its first values."""
        head, values = self.backup.split("[parameters]\n")
        short = head.partition("[backup]")[0] + "[parameters]\n"
        first = self.backup if whole else short + "".join(values.splitlines(True)[:_VALUES])
        hosts, links = list(self.drives), self.fleet.links
        for host, link in zip(hosts, links, strict=True):
            yield first.replace(links[0], link).replace(f'"{hosts[0]}"', f'"{host}"')

    def run(self, job: str, count: int, *, whole: bool) -> _Cost:
        """An apply finds one value on each drive that it must put back."""
        folder, drives = self.workspace.new_folder(), list(self.drives.values())[:count]
        for number, project in enumerate(islice(self._projects(whole=whole), count)):
            (folder / f"{number}.toml").write_text(project)
        for drive in drives if job == "apply" else ():
            drive.preset({"DRV-03": _DRIFTED})
        more = [self.workspace.new_folder()] if job == "backup" else ["--yes"]
        run = self.workspace.run(sys.executable, "-c", _WEIGHED_KEYPAD, job, folder, *more)
        require(f"{count} of {count} drive" in run.stdout, f"{job} did not reach every drive")
        require(all(drive.stored["DRV-03"] != _DRIFTED for drive in drives), "a value is not saved")
        return _Cost(run.seconds, int(run.stdout.split()[-1]) * 1024 / 1e6)

    def close(self) -> None:
        self.fleet.close()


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
