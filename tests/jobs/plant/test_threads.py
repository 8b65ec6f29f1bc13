"""The threads that work through a folder, also where the system gives few, or none."""

import os
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from keypad_tui.jobs.threads import in_parallel
from tests.support.cli import KEYPAD


def write_plant(links):
    Path("plant").mkdir()
    for number, link in enumerate(links):
        head = f'format = 1\n[drive]\nmodel = "is7"\ncard = "rapienet"\nlink = "{link}"\n'
        Path(f"plant/{number}.toml").write_text(f"{head}[parameters]\nDRV-03 = 5\n")


@pytest.mark.parametrize("allowed", [0, 2])
def test_threads_that_cannot_be_started_are_done_without(keypad, monkeypatch, free_port, allowed):
    start, started = threading.Thread.start, []

    def scarce(thread):
        if len(started) >= allowed:
            raise RuntimeError("can't start new thread")
        started.append(start(thread))

    write_plant(f"tcp://127.0.1.{host}:{free_port}" for host in range(1, 7))
    monkeypatch.setattr(threading.Thread, "start", scarce)
    drives = keypad("diff", "plant", "--json").json["drives"]
    assert [drive["summary"] for drive in drives] == ["no link"] * 6
    assert keypad("scan", f"tcp://127.0.1.1-6:{free_port}").code == 3


@pytest.mark.skipif(sys.platform != "linux", reason="needs ulimit -v")
def test_64_drives_in_a_gigabyte_of_address_space(keypad, served):
    drives, links = zip(*(served("tcp", timeout=20) for _ in range(64)), strict=True)
    write_plant(links)
    command = ["sh", "-c", 'ulimit -v 1000000 && exec "$@"', "sh", *KEYPAD]
    done = subprocess.run([*command, "apply", "plant", "--yes"], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert [drive.stored["DRV-03"] for drive in drives] == [50] * 64


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux keeps threads on one core")
def test_many_threads_share_one_core_and_the_caller_keeps_all():
    def cores_of_workers(count):
        def work(_):
            return [frozenset(os.sched_getaffinity(0))]

        return set(in_parallel(range(count), work, count, threading.Event()))

    allowed = frozenset(os.sched_getaffinity(0))
    (shared,) = cores_of_workers(64)
    assert len(shared) == 1 and shared <= allowed
    assert cores_of_workers(2) == {allowed}
    assert os.sched_getaffinity(0) == allowed
