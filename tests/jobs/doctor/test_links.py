"""The doctor through each card."""

import pytest


@pytest.mark.parametrize(
    ("scheme", "card"), [("enip", "rapienet"), ("canopen", "canopen"), ("profibus", "profibus")]
)
def test_a_trip_and_a_setting_are_found_without_a_write(keypad, served, scheme, card):
    drive, link = served(scheme, card=card, trip="Over Load", timeout=5)
    drive.preset({"DRV-07": 8})
    document = keypad("doctor", link, "--yes", "--json").json
    found = [finding["id"] for finding in document["findings"]]
    assert found[0].startswith("trip-over")
    guarding = ["no-guarding"] if card == "canopen" else []
    assert found[1:] == ["command-source", "lost-command", *guarding]
    assert not drive.writes
