"""Everyday slips and short cuts at the command line."""

import pytest

from keypad_tui.sim.servers import Place

ERROR_KEYS = {"ok", "changed", "error", "exit_code", "problems"}


@pytest.mark.parametrize(
    "line", ["set sim://is7", "get sim://is7 DRV-03 --fast", "profile show --fast", "sett"]
)
def test_bad_usage_is_a_json_document_too(keypad, line):
    run = keypad(*line.split(), "--json")
    assert (run.code, run.json["exit_code"], set(run.json)) == (2, 2, ERROR_KEYS)
    assert keypad(*line.split()).stdout == ""


def test_ctrl_c_gives_the_keys_of_any_error(keypad, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("keypad_tui.cli.commands.get.read_values", interrupt)
    run = keypad("get", "sim://is7", "DRV-03", "--json")
    assert (run.code, run.json["exit_code"], set(run.json)) == (1, 1, ERROR_KEYS)


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("bakup", 'Did you mean "backup"?'),
        ("pump.toml", "use keypad open"),
        ("apply sim://is7 pump.toml", "The file comes first: keypad apply pump.toml DRIVE"),
        ("backup rtu://COM99 nowhere/b.toml", "there is no folder nowhere"),
    ],
)
def test_a_slip_gets_its_fix_before_any_link_is_opened(keypad, line, said):
    keypad("new", "pump.toml")
    run = keypad(*line.split())
    assert run.code == 2
    assert said in run.stderr


@pytest.mark.parametrize("span", ["DRV-03..06", "drv3..6", "DRV-03..DRV-06"])
def test_get_takes_the_spans_that_messages_print(keypad, span):
    assert list(keypad("get", "sim://is7", span, "--json").json) == ["DRV-03", "DRV-04", "DRV-06"]


@pytest.mark.parametrize("span", ["DRV-06..03", "DRV-03..", "DRV-03..BAS-09", "0h0300..03"])
def test_a_span_that_is_none_is_refused(keypad, span):
    assert keypad("get", "sim://is7", span).code == 2


def test_an_assembly_is_chosen_by_its_number_or_its_place(keypad):
    run = keypad("set", "sim://is7", "COM-23=144", "COM-24=7", "--json")
    assert [change["new_raw"] for change in run.json["changes"]] == [7, 7]


def test_silence_at_an_old_address_names_the_new_one(keypad, served):
    _, link = served("tcp", place=Place("127.0.9.1"))
    assert keypad("set", link, "ip=127.0.9.2", "--yes").code == 0
    run = keypad("info", link)
    assert run.code == 3
    assert "Try tcp://127.0.9.2:" in run.stderr
