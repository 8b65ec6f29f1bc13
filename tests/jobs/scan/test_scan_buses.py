import socketserver
import threading

import pytest

from keypad_tui.jobs.scan.ranges import parse_hosts, serial_passes, serial_settings
from keypad_tui.links.address import parse_drive
from keypad_tui.model.errors import BadInput
from keypad_tui.sim.drive import simulate
from keypad_tui.sim.servers import Place, serve


@pytest.mark.parametrize(
    ("text", "first", "last", "count"),
    [
        ("127.0.0.0/24", "tcp://127.0.0.1", "tcp://127.0.0.254", 254),
        ("127.0.0.9/30:5020", "tcp://127.0.0.9:5020", "tcp://127.0.0.10:5020", 2),
        ("enip://127.0.0.0:99/30", "enip://127.0.0.1:99", "enip://127.0.0.2:99", 2),
        ("127.0.0.250-255?id=1", "tcp://127.0.0.250?id=1", "tcp://127.0.0.254?id=1", 5),
        ("127.0.0.254-127.0.1.1", "tcp://127.0.0.254", "tcp://127.0.1.1", 2),
    ],
)
def test_a_range_leaves_out_network_and_broadcast_addresses(text, first, last, count):
    hosts = parse_hosts(text)
    assert (str(hosts[0]), str(hosts[-1]), len(hosts)) == (first, last, count)


@pytest.mark.parametrize(
    "text", ["127.0.0.0/8", "127.0.0.0/33", "127.0.0.9-3", "127.0.0.1-300", "127.0.0.1-127.9.0.1"]
)
def test_a_range_that_is_too_large_or_senseless_is_refused(text):
    with pytest.raises(BadInput):
        parse_hosts(text)


@pytest.mark.parametrize(
    "arguments",
    [[], ["tcp://"], ["sim://is7", "--ids", "1"], ["COM3", "--ids", "0-5"], ["COM3", "--ids", "x"]],
)
def test_there_is_no_default_range_and_bad_ids_are_refused(keypad, arguments):
    assert keypad("scan", *arguments).code == 2


def test_every_setting_meets_every_id_once_and_the_factory_setting_goes_first():
    settings = serial_settings(parse_drive("COM3"))
    assert str(settings[0]) == "rtu://COM3?baud=9600"
    passes = serial_passes(len(settings), range(1, 251))
    pairs = [(str(settings[index]), unit) for index, ids in passes for unit in ids]
    assert len(pairs) == len(set(pairs)) == 6 * 4 * 250


@pytest.mark.parametrize("scheme", ["tcp", "enip"])
def test_a_range_of_hosts_gives_each_card_once(keypad, served, free_port, scheme):
    drives = [
        served(scheme, card="rapienet", place=Place(f"127.0.7.{n}", free_port))[0] for n in (2, 5)
    ]
    options = "timeout=5" + ("&modbus=off" if scheme == "enip" else "")
    found = keypad("scan", f"{scheme}://127.0.7.0/29:{free_port}?{options}", "--json").json
    assert sorted((parse_drive(each["link"]).target, each["card"]) for each in found) == [
        ("127.0.7.2", "rapienet"),
        ("127.0.7.5", "rapienet"),
    ]
    assert not any(drive.writes for drive in drives)


@pytest.mark.parametrize("flags", [(), ("--ids", "1-5")])
def test_a_card_that_answers_to_any_id_is_one_drive(keypad, served, flags):
    drive, link = served("tcp", card="rapienet", timeout=5)
    drive.preset({"COM-13": 99, "COM-01": 77})  # as if reached through a tunnel
    assert len(keypad("scan", link, *flags, "--json").json) == 1


def test_a_gateway_gives_its_stations_and_not_itself(keypad):
    drives = [simulate(), simulate()]
    drives[1].preset({"COM-01": 250})
    with serve("tcp", *drives) as server:
        found = keypad("scan", server.link.replace("id=1", "timeout=5"), "--json").json
    assert [each["id"] for each in found] == [1, 250]


@pytest.mark.parametrize("scheme", ["tcp", "rtu+tcp"])
def test_a_gateway_that_hangs_up_once_does_not_end_the_scan(keypad, served, scheme):
    drive, link = served(scheme, card="none", timeout=1)
    drive.faults.add("disconnect@1")
    run = keypad("scan", f"{link}&listen=0" if scheme == "rtu+tcp" else link, "--json")
    assert (run.code, [each["model"] for each in run.json]) == (0, ["is7"])


def test_a_serial_server_that_is_scanned_as_a_gateway_is_named(keypad, served):
    _, link = served("rtu+tcp", card="none", timeout=0.05)
    run = keypad("scan", link.replace("rtu+tcp", "tcp"))
    assert (run.code, f"{link.partition('?')[0]} instead" in run.stderr) == (3, True)


def test_a_drive_that_watches_its_link_comes_with_a_warning(keypad, served):
    drive, link = served("tcp", card="rapienet", timeout=5)
    assert "lost command" not in keypad("scan", link).text
    drive.preset({"DRV-06": 4, "PRT-12": 1})
    assert "lost command" in keypad("scan", link).text


def test_a_host_that_talks_something_else_is_no_drive(keypad):
    class Web(socketserver.BaseRequestHandler):
        def handle(self):
            self.request.recv(99)
            self.request.sendall(b"HTTP/1.1 400 Bad Request\r\n\r\n")

    with socketserver.TCPServer(("127.0.0.1", 0), Web) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        try:
            run = keypad("scan", f"tcp://127.0.0.1:{server.server_address[1]}?timeout=5", "--json")
        finally:
            server.shutdown()
    assert [each["model"] for each in run.json] == [None]


@pytest.mark.parametrize("bus", ["canopen", "profibus"])
def test_a_fieldbus_gives_its_stations_without_a_question(keypad, bus):
    drives = [simulate(card=bus), simulate(card=bus)]
    for drive, number in zip(drives, (4, 6), strict=True):
        drive.preset({"COM-07": number})
    with serve(bus, *drives) as server:
        found = keypad("scan", server.link, "--ids", "4-6", "--json").json
    assert [(each["id"], each["model"], each["card"]) for each in found] == [
        (4, "is7", bus),
        (6, "is7", bus),
    ]
    assert not any(drive.writes for drive in drives)


def test_a_yaskawa_card_on_profibus_is_named_and_its_model_is_asked_for(keypad):
    with serve("profibus", simulate("f7", card="si-p1")) as server:
        (found,) = keypad("scan", server.link.replace("&model=f7", ""), "--json").json
    assert (found["card"], found["model"], "model=" in found["note"]) == ("si-p1", None, True)
