"""The rows on a folder of Ethernet drives. This process serves them, each on its own port."""

import resource
import statistics
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import NamedTuple

from benchmarks.speed.processes import Workshop, in_turn, require
from benchmarks.speed.results import Result, at_most, duration
from benchmarks.speed.wire import REPLY_DELAY
from keypad_tui.sim.drive import simulate
from keypad_tui.sim.servers import serve

_FEW, _MANY = 64, 640
_ROUNDS = 3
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
        drives = [simulate(delay=str(REPLY_DELAY)) for _ in range(_MANY)]
        links = [servers.enter_context(serve("tcp", drive)).link for drive in drives]
        workshop.keypad("backup", links[0], "one.toml", "--force")
        backup = (workshop.folder / "one.toml").read_text()
        folders = {n: _plant(workshop, backup, links[:n]) for n in (1, _FEW, _MANY)}
        for job in ("backup", "diff"):
            run = partial(_run, workshop, job, folders)
            run(1)
            one, few = map(_median, in_turn(_ROUNDS, partial(run, 1), partial(run, _FEW)))
            yield from _results(job, one, few, run(_MANY))


def _plant(workshop: Workshop, backup: str, links: Sequence[str]) -> Path:
    """Each project is a full backup, the largest that a project gets."""
    folder = workshop.new_folder()
    for number, link in enumerate(links):
        (folder / f"{number}.toml").write_text(backup.replace(links[0], link))
    return folder


def _run(workshop: Workshop, job: str, folders: dict[int, Path], count: int) -> _Cost:
    destination = [workshop.new_folder()] if job == "backup" else []
    run = workshop.run(sys.executable, "-c", _WEIGHED_KEYPAD, job, folders[count], *destination)
    require(f"{count} of {count} drive" in run.stdout, f"{job} did not reach every drive")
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
