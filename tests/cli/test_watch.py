"""keypad watch: values as they change, and never an old one as new."""

import csv
import signal
import subprocess
import sys
from datetime import datetime

import pytest

from tests.support.cli import KEYPAD

QUICKLY = ("--interval", "0")


def rows(run):
    return list(csv.reader(run.stdout.splitlines()))


def count_up(drive, address, on_read=lambda count: None):
    """Each read of this address gives one more than the last."""
    read_word, reads = drive.read_word, []

    def read(each):
        if each != address:
            return read_word(each)
        reads.append(each)
        on_read(len(reads))
        return len(reads)

    drive.read_word = read


def test_csv_has_a_heading_and_a_fresh_reading_on_each_row(keypad, served):
    drive, link = served("tcp", timeout=5, running="yes")
    count_up(drive, 0x1103)
    codes = ("Output Frequency", "drv-3", "DRV-06", "ip")
    run = keypad("watch", link, *codes, "--csv", "--count", 3, *QUICKLY)
    head, *body = rows(run)
    assert (run.code, run.stderr) == (0, "")
    assert head[:3] == ["time", "0h0311 Output Frequency [Hz]", "DRV-03 Acc Time [s]"]
    assert [row[1:] for row in body] == [
        ["30.0", seconds, "Fx/Rx-1", "127.0.0.1"] for seconds in ("0.1", "0.2", "0.3")
    ]
    assert all(datetime.fromisoformat(row[0]).tzinfo for row in body)
    assert not drive.writes


def test_the_table_gives_units_and_json_is_one_document(keypad):
    watch = ("watch", "sim://is7", "DRV-03", "--count", 2, *QUICKLY)
    head, *body = keypad(*watch).stdout.splitlines()
    assert "Acc Time" in head and [line.split()[1:] for line in body] == [["20.0", "s"]] * 2
    samples = keypad(*watch, "--json").json["samples"]
    assert [sample["values"] for sample in samples] == [{"DRV-03": 20.0}] * 2


def test_a_missed_sample_stays_empty_and_the_watch_goes_on(keypad, served):
    drive, link = served("tcp", timeout=5)

    def drop_the_link(count):
        for request in (1, 2, 3) if count == 2 else ():
            drive.faults.add(f"disconnect@{request}")

    count_up(drive, 0x1103, drop_the_link)
    run = keypad("watch", link, "DRV-03", "--csv", "--count", 8, *QUICKLY)
    values = [row[1] for row in rows(run)[1:]]
    assert len(values) == 8 and values[0] == "0.1" and "" in values and values[-1]
    assert len(read := list(filter(None, values))) == len(set(read))
    assert run.code == 3 and "Still trying" in run.stderr


@pytest.mark.parametrize(
    ("arguments", "phrase"),
    [
        (["Acc Tme"], "Acc Time"),
        (["DRV-03", "--csv", "--json"], "one of them"),
        (["DRV-03", "--count", "0"], "--count"),
        (["DRV-03", "--interval", "-1"], "--interval"),
        (["DRV-03", "--interval", "nan"], "--interval"),
        ([], "CODE"),
    ],
)
def test_bad_usage_is_exit_2(keypad, arguments, phrase):
    run = keypad("watch", "sim://is7", *arguments)
    assert run.code == 2 and phrase in run.text


def test_no_drive_is_exit_3_and_no_rows(keypad, free_port):
    run = keypad("watch", f"tcp://127.0.0.1:{free_port}", "DRV-03", "--csv")
    assert (run.code, run.stdout) == (3, "")


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and pipes")
@pytest.mark.parametrize("ending", ["ctrl+c", "closed pipe"])
def test_rows_come_at_once_and_it_ends_quietly(ending):
    command = [*KEYPAD, "watch", "sim://is7", "DRV-03", "--csv", "--interval", "0.05"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            assert process.stdout.readline().startswith(b"time,")
            assert process.stdout.readline().endswith(b",20.0\n")
            if ending == "ctrl+c":
                process.send_signal(signal.SIGINT)
                assert process.wait(30) == 0
            else:
                process.stdout.close()
                process.wait(30)
            assert b"Traceback" not in process.stderr.read()
        finally:
            process.kill()
