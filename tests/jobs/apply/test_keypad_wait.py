"""A Comm Update that the drive takes only from its own keypad."""

import socket
import threading

import pytest

from keypad_tui.jobs.apply.apply import apply_plan
from keypad_tui.jobs.apply.keypad_wait import KeypadWait
from keypad_tui.jobs.pending import pending_work
from keypad_tui.jobs.plan.planning import PlanOptions, make_plan
from keypad_tui.jobs.target.connection import OpenOptions, connect
from keypad_tui.links.address import parse_drive
from keypad_tui.sim.servers import Place
from tests.support.plans import COMM_UPDATE, in_memory, outcomes, plan_of
from tests.support.projects import write_project

KEYS = "Press MODE until PAR shows"
CANNOT_SHOW = "cannot show that the card took its settings"
NEW_IP = "ip=192.168.1.105"
LONG = KeypadWait(60)


@pytest.mark.parametrize(
    ("scheme", "card", "way", "value"),
    [
        ("tcp", "rapienet", "ignore", "ip=127.0.7.2"),
        ("enip", "rapienet", "refuse", "ip=127.0.7.2"),
        ("canopen", "canopen", "absent", "COM-07=9"),
        ("profibus", "profibus", "refuse", "COM-07=9"),
    ],
)
def test_the_new_address_ends_the_wait_as_done(served, keypad, scheme, card, way, value):
    options = {way: "update", "card": card, "keypad_after": "2" if way == "ignore" else "0.3"}
    drive, link = served(scheme, place=Place("127.0.7.1"), timeout=0.15, **options)
    run = keypad("set", link, value, "--yes", "--wait", 60, "--json")
    assert KEYS in run.stderr
    assert (run.code, run.json["link"]) == (0, run.json["new_link"])
    assert [run.steps[step] for step in ("update", "reconnect", "verify")] == ["done"] * 3
    assert drive.updates == 1
    assert [address for address, _ in drive.writes].count(COMM_UPDATE) == 1
    assert not keypad("log", "--json").json[0]["unfinished"]


@pytest.mark.parametrize("way", ["refuse", "ignore"])
def test_a_wait_that_is_cancelled_or_runs_out_gives_the_result_of_no_wait(way):
    def result_of(wait, cancels):
        connection = connect(f"sim://is7?{way}=update&timeout=0.05")
        prompted = threading.Event()
        result = apply_plan(
            connection,
            plan_of(connection, NEW_IP),
            lambda row: row.prompt and prompted.set(),
            lambda: cancels and prompted.is_set(),
            wait,
        )
        assert prompted.is_set() == bool(wait.seconds)
        assert pending_work(connection).mark == "UNFINISHED"
        return result.exit_code, outcomes(result), result.advice

    plain = result_of(KeypadWait(), cancels=False)
    assert plain[0] == 4
    assert KEYS in plain[2][0]
    assert result_of(LONG, cancels=True) == plain
    assert result_of(KeypadWait(0.1), cancels=False) == plain


def test_it_keeps_talking_to_the_drive_and_ends_if_a_power_cut_takes_the_address_back():
    connection, drive = in_memory("refuse=update")
    heard = []

    def count(port):
        heard.append(port)
        if len(heard) == 2:
            drive.power_cycle()

    def on_row(row):
        if row.prompt:
            drive.heard = count

    result = apply_plan(connection, plan_of(connection, NEW_IP), on_row, wait=LONG)
    assert "COM-13 did not keep" in " ".join(result.advice)


def test_finish_and_undo_wait_too(served, keypad):
    drive, link = served("tcp", place=Place("127.0.8.1"), refuse="update", keypad_after="600")
    run = keypad("set", link, "ip=127.0.8.2", "--yes")
    assert (run.code, "Waiting" in run.text) == (4, False)
    drive.options = type(drive.options)(refuse="update", keypad_after=0.1, restart=0.1)
    run = keypad("finish", link, "--yes", "--wait", 60, "--json")
    assert (run.code, drive.active["COM-13"]) == (0, 2)
    first = keypad("log", "--json").json[0]["id"]
    assert keypad("undo", run.json["link"], "--id", first, "--yes", "--wait", 60).code == 0
    assert drive.active["COM-13"] == 1


def test_a_plant_names_the_drive_that_waits(keypad, tmp_path):
    (tmp_path / "plant").mkdir()
    link = "sim://is7?refuse=update&keypad_after=0.1&restart=0&timeout=0.2"
    write_project(tmp_path / "plant/a.toml", "rapienet", {"COM-13": 7}, name="Pump 3", link=link)
    run = keypad("apply", "plant", "--yes", "--wait", 60)
    assert run.code == 0
    assert any("Pump 3" in line and KEYS in line for line in run.stderr.splitlines())


def test_through_a_tunnel_it_neither_waits_nor_connects_to_the_new_address(served, keypad):
    drive, link = served("tcp", place=Place("127.0.9.1"), refuse="update")
    drive.preset({"COM-13": 50})
    with socket.create_server(("127.0.9.51", parse_drive(link).port)) as stranger:
        run = keypad("set", link, "ip=127.0.9.51", "--yes", "--wait", 60)
        stranger.setblocking(False)
        with pytest.raises(BlockingIOError):
            stranger.accept()
    assert (run.code, "Waiting" in run.text) == (4, False)
    assert KEYS in run.stdout and CANNOT_SHOW in run.stdout


@pytest.mark.parametrize("options", ["card=canopen", "ignore=update"], ids=["RS-485", "no restart"])
def test_a_link_that_cannot_show_the_update_says_so(keypad, options):
    run = keypad("update", f"sim://is7?{options}&timeout=0.1", "--yes", "--json")
    assert (run.code, run.steps["reconnect"]) == (0, "acknowledged")
    assert f"not checked   Reconnect (this link {CANNOT_SHOW})" in run.stderr
    assert KEYS in run.stderr


@pytest.mark.parametrize("ignore", ["update", ""])
@pytest.mark.parametrize(
    ("scheme", "card"),
    [("tcp", "rapienet"), ("enip", "rapienet"), ("canopen", "canopen"), ("profibus", "profibus")],
)
def test_a_restart_is_told_from_one_lost_reply(served, scheme, card, ignore):
    drive, link = served(scheme, card=card, ignore=ignore)

    def lose_a_reply(row):
        if row.key == "reconnect" and row.active:
            drive.faults.add("mute@1")

    with connect(link, OpenOptions(consent=lambda _: True)) as connection:
        plan = make_plan(connection, [], PlanOptions(force_update=True))
        result = apply_plan(connection, plan, lose_a_reply)
    assert outcomes(result)["reconnect"] == ("acknowledged" if ignore else "done")


@pytest.mark.parametrize("seconds", ["-1", "nan", "inf", "soon"])
def test_a_bad_wait_is_refused(keypad, seconds):
    run = keypad("set", "sim://is7", "DRV-03=5", "--yes", "--wait", seconds)
    assert (run.code, "Give 0 or more seconds" in run.stderr) == (2, True)
