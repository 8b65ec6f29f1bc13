"""The rows on a folder of Ethernet drives. This process serves them, each on its own port."""

import resource
import statistics
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from functools import partial
from typing import NamedTuple

from benchmarks.speed.processes import Workshop, in_turn, require
from benchmarks.speed.results import Result, at_most, duration
from benchmarks.speed.wire import REPLY_DELAY
from keypad_tui.sim.drive import simulate
from keypad_tui.sim.servers import Place, serve

_FEW, _MANY = 64, 640
_ROUNDS = 3
_DRIFTED = 123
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


def plants(workshop: Workshop) -> Iterator[Result]:
    _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (min(most, 4 * _MANY), most))
    with ExitStack() as servers:
        plant = _Plant(workshop, servers, _MANY)
        for job in ("backup", "diff", "apply"):
            run = partial(plant.run, job)
            run(1)
            one, few = map(_median, in_turn(_ROUNDS, partial(run, 1), partial(run, _FEW)))
            yield from _results(job, one, few, run(_MANY))


class _Plant:
    """Each project is a full backup, the largest that a project gets."""

    def __init__(self, workshop: Workshop, servers: ExitStack, count: int) -> None:
        self.workshop = workshop
        self.drives = [simulate(delay=str(REPLY_DELAY)) for _ in range(count)]
        hosts = [f"127.0.{1 + number // 250}.{1 + number % 250}" for number in range(count)]
        links = [
            servers.enter_context(serve("tcp", drive, place=Place(host))).link
            for drive, host in zip(self.drives, hosts, strict=True)
        ]
        workshop.keypad("backup", links[0], "first.toml", "--force")
        first = (workshop.folder / "first.toml").read_text()
        self.projects = [
            first.replace(links[0], link).replace(f'"{hosts[0]}"', f'"{host}"')
            for link, host in zip(links, hosts, strict=True)
        ]

    def run(self, job: str, count: int) -> _Cost:
        """An apply finds one value on each drive that it must put back."""
        folder, drives = self.workshop.new_folder(), self.drives[:count]
        for number, project in enumerate(self.projects[:count]):
            (folder / f"{number}.toml").write_text(project)
        for drive in drives if job == "apply" else ():
            drive.preset({"DRV-03": _DRIFTED})
        more = [self.workshop.new_folder()] if job == "backup" else ["--yes"]
        run = self.workshop.run(sys.executable, "-c", _WEIGHED_KEYPAD, job, folder, *more)
        require(f"{count} of {count} drive" in run.stdout, f"{job} did not reach every drive")
        require(all(drive.stored["DRV-03"] != _DRIFTED for drive in drives), "a value is not saved")
        return _Cost(run.seconds, int(run.stdout.split()[-1]) * 1024 / 1e6)


def _median(costs: Sequence[_Cost]) -> _Cost:
    return _Cost(*map(statistics.median, zip(*costs, strict=True)))


def _results(job: str, one: _Cost, few: _Cost, many: _Cost) -> Iterator[Result]:
    yield at_most(
        f"`{job}` of {_FEW} Ethernet drives",
        duration(few.seconds),
        f"one drive, {duration(one.seconds)}",
        few.seconds / one.seconds,
        3,
    )
    yield at_most(
        f"`{job}` of {_MANY}",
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
