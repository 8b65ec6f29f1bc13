"""Waiting for somebody to run Comm Update on the drive's own keypad."""

import math
import time
from collections.abc import Callable
from typing import NamedTuple

from keypad_tui.jobs.apply.follow import find_at_once
from keypad_tui.jobs.plan.plan import Plan
from keypad_tui.jobs.target.connection import KEEP_ALIVE_INTERVAL, Connection
from keypad_tui.model.errors import KeypadError
from keypad_tui.model.profile.parameter import Port
from keypad_tui.model.values.link_settings import link_codes

_TICK = 0.04
# One lost reply is no sign that the card has left.
_MISSES = 2


class KeypadWait(NamedTuple):
    """How a front waits. The default is not to."""

    seconds: float = 0.0
    # Called many times a second, in place of the usual polls. It raises if the link fails.
    keep_alive: Callable[[], object] | None = None


NO_WAIT = KeypadWait()
UNTIL_CANCELLED = KeypadWait(math.inf)


def keypad_prompt(plan: Plan, wait: KeypadWait) -> str:
    limit = "" if math.isinf(wait.seconds) else f" for up to {wait.seconds:g} s"
    by_hand = plan.before.profile.steps["update"].by_hand
    return by_hand + f"\nWaiting{limit} until the drive answers at {plan.new_address}."


def await_keypad(
    connection: Connection, plan: Plan, wait: KeypadWait, cancelled: Callable[[], bool]
) -> None:
    """Returns with the connection at the new address, or at the old one if the card has stayed.
    Raises if the wait ends while neither answers.

    The new address is tried only once the old one is silent. So the keep-alive has no gaps,
    STOP has a link, and no frame goes out at a bit rate that the bus does not use yet.
    """
    assert plan.new_address
    give_up = time.monotonic() + wait.seconds
    keep_alive = wait.keep_alive or _polling(connection)
    misses, lost, checked_at = 0, None, connection.error_counters
    while not cancelled() and time.monotonic() < give_up:
        try:
            if misses < _MISSES:
                time.sleep(_TICK)
                keep_alive()
            else:
                time.sleep(min(connection.address.timeout, 1) / 4)
                find_at_once(connection, plan.new_address, rounds=1)
                lost = None
            if connection.address == plan.new_address:
                return
            if connection.error_counters != checked_at and _has_lost_address(connection, plan):
                return
            misses, checked_at = 0, connection.error_counters
        except KeypadError as error:
            lost = error if misses >= _MISSES else None
            misses += 1
    if lost:
        raise lost


def _polling(connection: Connection) -> Callable[[], None]:
    due = 0.0

    def poll() -> None:
        nonlocal due
        if time.monotonic() >= due:
            connection.drive.status()
            due = time.monotonic() + KEEP_ALIVE_INTERVAL

    return poll


def _has_lost_address(connection: Connection, plan: Plan) -> bool:
    """After a power cut the drive may hold its old address again, and no key would move it."""
    wanted = plan.after.words
    held = connection.read(link_codes(connection.profile, Port.CARD, wanted)).words
    return any(word != wanted[code] for code, word in held.items())
