"""Each quick way gives what the thorough one would."""

import tomllib
from contextlib import suppress
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from keypad_tui.model.errors import BadInput
from keypad_tui.model.profile.loading import load_profile
from keypad_tui.model.values.parsing import parse_value
from keypad_tui.model.values.state import State
from keypad_tui.project.statements import Statement, scan


def numbers_with_places(places):
    return st.decimals(-10, 7000, places=places)


@pytest.mark.parametrize(
    "value",
    ["0", "10", "0.50", "007", "1.", ".5", "1_0", "1e3", "-1", "١", '""', '"a #[b]~"', '"a\\"b"'],
)
def test_the_quick_way_to_a_projects_value_agrees_with_tomllib(value):
    (found,) = scan(f"key = {value}")
    try:
        expected = tomllib.loads(f"key = {value}", parse_float=Decimal)["key"]
    except tomllib.TOMLDecodeError:
        assert not isinstance(found, Statement)
    else:
        assert repr(found.value) == repr(expected)


@given(
    st.sampled_from(["DRV-03", "DRV-20", "BAS-03", "BAS-11"]),
    st.integers(-70_000, 70_000) | st.integers(0, 3).flatmap(numbers_with_places) | st.decimals(),
)
def test_the_quick_way_to_a_numbers_word_agrees_with_its_text(code, number):
    state = State(load_profile("is7"), {}, assume_defaults=True)

    def word(value):
        with suppress(BadInput):
            return parse_value(state, state.profile.parameters[code], value)

    assert word(number) == word(f"{Decimal(number):f}")
