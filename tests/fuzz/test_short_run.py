"""The first few seeds of `make fuzz`."""

import pytest

from tests.fuzz import files
from tests.fuzz.targets import BUSES, PARSERS, run_case

pytestmark = pytest.mark.slow

CASES = dict.fromkeys(PARSERS, 30) | {"tables": 8, "overlays": 15, "workbooks": 12}
CASES |= dict.fromkeys(BUSES, 2)


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("target", CASES)
def test_damaged_input_gives_a_result_or_our_own_error(target):
    for seed in range(CASES[target]):
        run_case(target, seed)


@pytest.mark.parametrize("target", ["projects", "lists", "tables", "overlays", "journals", "gsd"])
def test_a_sample_is_good_until_it_is_damaged(target, monkeypatch):
    monkeypatch.setattr(files, "damage_text", lambda _, data: data)
    assert run_case(target, 0)
