"""`keypad` alone: recent targets, ports, and the forms."""

import tomllib
from urllib.parse import urlsplit

import pytest

from keypad_tui.links.address import parse_drive
from keypad_tui.links.ports import SerialPort
from keypad_tui.sim.servers import Place
from keypad_tui.tui.screens.connect import screen as connect_form
from keypad_tui.tui.screens.start import screen as start_screen
from tests.support.projects import write_project


@pytest.fixture(autouse=True)
def ports(monkeypatch):
    """This computer's own ports stay out of the tests."""
    listed = []
    for module in (start_screen, connect_form):
        monkeypatch.setattr(module, "serial_ports", lambda: list(listed))
    return listed


def choose(user, label):
    return user.click(label)


def test_the_first_row_opens_the_demo_and_is_marked_without_colour(tui, monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    user = tui().wait_for("nothing is open", "Demo", "Connect", "New", "Open")
    underlined = "".join(s.text for strip in user.strips for s in strip if s.style.underline)
    assert "Demo" in underlined and "Connect" not in underlined
    user.press("enter").wait_for("SIMULATED", "RAPIEnet+", "MON")


def test_it_paints_before_the_drive_answers_and_escape_gives_up(tui, served):
    drive, link = served("tcp", timeout=20)
    with drive.lock:
        user = tui(link, wait=False).wait_for("Opening").press("escape")
    user.wait_for("nothing is open", "Demo").press("q").wait_quit()


def test_a_port_is_listed_by_its_usb_name_and_opens_the_form(tui, served, ports):
    drive, link = served("rtu", timeout=5)
    drive.preset({"COM-01": 7})
    ports.append(SerialPort(device := parse_drive(link).target, "FT232R USB UART"))
    user = choose(tui().wait_for("FT232R USB UART"), device).wait_for("Station id", device)
    user.fill("Station id", "251").wait_for("not valid")
    user.enter("7").press("pagedown").wait_for(f"{device}?id=7")
    user.press("enter").wait_for("LIVE", "link ok")
    assert not drive.writes


def test_the_form_connects_read_only_and_the_drive_is_then_a_recent_one(tui, served):
    _, link = served("tcp")
    place = urlsplit(link).netloc
    user = choose(tui(), "Connect…").enter("Modbus TCP").submit().wait_for("is empty")
    user.fill("IP address", place).press("pagedown", "up", "right").submit()
    user.wait_for("LIVE", "read-only", place, pane="header")
    tui().wait_for("Recent", place).press("enter").wait_for("LIVE", place, pane="header")


def test_no_link_offers_another_try(tui, served, free_port):
    user = tui(f"tcp://127.0.0.1:{free_port}?timeout=5", wait=False).wait_for("No link")
    served("tcp", place=Place(port=free_port))
    user.press("r").wait_for("LIVE", "link ok")


def test_a_new_project_is_made_and_opened_and_replaces_no_file(tui, tmp_path):
    (tmp_path / "drive.toml").write_text("mine")
    user = choose(tui(), "New…").submit().wait_for("exists already")
    user.press("pageup").enter("fan").enter('Fan "2"').press("down").enter("can")
    user.submit().wait_for("OFFLINE", "CANopen", pane="header")
    head = tomllib.loads((tmp_path / "fan.toml").read_text())["drive"]
    assert head == {"name": 'Fan "2"', "model": "is7", "card": "canopen"}
    assert (tmp_path / "drive.toml").read_text() == "mine"


def test_a_bad_project_is_explained_and_a_good_one_opens_and_closes(tui, tmp_path, project):
    write_project(tmp_path / "bad.toml", "none", {"DVR-03": 5})
    user = choose(tui(), "Open…").enter("bad.toml").wait_for("line 6", "DRV-03").press("escape")
    choose(user, "Open…").enter("file").enter("pump").wait_for("OFFLINE", "Pump 3")
    user.command("close").wait_for("nothing is open", "Recent", "pump.toml")


def test_a_project_is_taken_to_a_drive(tui, served, project):
    drive, link = served("tcp", timeout=5)
    user = tui(project).press("w").paste(link).press("enter").wait_for("LIVE", "20.0 s → 5.0 s")
    assert not drive.writes
    user.confirm()
    assert drive.stored["DRV-03"] == 50
