"""Choosing what to compare the open target with, and reading it."""

from collections.abc import Callable
from functools import partial

from keypad_tui.drives.reading import Progress
from keypad_tui.jobs.compare import DEFAULTS, Comparison, Snapshot, compare
from keypad_tui.jobs.target.connection import Connection, OpenOptions, open_target
from keypad_tui.jobs.target.neighbour import Neighbour, neighbour_address, shares_line
from keypad_tui.links.address import DriveAddress, is_drive, parse_drive
from keypad_tui.model.errors import KeypadError
from keypad_tui.tui.screens.common.consent import with_consent
from keypad_tui.tui.screens.common.dialogs import Prompt, run_with_progress, show_failure
from keypad_tui.tui.screens.common.files import choose_target
from keypad_tui.tui.screens.common.picker import Item
from keypad_tui.tui.screens.compare.screen import CompareScreen
from keypad_tui.tui.session import DriveSession

Job = Callable[[Progress], Comparison]


def choose_other(session: DriveSession) -> None:
    run, connection = partial(_compare_with, session), session.data.connection
    about = "What differs from the factory's values."
    first = [Item(("Defaults", ""), partial(run, DEFAULTS), about)]
    if connection and connection.drive.link.lends_line:
        address = connection.address
        if not (address.kind.simulated or address.at_card_ip):
            ask = partial(_ask_station, session, connection)
            first.append(Item(("Another station on this line…", ""), ask, "Asks for its id."))
    here = session.data.target.reopening_name
    choose_target(session.host, "Compare with", run, first=first, besides=here)


def _ask_station(session: DriveSession, connection: Connection) -> None:
    def accept(typed: str) -> None:
        other = parse_drive(str(connection.address.with_options({"id": typed})))
        _compare_with(session, str(neighbour_address(connection, other)))

    text = f"Type the id of the other drive. This one is {connection.address.station}."
    session.host.show(Prompt(session.host, "Compare with which station?", text, accept))


def _compare_with(session: DriveSession, other: str) -> None:
    if is_drive(other) and session.run_keys.may_stop:
        session.warn("STOP would have to wait for the other drive. Disarm first, with k.")
        return
    connection = session.data.connection
    try:
        address = parse_drive(other) if is_drive(other) else None
        if connection and address and shares_line(connection.address, address):
            address = neighbour_address(connection, address)
            _run(session, str(address), partial(_with_neighbour, connection, address))
        else:
            job = partial(_with_target, session, other)
            with_consent(session.host, other, partial(_run, session, other, job))
    except KeypadError as error:
        show_failure(session.host, error)


def _with_neighbour(connection: Connection, other: DriveAddress, progress: Progress) -> Comparison:
    # The other goes first, so that a wrong id is reported at once.
    with Neighbour(connection, other) as neighbour:
        return compare(connection, Snapshot(neighbour, progress), progress)


def _with_target(session: DriveSession, other: str, progress: Progress) -> Comparison:
    ours = session.data.target
    if other == DEFAULTS:
        return compare(ours, None, progress)
    with ours.keep_alive():
        opened = open_target(other, OpenOptions(read_only=True, consent=lambda _: True))
    with opened:
        return compare(ours, opened, progress)


def _run(session: DriveSession, other: str, job: Job) -> None:
    def show(comparison: Comparison) -> None:
        session.host.show(CompareScreen(session, comparison))

    text = f"Comparing with {other}"
    run_with_progress(session, "Compare", text, lambda progress, _: job(progress), show)
