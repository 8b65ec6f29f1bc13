"""About the drive and its link, and what can be done to a simulated one."""

from functools import partial
from typing import TYPE_CHECKING

from keypad_tui.drives.trips import known_trips
from keypad_tui.jobs.target.info import Info, read_info
from keypad_tui.model.profile.catalogue import find_model
from keypad_tui.model.profile.profile import UNKNOWN_CARD
from keypad_tui.panel.panel import Mode
from keypad_tui.tui.dialogs import TextPage
from keypad_tui.tui.leaving import close_target
from keypad_tui.tui.opening import open_named
from keypad_tui.tui.picker import Item, Picker, matching
from keypad_tui.tui.text import BAD, Line, labelled, section, wrap

if TYPE_CHECKING:
    from keypad_tui.tui.bench import Bench


def show_info(bench: "Bench") -> None:
    """The counters show at once and stay live, even where the drive does not answer."""
    desk, connection = bench.desk, bench.desk.connection
    assert connection
    rows = {"Link": connection.label}

    def take(info: Info) -> None:
        rows.update(info.rows)

    def lines(width: int) -> list[Line]:
        traffic = connection.traffic
        counters = {
            "Requests": traffic.requests,
            "No answer": traffic.timeouts,
            "Garbled": traffic.garbled,
            "Refused": traffic.refusals,
            "Retries": traffic.retries,
        }
        lost = wrap(desk.link_error, width, BAD) if desk.link_error else []
        numbers = labelled(((label, str(n)) for label, n in counters.items()), width)
        return [*labelled(rows.items(), width), *section("Counters"), *numbers, *lost]

    bench.shell.show(TextPage("Drive and link", lines))
    bench.runner.run(lambda: read_info(connection), take, lambda _: None)


def open_again(bench: "Bench", card: str | None = None) -> None:
    """The drive is identified afresh, and so is its card unless one is named."""
    desk = bench.desk
    reopen = partial(open_named, bench.shell, desk.name, read_only=desk.target.read_only, card=card)
    close_target(bench, reopen)


def name_card(bench: "Bench") -> None:
    about = "Go by the card's label, or by the drive's own keypad. The drive is opened again."
    items = [
        Item([title], partial(open_again, bench, card), about)
        for card, title in find_model(bench.desk.profile.model).cards.items()
        if card != UNKNOWN_CARD
    ]
    bench.shell.show(Picker("Which card is fitted?", matching(items)))


def simulate_trip(bench: "Bench") -> None:
    connection = bench.desk.connection
    assert connection and connection.simulation
    drive = connection.simulation.drive

    def trip(name: str) -> None:
        bench.runner.run(
            lambda: drive.trip(name), lambda _: bench.panel.switch(Mode.TRP), bench.complain
        )

    items = [
        Item((each.name, "warning" * each.warning), partial(trip, each.name), each.cause)
        for each in known_trips(bench.desk.profile)
    ]
    bench.shell.show(Picker("Simulate which trip?", matching(items)))


def simulate_power_cycle(bench: "Bench") -> None:
    connection = bench.desk.connection
    assert connection and connection.simulation

    def done(_: None) -> None:
        bench.runner.read_everything()
        bench.panel.tell("The simulated drive was switched off and on. Unsaved values are gone.")

    bench.runner.run(connection.simulation.drive.power_cycle, done, bench.complain)
