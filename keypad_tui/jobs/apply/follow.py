"""Finding the drive again after its address has changed or its card has restarted."""

import time
from collections.abc import Callable, Mapping

from keypad_tui.jobs.plan.plan import Plan
from keypad_tui.jobs.target.connection import Connection
from keypad_tui.links.address import DriveAddress
from keypad_tui.model.errors import Garbled, KeypadError, LinkError, NoAnswer, Refused, WrongDrive
from keypad_tui.model.profile.parameter import Port
from keypad_tui.model.values.link_settings import link_options

# No manual gives the card's restart time. These count in the link's timeouts, 1 s by default.
_RESTART_TIMEOUTS = 20
_SETTLE_TIMEOUTS = 4
_GOING_DOWN_TIMEOUTS = 2


def refuse_taken_address(connection: Connection, plan: Plan) -> None:
    """Another drive at the new address would pass for ours, and get our save and our writes."""
    profile = connection.profile
    moving = {c: plan.words[c] for c in plan.link_codes if profile.parameter(c).unique}
    if plan.new_address is None or not moving:
        return
    answers = connection.drive.link.station_answers(plan.new_address)
    if answers is None:
        taken = _connect_to_each(connection, _stops_on_the_way(connection, plan), moving)
    else:
        taken = plan.new_address if answers else None
    if taken:
        raise Refused(
            f"Another device already answers at {taken}, so nothing was written. "
            "Choose a free address."
        )


def _connect_to_each(
    connection: Connection, stops: list[DriveAddress], moving: dict[str, int]
) -> DriveAddress | None:
    shared_line = any(stop.line == connection.address.line for stop in stops)
    if shared_line:
        connection.close()
    try:
        return next((stop for stop in stops if _is_taken(connection, stop, moving)), None)
    finally:
        if shared_line:
            connection.reconnect()


def _stops_on_the_way(connection: Connection, plan: Plan) -> list[DriveAddress]:
    """Serial settings are followed one by one, so a new station is tried at the old rate too."""
    assert plan.new_address
    last = plan.new_address
    stops = {str(last): last}
    codes = [c for c in plan.link_codes if not connection.profile.parameter(c).needs_update]
    for count in range(1, len(codes)):
        stop = followed_address(connection, link_options(plan.after, codes[:count]))
        stops[str(stop)] = stop
    return [stop for stop in stops.values() if stop != connection.address]


def followed_address(connection: Connection, options: Mapping[str, str]) -> DriveAddress:
    link = connection.drive.link
    return link.moved({k: v for k, v in options.items() if not link.cannot_follow(k, v)})


def _is_taken(connection: Connection, address: DriveAddress, words: dict[str, int]) -> bool:
    try:
        other = connection.open_drive(address)
    except (WrongDrive, Garbled):
        return True
    except NoAnswer:
        # A host that accepts the connection is there, whatever it speaks.
        return address.port is not None and address.target != connection.address.target
    except KeypadError:
        return False
    try:
        # Our own drive may answer there too, through a gateway; it still holds the old address.
        return other.read(words).words == words
    except KeypadError:
        return True
    finally:
        other.link.close()


def find_at_once(connection: Connection, new: DriveAddress, rounds: int = 2) -> None:
    """After a setting that may act at once or only at power-on: try the new, then the old."""
    old = connection.address
    if new == old:
        return
    for address in (new, old) * rounds:
        if (failure := _attempt(connection, address)) is None:
            return
    raise LinkError(f"The drive does not answer at {new} or at {old}. " + str(failure))


def await_restart(
    connection: Connection, new: DriveAddress | None, cancelled: Callable[[], bool]
) -> bool:
    """Connect again after Comm Update: at the new address if it answers, or else at the old.

    Returns whether the card was seen to restart.
    """
    old, timeout = connection.address, connection.address.timeout
    went_down = not new and _await_going_down(connection, cancelled)
    if connection.drive.port is not Port.CARD:
        return False
    started = time.monotonic()
    old_answers_since = None
    while True:
        time.sleep(timeout / 4)
        failure = _attempt(connection, new) if new else None
        if new and failure is None:
            return True
        failure = _attempt(connection, old)
        went_down |= failure is not None
        now = time.monotonic()
        old_answers_since = None if failure else old_answers_since or now
        # The old address may answer a little longer, before the card goes down.
        if old_answers_since and (not new or now - old_answers_since > _SETTLE_TIMEOUTS * timeout):
            return went_down
        if cancelled() or now - started > _RESTART_TIMEOUTS * timeout:
            if failure is None:
                return went_down
            tried = f"{new} or at {old}" if new else old
            raise LinkError(f"The drive does not answer at {tried}. " + str(failure))


def _await_going_down(connection: Connection, cancelled: Callable[[], bool]) -> bool:
    """The card restarts after its acknowledgement, and what is read before that proves nothing.

    The built-in simulator restarts within the write. One lost reply is no sign of a restart.
    """
    link, timeout = connection.drive.link, connection.address.timeout
    traffic, over_tcp = connection.traffic, connection.address.port is not None
    give_up = time.monotonic() + _GOING_DOWN_TIMEOUTS * timeout
    try:
        while not (connection.simulation or cancelled()) and time.monotonic() < give_up:
            openings, missed = link.openings, traffic.timeouts + traffic.garbled
            time.sleep(timeout / 4)
            if link.dropped():
                return True
            connection.drive.status()
            # After a missed reply, this tool may have opened a new connection by itself.
            by_us = over_tcp and traffic.timeouts + traffic.garbled == missed + 1
            if link.openings != openings and not by_us:
                return True
    except KeypadError:
        return True
    return link.dropped()


def await_card_settings(
    connection: Connection, codes: list[str], cancelled: Callable[[], bool]
) -> None:
    """Over RS-485 the drive answers throughout, but may hide the codes of a card that is down."""
    if connection.drive.port is Port.CARD:
        return
    timeout = connection.address.timeout
    give_up = time.monotonic() + _RESTART_TIMEOUTS * timeout
    while connection.read(codes).absent and time.monotonic() < give_up and not cancelled():
        time.sleep(timeout / 4)


def _attempt(connection: Connection, address: DriveAddress) -> KeypadError | None:
    try:
        connection.reconnect(address)
    except KeypadError as error:
        return error
    return None
