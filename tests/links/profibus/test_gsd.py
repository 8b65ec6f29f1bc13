from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from keypad_tui.links.profibus.gsd import load_gsd, parse_gsd
from keypad_tui.model.errors import BadInput
from tests.links.profibus.bench import CHK_CFG, GSD, SET_PRM

IS7_FILE = (GSD / "is7.gsd").read_bytes()
# 45h with bit 0 cleared and 2 in bits 2-3, then 300.
USER_PARAMETERS = bytes.fromhex("00 00 00 48 01 2C")


@pytest.mark.parametrize("content", [IS7_FILE, IS7_FILE.upper().replace(b"\n", b"\r\n") + b"\x1a"])
def test_modules_and_default_user_parameters_are_read(content):
    gsd = parse_gsd(content, "is7.gsd")
    assert (gsd.ident, gsd.has_dpv1, gsd.user_parameters) == (0x0A6C, True, USER_PARAMETERS)
    assert [module.configuration.hex() for module in gsd.modules] == ["f5", "f3f5", "f3f1"]


def test_plain_user_parameters_are_padded_to_their_length():
    content = b'Ident_Number=1\nUser_Prm_Data_Len=3\nUser_Prm_Data=0x40,010\nModule="a" 1'
    assert parse_gsd(content, "x").user_parameters == bytes([0x40, 10, 0])


@pytest.mark.parametrize(
    ("options", "configuration", "user"),
    [
        ("", "F3 F1", USER_PARAMETERS + b"\x07"),
        ("module=PPO Type 2", "F3 F5", USER_PARAMETERS),
        ("access=dpv1&module=ppo4", "F5", b"\x80" + USER_PARAMETERS[1:]),
        ("prm=000001", "F3 F1", b"\0\0\x01"),
    ],
)
def test_the_files_module_and_user_parameters_reach_the_slave(bench, options, configuration, user):
    wire = bench()
    with wire.connect(f"gsd={GSD / 'is7.gsd'}&{options}") as connection:
        assert connection.read(["DRV-03"]).words == {"DRV-03": 200}
        assert wire.slave.user_parameters == user
    assert set(wire.tap.data(CHK_CFG)) == {bytes.fromhex(configuration)}


def test_the_files_texts_name_the_devices_diagnosis_bits(bench):
    with bench(trip="Over Load").connect(f"gsd={GSD / 'is7.gsd'}") as connection:
        diagnosis = connection.drive.link.details()["Diagnosis"]
    assert "Drive tripped" in diagnosis
    assert "Drive warns" not in diagnosis


def test_the_si_p1s_modules_are_known_by_their_bytes(bench):
    with bench("f7").connect(f"gsd={GSD / 'si-p1.gsd'}") as connection:
        assert connection.drive.link.details()["Module"] == "Extended Data 2 (55 65)"


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ((GSD / "si-p1.gsd").read_bytes(), "is for ident 00CAh"),
        # As long as PPO 1, but a request would land on its process words.
        (b'Ident_Number=0x0A6C\nModule="6 words" 0x75\nEndModule', "V2.01"),
        (b"Ident_Number=0x0A6C\n\nModule=0xF3", "line 3"),
        (b"<html>", "not a GSD file"),
    ],
)
def test_a_file_that_does_not_fit_is_refused_before_set_prm(
    bench, keypad, tmp_path, content, words
):
    wire = bench()
    (tmp_path / "card.gsd").write_bytes(content)
    run = keypad("info", f"{wire.link}&gsd=card.gsd", "--yes")
    assert (run.code, wire.tap.data(SET_PRM)) == (2, [])
    assert words in run.text


def test_a_folder_is_not_a_file(tmp_path):
    with pytest.raises(BadInput, match="no GSD file"):
        load_gsd(tmp_path)


PIECES = [b'"', b"\\\n", b"-", b"(", b")", b"99999999999", b"\n", b"=", b",", b"\x1b", b"7-1"]


@settings(max_examples=200)
@given(st.integers(0, len(IS7_FILE)), st.integers(0, 9), st.sampled_from(PIECES) | st.binary())
def test_a_damaged_file_is_read_or_refused_in_words(place, cut, damage):
    with suppress(BadInput):
        gsd = parse_gsd(IS7_FILE[:place] + damage + IS7_FILE[place + cut :], "x.gsd")
        assert all(module.name.isprintable() for module in gsd.modules)
        assert len(gsd.user_parameters) < 300
