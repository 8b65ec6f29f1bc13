from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from keypad_tui.model.errors import BadInput
from keypad_tui.model.profile.parameter import Kind, Parameter
from keypad_tui.model.values.display import bare_text, full_text, json_value, value_text
from keypad_tui.model.values.edits import Edit, resolve
from keypad_tui.model.values.names import find_many, find_one, search
from keypad_tui.model.values.parsing import parse_value, parse_word
from tests.support.states import CARDS, factory_state, judge

STATE = factory_state()
PROFILE = STATE.profile


def word_of(code, value):
    return parse_value(STATE, PROFILE.parameters[code], value)


@pytest.mark.parametrize(
    ("code", "typed", "word"),
    [
        ("DRV-03", "5", 50),
        ("DRV-03", "5.10", 51),
        ("DRV-03", "5,1", 51),
        ("DRV-03", ".5", 5),
        ("DRV-03", " 5 s ", 50),
        ("DRV-03", "5sec", 50),
        ("DRV-03", Decimal("1E+1"), 100),
        ("DRV-01", "0.57", 57),
        ("DRV-01", "49.99Hz", 4999),
        ("DRV-20", "400", 40000),
        ("DRV-02", "-0.1", 0xFFFF),
        ("DRV-02", "\u2212180", 0xF8F8),
        ("DRV-06", "Field Bus", 4),
        ("DRV-06", "fieldbus", 4),
        ("BAS-10", "50", 1),
        ("DRV-06", "fx/rx 1", 1),
        ("DRV-06", "4", 4),
        ("DRV-06", 4, 4),
        ("DRV-10", True, 1),
        ("DRV-14", "7.5", 7),
        ("DRV-14", "11 kW", 8),
        ("COM-03", "19200", 4),
        ("APO-05", "-(A+B)", 1),
        ("COM-31", "0x000A", 10),
        ("COM-31", "0h000a", 10),
        ("COM-31", "000A", 10),
        ("COM-31", "0310", 0x0310),
        ("COM-31", 10, 10),
        ("COM-31", "DRV-03", 0x1103),
        ("COM-31", "unused", 0),
        ("PRT-50", "0101", 5),
        ("PRT-50", "0b101", 5),
        ("PRT-50", "5", 5),
        ("PRT-05", "10", 2),
        ("PRT-50", "100", 4),  # as a number it would not fit
        ("IN-87", 1001, 1001),
        ("COM-31", "4355", 0x1103),  # 0x4355 is no address
        ("DRV-14", "7", 7),  # choice 7 is also the size nearest to 7 kW
        ("DRV-14", "11,0kW", 8),
        ("DRV-14", "0x4", 4),
        ("BAS-09", "0.10 s", 1),
        ("COM-24", "20", 0),
        ("DRV-03", "5.000", 50),  # 5000 s is out of range
    ],
)
def test_a_typed_value_becomes_its_word(code, typed, word):
    assert word_of(code, typed) == word


@pytest.mark.parametrize(
    ("code", "typed", "said"),
    [
        ("DRV-03", "5.25", "too many decimals"),
        ("COM-05", "5.5", "too many decimals"),
        ("DRV-03", "5 Hz", "not its unit"),
        ("DRV-03", "1e2", "not a number"),
        ("DRV-03", "nan", "not a number"),
        ("DRV-03", Decimal("Infinity"), "not a number"),
        ("DRV-03", "", "empty"),
        ("DRV-03", "-1", "out of range"),
        ("DRV-03", "6558.6", "out of range"),  # would wrap round to 5.0
        ("COM-05", "1,000", "thousands or decimals"),
        ("DRV-06", "Feild Bus", 'Did you mean "Field Bus"'),
        ("DRV-14", "11", "may be the choice numbered 11"),
        ("DRV-14", "-30", "no choice"),
        ("DRV-14", "3 0", "no choice"),
        ("COM-31", "1103", "may be hex"),
        ("COM-31", "0x10000", "not a word"),
        ("COM-31", "CNF-01", "has no address"),
        ("PRT-50", "11", "may be bits or a number"),
    ],
)
def test_a_doubtful_value_is_refused_by_name(code, typed, said):
    with pytest.raises(BadInput, match=code) as refusal:
        word_of(code, typed)
    assert said in str(refusal.value)


def test_hours_are_not_taken_for_hex():
    assert parse_value(STATE, Parameter("DRV-98", "Timer", 0x1162, unit="h"), "10h") == 10


@pytest.mark.parametrize(("typed", "word"), [("200", 200), ("0xFFFF", 65535), ("-1", 65535)])
def test_a_raw_value_ignores_the_scale(typed, word):
    assert parse_word(PROFILE.parameters["DRV-03"], typed) == word


@pytest.mark.parametrize(
    ("code", "word", "text", "in_json"),
    [
        ("DRV-03", 200, "20.0 s", 20.0),
        ("DRV-02", 0xFFFF, "-0.1 %", -0.1),
        ("DRV-06", 4, "Field Bus", "Field Bus"),
        ("DRV-06", 9, "9 (unlisted)", 9),
        ("COM-31", 0x1103, "0x1103 DRV-03 Acc Time", "0x1103"),
        ("PRT-50", 5, "0101", 5),
        ("CNF-10", 0x0128, "1.40", "1.40"),
    ],
)
def test_a_word_is_shown_as_on_the_keypad(code, word, text, in_json):
    parameter = PROFILE.parameters[code]
    assert full_text(STATE, parameter, word) == text
    assert json_value(STATE, parameter, word) == in_json


def test_an_ip_address_is_one_value():
    wanted = resolve(STATE, [Edit("ip", "10.0.2.15")])
    assert wanted.words == {"COM-10": 10, "COM-11": 0, "COM-12": 2, "COM-13": 15}


@pytest.mark.parametrize("typed", ["10.0.2", "10.0.2.256", "10.0.2.1/24", "a.b.c.d", ""])
def test_a_broken_ip_address_is_refused(typed):
    (error,), _ = judge(STATE, f"ip={typed}")
    assert "not an IPv4 address" in error


@pytest.mark.parametrize("typed", ["DRV-03", "drv-3", "DRV.03", "drv03", "0h1103", "acc time"])
def test_a_code_has_many_spellings(typed):
    assert find_one(PROFILE, typed) == "DRV-03"


@pytest.mark.parametrize(("typed", "hint"), [("DVR-03", "DRV-03"), ("Acc Tmie", "Acc Time")])
def test_a_mistyped_code_gets_the_nearest(typed, hint):
    with pytest.raises(BadInput, match=f'Did you mean "{hint}"'):
        find_one(PROFILE, typed)


def test_a_group_stands_for_its_codes():
    assert find_many(PROFILE, "m2")[:2] == ["M2-04", "M2-05"]


@pytest.mark.parametrize(
    ("query", "code"),
    [
        ("acceleration", "DRV-03"),
        ("baud rate", "COM-03"),
        ("factory reset", "CNF-40"),
        ("minimum speed", "ADV-25"),
        ("nameplate current", "BAS-13"),
    ],
)
def test_plain_words_find_a_parameter(query, code):
    assert code in [parameter.code for parameter in search(PROFILE, query)[:3]]


@pytest.mark.parametrize("card", CARDS[:3])
def test_every_choice_and_every_limit_reads_back_as_shown(card):
    state = factory_state(card)
    for p in state.profile.parameters.values():
        for word in p.choices or (p.minimum & 0xFFFF, p.maximum, p.default or 0):
            assert parse_value(state, p, value_text(state, p, word)) == word, p.code


NUMBERS = [p for p in PROFILE.parameters.values() if p.kind is Kind.NUMBER]


@settings(max_examples=150)
@given(st.sampled_from(NUMBERS), st.integers(0, 0xFFFF), st.integers(0, 2))
def test_a_value_survives_the_trip_through_its_word(parameter, word, time_scale):
    state = STATE.changed({"BAS-09": time_scale})
    text = bare_text(state, parameter, word)
    assert parse_value(state, parameter, text) == word
    assert Decimal(repr(json_value(state, parameter, word))) == Decimal(text)
    steps = word - 0x10000 if parameter.minimum < 0 and word > 0x7FFF else word
    assert int(text.replace(".", "")) == steps


NEARLY_A_VALUE = st.text("0123456789.,+-xbhe_ sDRVCOM=²٣\0", max_size=9)
ONE_OF_EACH_KIND = ["DRV-02", "DRV-03", "DRV-14", "COM-05", "COM-31", "PRT-50", "CNF-10", "ip"]


@settings(max_examples=60)
@given(NEARLY_A_VALUE | st.text() | st.integers() | st.decimals(), st.booleans())
def test_any_value_gives_words_or_an_error(value, raw):
    for name in ONE_OF_EACH_KIND:
        wanted = resolve(STATE, [Edit(name, value, raw)])
        assert bool(wanted.words) != bool(wanted.problems)
        assert all(0 <= word <= 0xFFFF for word in wanted.words.values())


@settings(max_examples=60)
@given(st.sampled_from(["", "DRV", "CNF-", "M2", "0h"]), NEARLY_A_VALUE | st.text(max_size=20))
def test_any_name_gives_a_change_or_an_error(start, rest):
    wanted = resolve(STATE, [Edit(start + rest, "1", raw=True)])
    assert bool(wanted.words) != bool(wanted.problems)
    assert all(PROFILE.parameter(code).code == code for code in wanted.words)
