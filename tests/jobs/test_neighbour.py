"""Reading a second station through the line that is open."""

import pytest

from keypad_tui.jobs.target.connection import OpenOptions, connect
from keypad_tui.jobs.target.neighbour import Neighbour
from keypad_tui.links.address import parse_drive
from keypad_tui.model.errors import BadInput
from keypad_tui.sim.drive import simulate
from keypad_tui.sim.servers import serve


@pytest.mark.parametrize(
    ("scheme", "card", "id_code"),
    [
        pytest.param("lsbus", "none", "COM-01", marks=pytest.mark.posix),
        ("rtu+tcp", "none", "COM-01"),
        pytest.param("canopen", "canopen", "COM-07", marks=pytest.mark.posix),
    ],
)
def test_both_stations_answer_and_ours_outlasts_the_other(scheme, card, id_code):
    one, two = simulate(card=card), simulate(card=card)
    two.preset({id_code: 2, "DRV-03": 50})
    with serve(scheme, one, two) as server, connect(f"{server.link}&timeout=5") as ours:
        with Neighbour(ours, ours.address.with_options({"id": "2"})) as other:
            assert [each.read(["DRV-03"]).words["DRV-03"] for each in (other, ours)] == [50, 200]
            with pytest.raises(BadInput, match="read-only"):
                other.drive.write("DRV-03", 1)
        assert ours.read(["DRV-03"]).words == {"DRV-03": 200}
        assert ours.drive.link.openings == 1


@pytest.mark.posix
@pytest.mark.parametrize(
    ("scheme", "card", "other", "said"),
    [
        ("rtu", "none", "rtu://{}?id=2&baud=19200", "other settings"),
        ("rtu", "none", "lsbus://{}?id=2", "open for Modbus RTU"),
        ("profibus", "profibus", "profibus://{}?id=4", "one drive at a time"),
    ],
)
def test_what_the_line_cannot_carry_is_refused(served, scheme, card, other, said):
    _, link = served(scheme, card=card, timeout=5)
    options = OpenOptions(consent=lambda _: True)
    with connect(f"{link}&listen=0", options) as ours, pytest.raises(BadInput, match=said):
        Neighbour(ours, parse_drive(other.format(ours.address.target)))
