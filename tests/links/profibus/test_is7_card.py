import pytest

import keypad_tui
from keypad_tui.drives.ls.profibus.details import fault_name, read_details
from keypad_tui.links.profibus.dpv1 import decode_response, encode_request
from keypad_tui.links.profibus.profidrive import Dialect, Item
from keypad_tui.model.errors import Absent, Garbled, OutOfRange, Refused
from keypad_tui.sim.drive import simulate
from tests.links.profibus.bench import SET_PRM

ACCESS = ["access=pkw", "access=dpv1"]
DPV1 = 51


@pytest.mark.parametrize(
    ("address", "group", "subindex"), [(0x000A, 0, 0x0A), (0x0316, 3, 0x16), (0x1101, 0x11, 1)]
)
def test_the_manuals_addresses_split_into_group_and_subindex(address, group, subindex):
    assert Dialect().item(address)[:2] == (group, subindex)


def test_pkw_requests_on_the_wire(bench):
    wire = bench()
    with wire.connect() as connection:
        connection.drive.write("DRV-03", 50)
        connection.drive.link.details()
    requests = {data[:8].hex(" ", 2).upper() for data in wire.tap.data(None)}
    # 918 is 396h and 964 is 3C4h.
    assert requests >= {"1003 0000 0000 0000", "2011 0300 0000 0032", "1396 0000 0000 0000"}
    assert "63C4 0200 0000 0000" in requests


def test_dpv1_requests_on_the_wire(bench):
    wire = bench()
    with wire.connect("access=dpv1") as connection:
        connection.drive.write("DRV-03", 50)
        assert len(connection.drive.link.read(0x1100, 8)) == 8
    pdus = [pdu for pdu in wire.tap.data(DPV1) if pdu]
    change = next(pdu for pdu in pdus if pdu[5:6] == b"\x02")
    assert change[:4] + change[5:] == bytes.fromhex("5F012F0E 020101 100000110003 06010032")
    assert pdus[-1] == bytes.fromhex("5E 01 2F F0")
    assert pdus[-2][7] == 8
    assert wire.tap.data(SET_PRM)[0][7:] == bytes.fromhex("80 00 00")


def test_dpv1_responses_in_the_manuals_layout():
    request = encode_request(9, [Item(918), Item(964, 6, in_array=True)])
    assert request == bytes.fromhex("09010102 100003960000 100103C40006")
    assert decode_response(bytes.fromhex("09010102 06010003 06010A6C"), 2) == [3, 0x0A6C]
    with pytest.raises(Absent, match="03h"):
        decode_response(bytes.fromhex("09810102 06010003 44010003"), 2)
    with pytest.raises(Refused, match="no reason"):
        decode_response(bytes.fromhex("09820101"), 0)
    with pytest.raises(Garbled):
        decode_response(bytes.fromhex("09010102 06010003 0601"), 2)


def test_dpv1_reads_again_on_a_state_conflict(bench):
    wire, lines = bench(), []
    with wire.connect("access=dpv1", lines.append) as connection:
        wire.drive.faults.add("busy@1")
        assert connection.read(["DRV-03"]).words == {"DRV-03": 200}
    assert sum("DE 80 B5 00" in line for line in lines) >= 4


def test_a_request_that_stays_in_the_telegram_acts_once_and_a_new_one_acts_again(bench):
    wire = bench(delay="0.02")
    with wire.connect() as connection:
        connection.drive.write("DRV-03", 50)
        assert sum(data[0] == 0x20 for data in wire.tap.data(None)) >= 2
        assert list(wire.drive.writes) == [(0x1103, 50)]
        wire.drive.preset({"DRV-03": 1})
        connection.drive.write("DRV-03", 50)
    assert list(wire.drive.writes) == [(0x1103, 50)] * 2


def test_the_same_read_twice_gives_the_newer_value(bench):
    wire = bench()
    with wire.connect() as connection:
        for word in (11, 22, 33):
            wire.drive.preset({"DRV-03": word})
            assert connection.drive.link.read(0x1103, 1) == [word]


@pytest.mark.parametrize("access", ACCESS)
def test_error_codes_come_out_in_words(bench, access):
    with bench().connect(access) as connection:
        with pytest.raises(OutOfRange, match=r"outside the drive's limits \(PROFIdrive error 02h"):
            connection.drive.write("DRV-03", 0xFFFF)
        with pytest.raises(Refused, match=r"read-only.*01h"):
            connection.drive.write("COM-10", 1)


def test_a_card_that_takes_the_subindex_from_the_other_byte_is_written_in_the_right_place(bench):
    wire = bench()
    serve = wire.slave._serve_pkw
    wire.slave._serve_pkw = lambda r: serve(r._replace(ind=(r.ind & 0xFF) << 8))._replace(ind=r.ind)
    with wire.connect() as connection:
        connection.drive.write("DRV-03", 50)
    assert list(wire.drive.writes) == [(0x1103, 50)]


def test_a_card_that_takes_whole_addresses_by_dpv1_is_written_in_the_right_place(bench):
    wire = bench()
    parameters = wire.slave.parameters
    read, write = parameters.read, parameters.write
    parameters.read = lambda number, _: read(*divmod(number, 256))
    parameters.write = lambda number, _, word: write(*divmod(number, 256), word)
    with wire.connect("access=dpv1") as connection:
        connection.drive.write("DRV-03", 50)
        assert "918" in connection.drive.link.out_of_reach(0x0396)
    assert list(wire.drive.writes) == [(0x1103, 50)]


@pytest.mark.parametrize("access", ACCESS)
def test_swapped_bytes_are_turned_round_and_com_68_can_change_through_the_link(
    bench, keypad, access
):
    wire = bench()
    link = f"{wire.link}&{access}"
    assert keypad("set", link, "COM-68=Yes", "DRV-03=5", "--yes").code == 0
    assert keypad("get", link, "DRV-03", "--yes", "--json").json["DRV-03"]["raw"] == 50
    assert (wire.drive.stored["COM-68"], wire.drive.stored["DRV-03"]) == (1, 50)
    assert keypad("set", link, "COM-68=No", "DRV-04=7", "--yes").code == 0
    assert (wire.drive.stored["COM-68"], wire.drive.stored["DRV-04"]) == (0, 70)


def test_a_swap_made_at_the_keypad_is_noticed_before_the_next_write(bench):
    wire = bench()
    with wire.connect() as connection:
        wire.drive.preset({"COM-68": 1})
        connection.drive.write("DRV-03", 0x0102)
    assert wire.drive.ram["DRV-03"] == 0x0102
    assert bytes.fromhex("2011 0300 0000 0201") in {data[:8] for data in wire.tap.data(None)}


@pytest.mark.parametrize("access", ACCESS)
def test_the_station_is_followed_after_comm_update(bench, access):
    wire = bench()
    with wire.connect(access) as connection:
        result = keypad_tui.apply(connection, keypad_tui.plan(connection, {"COM-07": 9}))
        assert result.ok
        assert connection.address.station == wire.slave.station == 9
    assert wire.drive.updates == 1


def test_a_station_that_is_taken_is_refused_without_becoming_its_master(bench, keypad):
    other = simulate("is7", card="profibus")
    other.preset({"COM-07": 9})
    wire = bench("is7", other)
    run = keypad("set", wire.link, "COM-07=9", "--yes")
    assert "Another device already answers" in run.text
    assert not wire.drive.writes
    assert {frame.function for frame in wire.tap.frames if frame.to == 9} == {0x09}


@pytest.mark.parametrize(
    ("access", "words_each_way"), [("access=pkw", 3), ("access=pkw", 6), ("access=dpv1", 6)]
)
def test_an_old_card_is_named_as_the_likely_cause(bench, keypad, access, words_each_way):
    """With six words each way it takes PPO 1 for plain I/O, and exchanges data."""
    wire = bench(card_version="2.01")
    wire.drive.preset({"COM-30": words_each_way, "COM-50": words_each_way})
    run = keypad("get", f"{wire.link}&{access}", "DRV-03", "--yes")
    assert run.code == 3
    assert "V2.01" in run.text
    assert "RS-485" in run.text
    # There the second word of the request is the run command.
    assert all(data[2:] == bytes(10) for data in wire.tap.data(None))


@pytest.mark.parametrize("access", ACCESS)
def test_info_gives_the_profidrive_parameters_in_words(bench, keypad, access):
    wire = bench(trip="Over Voltage")
    wire.drive.trip("Fan Warning")
    info = keypad("info", f"{wire.link}&{access}", "--yes", "--json").json
    assert info["card"] == "profibus"
    assert info["details"].items() >= {
        ("Station (918)", "1"),
        ("Telegram (922)", "PPO 1"),
        ("Fault count (944)", "1"),
        ("Faults (947)", "Over Voltage (12)"),
        ("Warnings (953)", "0010h: Fan Warning"),
        ("Rate (963)", "19.2 kbit/s"),
        ("Maker (964)", "LS Electric"),
        ("PROFIdrive (965)", "profile 3, version 4.0"),
        ("Status word (ZSW1)", "00C8h: fault, switching on inhibited, warning"),
    }
    assert "the device reports a fault" in info["details"]["Diagnosis"]


def test_the_manuals_example_values_and_the_ls_drive_status_word():
    words = {(964, 2): 0x0102, (964, 3): 0x07E5, (964, 4): 0x0C19, (930, 0): 0x8002, (947, 8): 34}
    details = read_details(lambda items: [words.get(items[0][:2], 0)], 0x0042)
    assert details["Card software (964)"] == "1.2"
    assert details["Software date (964)"] == "2021-12-25"
    assert details["Faults, 1 back (947)"] == "Low Voltage (34)"
    assert details["Status word"] == "0042h: forward, at speed"


def test_the_64_fault_numbers_follow_the_manuals_list():
    reserved = {21, 31, 32, *range(37, 49), *range(54, 64)}
    assert {n for n in range(1, 65) if fault_name(n).startswith("reserved")} == reserved
    samples = {1: "Over Load", 16: "Fuse Open", 20: "Fan", 33: "BX", 50: "EEPROM", 64: "reach"}
    assert all(name in fault_name(number) for number, name in samples.items())


def test_a_word_count_that_the_next_master_resets_is_warned_of(bench, keypad):
    wire = bench()
    assert "may not last" not in keypad("set", wire.link, "COM-31=0x000B", "--yes").text
    run = keypad("set", wire.link, "COM-30=4", "COM-50=4", "--yes")
    assert run.text.count("may not last") == 2
    assert keypad("get", wire.link, "COM-30", "--yes", "--json").json["COM-30"]["raw"] == 2
