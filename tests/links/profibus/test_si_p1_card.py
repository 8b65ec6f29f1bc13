import pytest

from keypad_tui.drives.yaskawa.si_p1 import LAYOUTS, Message
from keypad_tui.links.profibus.frames import Frame, decode
from keypad_tui.model.errors import Absent, Garbled, LinkError, OutOfRange, Refused


def play(wire, *answers):
    """Make the card give these bytes 4 to 11, one a cycle, from the next toggle on. Until then
    it shows an earlier read of 0100h, as in the manual. Returns the outputs that it got."""
    script, outputs = list(answers), []
    shown = "03 01 00 02 00 00 00 60"

    def exchange(data):
        nonlocal shown
        outputs.append(data[4:].hex(" ").upper())
        if data[11] and script:
            shown = script.pop(0)
        return bytes(4) + bytes.fromhex(shown)

    wire.slave.exchange = exchange
    return outputs


UNDER_WAY = [f"03 01 00 02 00 00 00 {handshake}" for handshake in ("80", "A0", "C0")]


@pytest.fixture
def card(bench):
    """A link whose handshake bit stands at 0, and its bench."""
    wire = bench("f7")
    with wire.connect() as connection:
        link = connection.drive.link
        if link.master.resting[-1]:
            link.read(0x0100, 1)
        yield wire, link


def test_the_manuals_read_example_with_its_handshake(card):
    wire, link = card
    outputs = play(wire, *UNDER_WAY, "03 00 37 02 00 15 00 E0")
    assert link.read(0x0037, 1) == [0x15]
    assert [each for each in outputs if each.startswith("03")] == [
        "03 00 37 02 00 00 00 00",
        *["03 00 37 02 00 00 00 80"] * 4,
    ]


def test_the_manuals_write_example(card):
    wire, link = card
    outputs = play(wire, *UNDER_WAY, "10 01 05 02 00 00 00 E0")
    link.write(0x0105, 1)
    assert [each for each in outputs if each.startswith("10")][:2] == [
        "10 01 05 02 00 01 00 00",
        "10 01 05 02 00 01 00 80",
    ]


def test_the_manuals_read_error_example(card):
    wire, link = card
    play(wire, *UNDER_WAY, "83 00 00 02 00 02 00 E0")
    with pytest.raises(Absent, match="SI-P1 error 02h"):
        link.read(0x1000, 1)


@pytest.mark.parametrize(
    ("code", "kind", "words"),
    [("01", Refused, "function"), ("21", OutOfRange, "limits"), ("22", Refused, "running")],
)
def test_write_errors_come_out_in_words(card, code, kind, words):
    wire, link = card
    play(wire, *UNDER_WAY, f"90 00 00 02 00 {code} 00 E0")
    with pytest.raises(kind, match=f"{words}.*{code}h"):
        link.write(0x1000, 1)


def test_the_old_value_of_the_same_register_is_not_taken_while_bit_7_alone_echoes(card):
    wire, link = card
    play(wire, *UNDER_WAY, "03 01 00 02 00 06 00 FE")
    assert link.read(0x0100, 1) == [6]


def test_an_answer_about_another_register_is_not_an_acknowledgement(card):
    wire, link = card
    play(wire, "10 02 01 02 00 00 00 E0")
    with pytest.raises(Garbled):
        link.write(0x0200, 50)


def test_a_drive_that_is_storing_is_asked_again_and_its_register_is_not_called_absent(bench):
    wire = bench("f7")
    with wire.connect() as connection:
        serve, busy = wire.slave._serve_request, [Message(0x83, 0, 2, (0x22,))] * 2
        wire.slave._serve_request = lambda request: busy.pop() if busy else serve(request)
        assert connection.read(["C1-01"]).words == {"C1-01": 100}
    assert not busy


def test_a_card_that_kept_bit_7_set_is_matched_before_any_request_is_loaded(bench):
    wire = bench("f7")

    def stuck_at_one(data):
        if data[11]:
            del wire.slave.exchange
            wire.slave._toggle = 0x80
        assert not any(data[4:11])
        return bytes(11) + b"\xe0"

    wire.slave.exchange = stuck_at_one
    with wire.connect() as connection:
        assert connection.read(["C1-01"]).words == {"C1-01": 100}


def test_a_card_that_never_finishes_is_a_link_error_and_gets_one_toggle(card):
    wire, link = card
    outputs = play(wire, *UNDER_WAY)
    with pytest.raises(LinkError, match="does not answer a parameter request"):
        link.write(0x0200, 50)
    handshakes = [each[-2:] for each in outputs]
    assert handshakes == sorted(handshakes)


def test_the_16_word_layout():
    data = Message(0x10, 0x1234, 2, (0x5678,)).encode(LAYOUTS[32], 0x80)
    assert data == bytes(16) + bytes.fromhex("10 12 34 02 56 78") + bytes(9) + b"\x80"


def test_a_whole_6_word_telegram():
    outputs = Message(0x03, 0x0100, 2).encode(LAYOUTS[12], 0x80)
    request = "68 0F 0F 68 03 02 7D 00 00 00 00 03 01 00 02 00 00 00 80 08 16"
    reply = "68 0F 0F 68 02 03 08 00 22 00 00 03 01 00 02 00 00 00 E0 15 16"
    assert Frame(3, 2, 0x7D, outputs).encode() == bytes.fromhex(request)
    assert Message.decode(decode(bytes.fromhex(reply)).data) == (0x03, 0x0100, 2, (0,))


def test_enter_goes_out_once_for_an_apply(bench, keypad):
    wire = bench("g5")
    assert keypad("set", wire.link, "C1-01=5", "C1-02=6", "--yes").code == 0
    assert list(wire.drive.writes) == [(0x0200, 50), (0x0201, 60), (0xFFFD, 0)]


@pytest.mark.parametrize("flags", [[], ["--no-save"]])
def test_enter_or_accept_refused_by_the_card_leaves_the_values_neither_active_nor_saved(
    bench, keypad, flags
):
    wire = bench("f7", refuse="save")
    run = keypad("set", wire.link, "C1-01=5", "--yes", *flags)
    assert run.code == 4
    assert "neither active nor saved" in run.text
    assert "02h" in run.text
    assert wire.drive.waiting == {"C1-01": 50}


def test_info_names_the_card_and_its_status_bits(bench, keypad):
    info = keypad("info", bench("g7").link, "--yes", "--json").json
    assert (info["model"], info["card"]) == ("g7", "si-p1")
    assert info["details"]["Status word"] == "0022h: zero speed, ready"
