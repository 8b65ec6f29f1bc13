import pytest

from keypad_tui.jobs.target.connection import OpenOptions, connect
from keypad_tui.jobs.target.info import read_info
from keypad_tui.model.errors import WrongDrive
from keypad_tui.model.profile.parameter import Port
from tests.support.plans import in_memory, plan_of


@pytest.mark.parametrize("unused", ["zero", "refuse"])
@pytest.mark.parametrize("offset", [0, -1])
@pytest.mark.parametrize("card", ["rapienet", "none"])  # Modbus TCP and RTU frames
def test_the_offset_is_found_by_reading_only(card, offset, unused):
    connection, drive = in_memory(f"card={card}&offset={offset}&unused={unused}")
    info = read_info(connection)
    assert (info.model, info.size, info.firmware) == ("is7", "7.5 kW", "1.40")
    assert (info.address_offset, info.card) == (offset, card)
    assert not drive.writes


@pytest.mark.parametrize("offset", ["0", "-1"])
@pytest.mark.parametrize(
    "words",
    [
        {"0h0300": 6},  # an S100
        {"0h0300": 6, "0h0001": 11},  # of 37 kW, whose size index is the iS7's model code
        {"0h0300": 11, "0h0301": 11, "0h0302": 11},  # a device that says 11 to everything
    ],
)
def test_another_device_is_not_taken_for_an_is7(offset, words):
    connection, drive = in_memory(f"offset={offset}", words)
    with pytest.raises(WrongDrive, match="not an iS7"):
        connection.open_drive(connection.address)
    assert not drive.writes


def detected(served, scheme, words=None, named=None, **options):
    drive, link = served(scheme, timeout=2, **options)
    drive.preset(words or {})
    with connect(link, OpenOptions(card=named)) as connection:
        return connection.drive


@pytest.mark.parametrize("card", ["rapienet", "canopen", "profibus", "none"])
def test_the_slots_name_the_card_over_the_serial_port(served, card):
    drive = detected(served, "rtu+tcp", card=card, unused="refuse")
    assert (drive.profile.card, drive.card_doubt, drive.port) == (card, "", Port.SERIAL)


def test_any_slot_may_hold_the_card(served):
    words = {"CNF-30": 23, "CNF-31": 3}
    assert detected(served, "rtu+tcp", words, card="profibus").profile.card == "profibus"


def test_without_slots_the_link_itself_shows_an_ethernet_card(served):
    drive = detected(served, "tcp", slots="no")
    assert (drive.profile.card, drive.port) == ("rapienet", Port.CARD)


@pytest.mark.parametrize(
    ("scheme", "options", "words", "doubt"),
    [
        ("rtu+tcp", {"slots": "no"}, {}, "does not say"),
        ("rtu+tcp", {}, {"CNF-30": 0}, "COM-06 shows a card"),
        ("rtu+tcp", {}, {"CNF-30": 12}, "card number 12"),
        ("rtu+tcp", {}, {"CNF-30": 9}, "COM-10..14 do not fit"),
        ("rtu+tcp", {"card": "canopen"}, {"CNF-30": 18, "COM-10": 2}, "COM-10..14 do not fit"),
        ("rtu+tcp", {}, {"CNF-31": 3}, "disagree"),
        ("tcp", {}, {"CNF-30": 9}, "disagree"),
        ("tcp", {}, {"CNF-30": 0}, "disagree"),
    ],
)
def test_missing_or_disagreeing_signs_leave_the_card_unknown(served, scheme, options, words, doubt):
    drive = detected(served, scheme, words, **options)
    assert drive.profile.card == "unknown"
    assert doubt in drive.card_doubt
    assert not drive.profile.compounds
    assert not drive.profile.parameters["COM-10"].choices


def test_a_named_card_settles_a_doubt_but_a_contradiction_is_told(served):
    settled = detected(served, "rtu+tcp", named="CANopen", card="canopen", slots="no")
    assert (settled.profile.card, settled.card_doubt) == ("canopen", "")
    at_odds = detected(served, "rtu+tcp", named="profibus", card="canopen")
    assert at_odds.profile.card == "profibus"
    assert "CANopen" in at_odds.card_doubt


@pytest.mark.parametrize("unit", ["1", "255"])
def test_a_gateway_is_known_to_end_at_the_serial_port(served, unit):
    _, link = served("tcp", card="canopen", timeout=2)
    with connect(link.replace("id=1", f"id={unit}")) as connection:
        assert plan_of(connection, "COM-02=2").blocked


@pytest.mark.parametrize(
    ("word", "state"),
    [
        (0x6001, "stopped"),
        (0x6812, "running forward"),
        (0x6842, "running forward"),
        (0x6122, "running forward"),  # still slowing down
        (0x7044, "running in reverse"),
        (0x6009, "tripped"),
    ],
)
def test_status_words_from_a_sibling_drive_are_understood(word, state, monkeypatch):
    connection, drive = in_memory()
    monkeypatch.setattr(drive.motion, "advance", lambda: None)
    drive.ram["0h000E"] = word
    assert read_info(connection).state == state
