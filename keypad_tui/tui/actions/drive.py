"""Opening a drive afresh, clearing its card's history, and what can be done to a simulated one."""

from functools import partial

from keypad_tui.drives.trips import known_trips
from keypad_tui.jobs.reset import clear_history, cleared_text
from keypad_tui.model.profile.catalogue import find_model
from keypad_tui.model.profile.profile import UNKNOWN_CARD
from keypad_tui.panel.panel import Mode
from keypad_tui.tui.actions.leaving import close_target
from keypad_tui.tui.screens.common.dialogs import Answer, Question
from keypad_tui.tui.screens.common.picker import Item, Picker, matching
from keypad_tui.tui.session import DriveSession


def open_again(session: DriveSession, card: str | None = None) -> None:
    """The drive is identified afresh, and so is its card unless one is named."""
    target = session.data.target
    name, read_only = target.reopening_name, target.read_only
    close_target(session, partial(session.host.open_target, name, read_only=read_only, card=card))


def name_card(session: DriveSession) -> None:
    about = "Read the card's label, or the drive's own keypad. The drive is opened again."
    items = [
        Item([title], partial(open_again, session, card), about)
        for card, title in find_model(session.data.profile.model).cards.items()
        if card != UNKNOWN_CARD
    ]
    session.host.show(Picker(session.host, "Which card is fitted?", matching(items)))


def has_fault_history(session: DriveSession) -> bool:
    connection = session.data.connection
    return connection is not None and connection.drive.has_fault_history


def ask_clear_history(session: DriveSession) -> None:
    host, connection = session.host, session.data.connection
    assert connection

    def clear() -> None:
        session.poller.run(
            partial(clear_history, connection),
            lambda read_back: session.tell(cleared_text(read_back)),
            session.report_error,
        )

    text = "This empties the card's own list of past faults. It resets no trip, and has no undo."
    answers = [Answer("y", "Clear", clear)]
    host.show(Question(host, "Clear the card's fault history?", text, answers, tone="warning"))


def simulate_trip(session: DriveSession) -> None:
    connection = session.data.connection
    assert connection and connection.simulation
    drive = connection.simulation.drive

    def trip(name: str) -> None:
        job = partial(drive.trip, name)
        session.poller.run(job, lambda _: session.panel.switch(Mode.TRP), session.report_error)

    items = [
        Item((each.name, "warning" if each.warning else ""), partial(trip, each.name), each.cause)
        for each in known_trips(session.data.profile)
    ]
    session.host.show(Picker(session.host, "Simulate which trip?", matching(items)))


def simulate_power_cycle(session: DriveSession) -> None:
    connection = session.data.connection
    assert connection and connection.simulation

    def done(_: None) -> None:
        session.poller.read_everything()
        session.tell("The simulated drive was switched off and on. Unsaved values are gone.")

    session.poller.run(connection.simulation.drive.power_cycle, done, session.report_error)
