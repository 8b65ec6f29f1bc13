"""Finding the drive again after an apply has moved it."""

import socket

import pytest

import keypad_tui
from keypad_tui.jobs.target.connection import connect
from keypad_tui.links.address import parse_drive
from keypad_tui.model.errors import Refused
from keypad_tui.sim.drive import simulate
from keypad_tui.sim.servers import Place, serve


def apply(link, values):
    with connect(link) as connection:
        return keypad_tui.apply(connection, keypad_tui.plan(connection, values))


@pytest.mark.parametrize(
    ("values", "moved"),
    [({"COM-01": 7}, ("7", "9600")), ({"COM-01": 7, "COM-03": "19200"}, ("7", "19200"))],
    ids=["station", "station and baud"],
)
@pytest.mark.parametrize("serial", ["at-once", "power-cycle"])
def test_new_serial_settings(served, serial, values, moved):
    drive, link = served("rtu", serial=serial, timeout=0.12)
    result = apply(f"{link}&listen=0", {"DRV-03": 5, **values})
    found = parse_drive(result.link)
    assert result.ok
    assert (drive.stored["COM-01"], drive.stored["DRV-03"]) == (7, 50)
    at_once = serial == "at-once"
    assert (found.option("id"), found.option("baud")) == (moved if at_once else ("1", "9600"))
    assert any("power cycle" in line for line in result.advice) is not at_once


@pytest.mark.parametrize("values", [{"COM-01": 2}, {"COM-01": 2, "COM-03": "19200"}], ids=str)
def test_a_station_that_is_taken_is_refused_before_any_write(values):
    ours, neighbour = simulate(), simulate()
    neighbour.preset({"COM-01": 2})
    with serve("rtu", ours, neighbour) as server, pytest.raises(Refused, match="already answers"):
        apply(f"{server.link}&listen=0&timeout=0.2", values)
    assert not ours.writes
    assert not neighbour.writes


def test_a_serial_servers_baud_rate_is_not_followed(served):
    _, link = served("rtu+tcp")
    result = apply(f"{link}&listen=0", {"COM-03": "19200"})
    assert result.plan.new_address is None
    assert any("serial server" in problem.message for problem in result.plan.problems)
    assert result.ok


@pytest.mark.parametrize("fault", [None, "mute@4/write"], ids=["acknowledged", "reply lost"])
def test_a_new_ip_address_proves_comm_update(served, fault):
    drive, link = served("tcp", place=Place("127.0.3.1"))
    if fault:
        drive.faults.add(fault)
    result = apply(link, {"ip": "127.0.3.2"})
    assert result.ok
    assert parse_drive(result.link).target == "127.0.3.2"
    assert drive.updates == 1


def test_a_comm_update_that_never_arrived_is_not_called_done(served):
    drive, link = served("tcp", place=Place("127.0.4.1"), timeout=0.15)
    drive.faults.add("drop@4/write")
    result = apply(link, {"ip": "127.0.4.2"})
    steps = {row.key: row.outcome for row in result.rows}
    assert (steps["update"], steps["reconnect"], result.exit_code) == ("unknown", "refused", 4)
    assert parse_drive(result.link).target == "127.0.4.1"


@pytest.mark.parametrize("other", ["a drive", "another device"])
def test_an_ip_address_that_is_taken_is_refused(served, other):
    drive, link = served("tcp", place=Place("127.0.5.1"), timeout=0.2)
    host, port = "127.0.5.2", parse_drive(link).port
    with (
        serve("tcp", simulate(), place=Place(host, port))
        if other == "a drive"
        else socket.create_server((host, port)),
        pytest.raises(Refused, match="already answers"),
    ):
        apply(link, {"ip": host})
    assert not drive.writes


def test_through_a_tunnel_the_new_ip_address_is_never_dialled(served):
    drive, link = served("tcp", place=Place("127.0.6.1"))
    # The port stays where it is, as a tunnel's near end does.
    drive.on_restart.clear()
    drive.preset({"COM-13": 50})
    with socket.create_server(("127.0.6.51", parse_drive(link).port)) as stranger:
        result = apply(link, {"ip": "127.0.6.51"})
        stranger.setblocking(False)
        with pytest.raises(BlockingIOError):
            stranger.accept()
    assert any("tunnel" in problem.message for problem in result.plan.problems)
    assert (result.ok, parse_drive(result.link).target) == (True, "127.0.6.1")
