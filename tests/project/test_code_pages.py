from pathlib import Path

import pytest

TEXT = 'format = 1\n[drive]\nmodel = "is7"\nname = "{}"\n'


def test_one_stray_byte_in_utf8_is_named_and_garbles_nothing(keypad):
    Path("p.toml").write_bytes(TEXT.format("Süd, Größe 3").encode() + b"# 40 \xb0C\n")
    run = keypad("check", "p.toml")
    assert (run.code, "line 5: This is not UTF-8" in run.text) == (2, True)


@pytest.mark.parametrize(
    ("name", "encoding", "notes"),
    [("Насос", "cp1251", 1), ("체크 펌프", "cp949", 1), ("Pump", "cp1252", 0), ("Süd", "utf-8", 0)],
)
def test_a_name_that_rests_on_a_guessed_code_page_gets_a_note(keypad, name, encoding, notes):
    Path("p.toml").write_bytes(f"{TEXT.format(name)}# 40 °C\n".encode(encoding))
    run = keypad("check", "p.toml", "--json")
    found = [(each["level"], each["line"]) for each in run.json["problems"]]
    not_standard = [] if encoding == "utf-8" else [("warning", 1)]
    assert (run.code, found) == (0, not_standard + [("note", 4)] * notes)
