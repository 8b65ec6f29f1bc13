"""What the bench master puts on the wire, and what it must not."""

import threading
from contextlib import contextmanager

import pytest
import serial

import keypad_tui
from keypad_tui.drives.profibus import find_stations
from keypad_tui.links.address import parse_drive
from keypad_tui.links.link import Traffic
from keypad_tui.links.profibus.bus import open_port
from keypad_tui.links.profibus.frames import find_frames
from keypad_tui.links.profibus.services import Status
from keypad_tui.model.errors import LineInUse, LinkError, NoAnswer, PortError
from keypad_tui.sim.drive import simulate
from tests.links.profibus.bench import CHK_CFG, QUICK, SET_PRM, SLAVE_DIAG, Script, wait_until

TOKEN, PLC_REQUEST = "DC 02 02", "10 08 02 49 53 16"


@contextmanager
def chatter(terminal, text):
    done = threading.Event()

    def talk():
        while not done.wait(0.01):
            terminal.send(bytes.fromhex(text))

    thread = threading.Thread(target=talk)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


def test_nothing_is_sent_without_consent(bench, keypad):
    wire = bench()
    run = keypad("get", wire.link, "DRV-03")
    assert (run.code, wire.tap.sent) == (1, b"")
    assert "can stop or trip the drive" in run.text


@pytest.mark.parametrize("traffic", [TOKEN, PLC_REQUEST, "00 FF 7E"])
def test_a_busy_bus_gets_nothing_at_any_rate(bench, keypad, traffic):
    wire = bench()
    with chatter(wire.server.terminal, traffic):
        run = keypad("info", f"{wire.server.link}&listen=10", "--yes")
    assert (run.code, wire.tap.sent) == (3, b"")
    assert "Another master" in run.text
    assert "RS-485 port" in run.text


def test_a_slave_of_another_master_gets_nothing_after_its_diagnosis(bench, keypad):
    wire = bench(startup="owned")
    run = keypad("set", wire.link, "DRV-03=5", "--yes")
    assert run.code == 3
    assert "belongs to master 2" in run.text
    assert "RS-485 port" in run.text
    assert {frame.to_sap for frame in wire.tap.frames} == {None, SLAVE_DIAG}
    assert wire.tap.frames[-1].to_sap == SLAVE_DIAG
    assert wire.slave.owner == 2


@pytest.mark.parametrize("traffic", [f"{TOKEN} {TOKEN}", PLC_REQUEST])
def test_a_master_that_turns_up_later_silences_us_for_good(bench, traffic):
    wire = bench()
    with wire.connect() as connection:
        with chatter(wire.server.terminal, traffic):
            wait_until(connection.drive.link.dropped)
        requests = connection.traffic.requests
        with pytest.raises(LineInUse):
            connection.read(["DRV-03"])
    assert connection.traffic.requests == requests
    assert len(set(wire.tap.data(SET_PRM))) == 1


@pytest.mark.parametrize(
    ("model", "options", "change", "process_bytes"),
    [
        ("is7", "", "DRV-03=5", slice(8, 12)),
        ("is7", "module=ppo5", "DRV-03=5", slice(8, 28)),
        ("is7", "access=dpv1", "DRV-03=5", slice(0, 12)),
        ("is7", "access=dpv1&module=ppo3", "DRV-03=5", slice(0, 4)),
        ("f7", "", "C1-01=5", slice(0, 4)),
        ("g5", "module=16-word", "C1-01=5", slice(0, 16)),
    ],
)
def test_process_words_are_zero_nothing_is_broadcast_and_the_slave_is_released(
    bench, keypad, model, options, change, process_bytes
):
    wire = bench(model)
    assert keypad("set", f"{wire.link}&{options}", change, "--yes").code == 0
    zeros = bytes(process_bytes.stop - process_bytes.start)
    assert {data[process_bytes] for data in wire.tap.data(None)} == {zeros}
    assert {frame.to for frame in wire.tap.frames} == {wire.slave.station}
    assert {frame.to_sap for frame in wire.tap.frames} <= {None, 51, SLAVE_DIAG, SET_PRM, CHK_CFG}
    wait_until(lambda: wire.slave.owner is None)
    assert (wire.tap.frames[-1].to_sap, wire.tap.frames[-1].data[0]) == (SET_PRM, 0x40)


@pytest.mark.parametrize(("model", "configuration"), [("is7", "F3 F1"), ("f7", "55 65")])
def test_the_smallest_telegram_is_preferred_and_the_watchdog_is_on(bench, model, configuration):
    wire = bench(model)
    with wire.connect():
        assert set(wire.tap.data(CHK_CFG)) == {bytes.fromhex(configuration)}
        assert wire.tap.data(SET_PRM)[0][0] == 0x88


def test_data_exchange_goes_on_while_the_user_thinks_and_stays_out_of_the_trace(bench):
    wire, lines = bench(), []
    with wire.connect(trace=lines.append) as connection:
        sent = len(wire.tap.frames)
        lines.clear()
        wait_until(lambda: len(wire.tap.frames) >= sent + 3)
        assert set(wire.tap.data(None)[-2:]) == {bytes(12)}
        assert not [line for line in lines if line.startswith(">")]
        connection.read(["DRV-03"])
    assert "idle Data_Exchange cycles not shown" in "\n".join(lines)
    assert any(line.endswith("PKW 0h1103 is 200") for line in lines)
    assert "profibus" not in [thread.name for thread in threading.enumerate()]


def test_a_lasting_configuration_fault_is_named_with_the_modules_sent(bench, keypad):
    wire = bench("f7", startup="config-fault")
    run = keypad("info", wire.link, "--yes")
    assert run.code == 3
    for words in ("configuration fault", "6-word module (55 65)", "16-word module (5F 6F)"):
        assert words in run.text
    assert 2 <= len(wire.tap.data(CHK_CFG)) <= 8
    assert not wire.tap.data(None)


def test_a_lasting_parameter_fault_is_named_with_the_bytes_sent(bench, keypad):
    wire = bench(startup="parameter-fault")
    run = keypad("info", f"{wire.link}&prm=0102", "--yes")
    assert run.code == 3
    assert "Prm_Fault" in run.text
    assert "user parameters: 01 02" in run.text
    assert not wire.tap.data(None)


@pytest.mark.parametrize(
    ("model", "options", "code", "done", "refused"),
    [
        ("is7", "", "DRV-03", "PKW 0h1103 is 200", "PKW 0h1103, error 02h"),
        ("is7", "access=dpv1", "DRV-03", "DP-V1 response: 200", "(PROFIdrive error 02h)"),
        ("f7", "", "C1-01", "done: 0200h is 100", "done: error 21h"),
    ],
)
def test_the_trace_decodes_each_answer(bench, keypad, model, options, code, done, refused):
    link = f"{bench(model).link}&{options}"
    run = keypad("set", link, f"{code}=65000", "--raw", "--yes", "--trace")
    answers = [line for line in run.stderr.splitlines() if line.startswith("<")]
    assert any(line.endswith(done) for line in answers)
    assert any(line.endswith(refused) for line in answers)


def test_an_older_si_p_card_gets_its_only_module(bench):
    wire = bench("g5")
    wire.slave.accepts = bytes.fromhex("5F 6F").__eq__
    with wire.connect() as connection:
        assert connection.drive.link.max_words == 4


def test_a_slave_that_wants_three_user_bytes_gets_them(bench):
    wire = bench("f7")
    take = wire.slave._set_parameters
    wire.slave._set_parameters = lambda master, data: (
        take(master, data) if len(data) == 10 else wire.slave.reset(Status.PRM_FAULT)
    )
    with wire.connect():
        assert wire.slave.user_parameters == bytes(3)


@pytest.mark.parametrize(
    ("model", "named", "words"),
    [("f7", "", "add model=f7"), ("f7", "is7", "does not fit"), ("is7", "g7", "does not fit")],
)
def test_a_missing_or_wrong_model_is_refused_before_set_prm(bench, keypad, model, named, words):
    wire = bench(model)
    link = wire.link.replace("&model=f7", "") + (f"&model={named}" if named else "")
    run = keypad("info", link, "--yes")
    assert (run.code, wire.tap.data(SET_PRM)) == (3, [])
    assert words in run.text


def test_another_vendors_device_is_left_alone(bench, keypad):
    wire = bench()
    wire.slave.card = wire.slave.card._replace(ident=0x0A35)
    run = keypad("info", wire.link, "--yes")
    assert (run.code, wire.tap.data(SET_PRM)) == (3, [])
    assert "0A35h" in run.text


@pytest.mark.parametrize(
    ("option", "words"),
    [
        ("baud=38400", "9600, 19200, 45450"),
        ("acess=dpv1", '"access"'),
        ("access=ms2", "pkw or dpv1"),
        ("module=ppo9", "ppo1"),
        ("master=127", "0 to 125"),
        ("master=3", "cannot both"),
        ("prm=0", "hex"),
        ("gsd=missing.gsd", "no GSD file"),
    ],
)
def test_a_bad_option_is_refused_before_the_port_is_opened(keypad, option, words):
    run = keypad("info", f"profibus://no-such-port?{option}", "--yes")
    assert run.code == 2
    assert words in run.text


@pytest.mark.parametrize(
    ("model", "option"), [("f7", "access=dpv1"), ("f7", "module=3-word"), ("is7", "module=ppo3")]
)
def test_an_option_that_the_card_lacks_is_refused_before_set_prm(bench, keypad, model, option):
    wire = bench(model)
    assert keypad("info", f"{wire.link}&{option}", "--yes").code == 2
    assert not wire.tap.data(SET_PRM)


def test_a_real_port_is_opened_with_even_parity(monkeypatch):
    opened = []
    monkeypatch.setattr(serial, "Serial", lambda *settings, **_: opened.append(settings))
    open_port(parse_drive("profibus://COM14?baud=187500"))
    assert opened == [("COM14", 187500, 8, "E", 1)]


def test_the_simulator_is_reopened_at_every_rate_and_shows_it(bench):
    wire = bench()
    for baud, code in ((9600, 0), (45450, 11), (93750, 2), (187500, 3), (187500, 3)):
        wire.link = wire.server.link.replace("19200", f"{baud}&{QUICK}")
        with wire.connect() as connection:
            assert connection.read(["COM-12"]).words == {"COM-12": code}


def test_an_echoing_adapter_with_no_slave_is_silence(terminal):
    echo = Script()
    echo.feed = lambda data, send: send(data)
    with pytest.raises(NoAnswer, match="No PROFIBUS station 3"):
        keypad_tui.open(f"profibus://{terminal(echo).name}?{QUICK}", take_bus=True)


CHANNELS = [("is7", "", "DRV-03"), ("is7", "access=dpv1", "DRV-03"), ("f7", "", "C1-01")]


@pytest.mark.parametrize(("model", "options", "code"), CHANNELS)
def test_a_write_acts_once_under_each_passing_fault(bench, model, options, code):
    wire = bench(model)
    with wire.connect(options) as connection:
        link, address = connection.drive.link, connection.profile.parameters[code].address
        for word, fault in enumerate(["echo", "noise", "split", "busy", "corrupt", "late"], 100):
            wire.drive.writes.clear()
            wire.drive.faults.add(f"{fault}@1/write")
            link.write(address, word)
            assert list(wire.drive.writes) == [(address, word)]
            assert link.read(address, 1) == [word]
    assert wire.drive.faults.struck == 6


@pytest.mark.parametrize(("model", "options", "code"), CHANNELS)
def test_a_write_that_a_power_cut_meets_is_not_sent_to_the_restarted_slave(
    bench, model, options, code
):
    wire = bench(model, restart="0")
    with wire.connect(options) as connection:
        before = connection.read([code]).words
        wire.drive.faults.add("power-cycle@1/write")
        with pytest.raises(LinkError):
            connection.drive.write(code, 77)
        assert connection.read([code]).words == before
        assert connection.drive.link.openings == 2
    assert not wire.drive.writes


def test_a_pulled_adapter_is_a_port_error(bench):
    wire = bench()
    with wire.connect() as connection:
        wire.drive.faults.add("disconnect@1")
        with pytest.raises(PortError, match="was disconnected"):
            connection.read(["DRV-03"])


def test_the_scan_finds_both_cards_and_becomes_master_of_neither(bench):
    wire = bench("is7", simulate("f7"))
    wire.server.slaves[1].owner = 2
    found = list(find_stations(parse_drive(wire.link), Traffic(), [0, 1, 2, 4, 127], lambda: False))
    assert [(s.address.station, *s[1:]) for s in found] == [
        (1, 0x0A6C, "profibus", None),
        (4, 0x00CA, "si-p1", 2),
    ]
    assert {frame.to for frame in wire.tap.frames} == {1, 2, 4}
    assert {(f.function, f.to_sap) for f in wire.tap.frames} == {(0x09, None), (0x0D, SLAVE_DIAG)}


def test_the_scan_listens_first_and_can_be_stopped(bench):
    wire = bench()
    assert not list(find_stations(parse_drive(wire.link), Traffic(), [1], lambda: True))
    patient = parse_drive(f"{wire.server.link}&listen=10")
    with chatter(wire.server.terminal, TOKEN), pytest.raises(LineInUse):
        list(find_stations(patient, Traffic(), [1], lambda: False))
    assert wire.tap.sent == b""


def acknowledge_only(wire, cycles):
    """Put a short acknowledge in place of the inputs of this many cycles."""
    left = iter(range(cycles))

    def rewrite(reply):
        inputs = reply[0] == 0x68 and not reply[4] & 0x80
        return b"\xe5" if inputs and next(left, None) is not None else reply

    wire.tap.rewrite = rewrite


def test_a_slave_with_no_inputs_yet_is_asked_again(bench, keypad):
    wire = bench()
    acknowledge_only(wire, 4)
    run = keypad("get", wire.link, "DRV-03", "--yes", "--json")
    assert run.json["DRV-03"]["raw"] == 200


def test_a_slave_that_never_has_inputs_is_not_blamed_on_the_wiring(bench, keypad):
    wire = bench()
    acknowledge_only(wire, 99)
    run = keypad("get", wire.link, "DRV-03", "--yes")
    assert (run.code, "gives no input data" in run.stderr) == (3, True)


def test_a_slave_that_is_only_not_ready_is_not_taken_for_an_old_card(bench, keypad):
    wire = bench()

    def static(reply):
        [(frame, _)] = find_frames(reply)
        if frame.sender_sap != SLAVE_DIAG:
            return reply
        return frame._replace(data=bytes.fromhex("00 06 00 FF 0A 6C")).encode()

    wire.tap.rewrite = static
    run = keypad("info", wire.link, "--yes")
    assert (run.code, "static diagnosis" in run.stderr, "V2.01" in run.stderr) == (3, True, False)
