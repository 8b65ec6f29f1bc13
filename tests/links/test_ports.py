"""Serial ports: their names, and the ways in which they fail."""

import errno

import pytest
import serial

import keypad_tui
from keypad_tui.jobs.target.connection import connect
from keypad_tui.links.address import parse_drive, port_order
from keypad_tui.model.errors import PortError, WrongDrive
from keypad_tui.project.reading import load_project
from keypad_tui.sim.drive import simulate
from keypad_tui.sim.servers import Place, serve

TEN_VALUES = {
    **{f"BAS-{number}": number for number in range(70, 76)},
    **{"DRV-03": 5, "DRV-04": 6, "DRV-12": 7, "DRV-13": 8},
}


@pytest.fixture
def opened(monkeypatch):
    """The names that pyserial is asked for. It answers with `opened.error`."""

    class Names(list):
        error = serial.SerialException(errno.ENOENT, "could not open port")

    def refuse(name, *_, **__):
        names.append(name)
        raise names.error

    names = Names()
    monkeypatch.setattr(serial, "Serial", refuse)
    return names


def test_a_missing_port_is_not_blamed_on_the_drive(keypad, tmp_path):
    run = keypad("info", f"rtu://{tmp_path}/ttyUSB9")
    assert run.code == 3
    assert "There is no serial port" in run.stderr
    assert "Plug the adapter in" in run.stderr


def test_a_port_is_opened_exclusively(station, keypad):
    with connect(station.drive()):
        with pytest.raises(serial.SerialException):
            serial.Serial(station.port, exclusive=True)
        run = keypad("info", station.drive())
    assert run.code == 3
    assert f"Another program holds {station.port}" in run.stderr


@pytest.mark.parametrize(
    ("error", "words"),
    [
        (serial.SerialException(errno.EACCES, "could not open port"), "dialout"),
        (serial.SerialException(errno.EBUSY, "could not open port"), "Another program"),
        # As pyserial words them on Windows.
        (serial.SerialException("could not open port: PermissionError(13)"), "Another program"),
        (serial.SerialException("could not open port: FileNotFoundError(2)"), "no serial port"),
    ],
)
def test_each_failure_to_open_has_its_fix(opened, keypad, error, words):
    opened.error = error
    run = keypad("info", "COM3")
    assert run.code == 3
    assert words in run.stderr
    assert "drive" not in run.stderr.lower()


def test_a_file_that_is_no_serial_port_says_so(keypad, tmp_path):
    (tmp_path / "plain").touch()
    run = keypad("info", f"rtu://{tmp_path}/plain")
    assert run.code == 3
    assert "Check that it is a serial port" in " ".join(run.stderr.split())


@pytest.mark.parametrize("form", ["{}", "rtu://{}?id=2"])
@pytest.mark.parametrize("name", ["COM14", "com14", r"\\.\COM14"])
def test_a_windows_port_name_reaches_pyserial_intact(opened, keypad, tmp_path, name, form):
    keypad("info", form.format(name))
    assert keypad("new", "p.toml", "--card", "none", "--link", form.format(name)).code == 0
    assert keypad("set", "p.toml", "DRV-03=5", "--yes").code == 0
    keypad("info", str(parse_drive(load_project(tmp_path / "p.toml").link)))
    assert keypad("apply", "p.toml", "--yes").code == 3
    assert opened == [name] * 3
    assert parse_drive(form.format(name)).line == "COM14"


def test_ports_sort_by_number():
    names = ["/dev/ttyUSB2", "/dev/ttyUSB10", "COM2", "com9", "COM10", r"\\.\COM14"]
    as_text = sorted(names)
    assert as_text != names
    assert sorted(as_text, key=port_order) == names


@pytest.mark.parametrize("size_afterwards", ["7.5", "22"])
def test_an_adapter_pulled_in_mid_apply(tmp_path, size_afterwards):
    place = Place(path=tmp_path / "adapter")
    drive = simulate(card="none")
    with serve("rtu", drive, place=place) as server:
        connection = connect(f"{server.link}&listen=0")
        plan = keypad_tui.plan(connection, TEN_VALUES)
        drive.faults.add("disconnect@6/write")
        result = keypad_tui.apply(connection, plan)
    assert [row.outcome for row in result.writes] == ["done"] * 5 + ["unknown"] + ["not sent"] * 4
    assert result.exit_code == 4
    assert "was disconnected" in result.writes[5].detail
    assert any("keypad finish" in line and "keypad undo" in line for line in result.advice)

    comes_back = drive if size_afterwards == "7.5" else simulate(card="none", size=size_afterwards)
    comes_back.writes.clear()
    with serve("rtu", comes_back, place=place), connection:
        with pytest.raises(PortError):
            connection.read(["DRV-03"])
        if comes_back is drive:
            connection.reconnect()
            assert len(keypad_tui.plan(connection, TEN_VALUES).changes) == 4
        else:
            with pytest.raises(WrongDrive, match="22 kW"):
                connection.reconnect()
    assert not comes_back.writes


def test_a_termios_error_is_a_lost_port(station, monkeypatch):
    import termios

    def fail(*_):
        raise termios.error(errno.EIO, "Input/output error")

    with connect(station.drive()) as connection:
        monkeypatch.setattr(serial.Serial, "write", fail)
        with pytest.raises(PortError, match="was disconnected"):
            connection.read(["DRV-03"])
