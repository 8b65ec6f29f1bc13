"""Finding the slaves on a bus, without becoming the master of any."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from typing import NamedTuple

from keypad_tui.links.address import DriveAddress
from keypad_tui.links.link import Traffic
from keypad_tui.links.profibus.bus import RATE_SEARCH_TRIES, Bus
from keypad_tui.links.profibus.card import Card
from keypad_tui.links.profibus.options import Options
from keypad_tui.model.errors import Garbled, NoAnswer
from keypad_tui.model.profile.profile import UNKNOWN_CARD

# A slave answers within milliseconds; this allows for a USB adapter. A later reply still counts.
_SLOT = 0.03
_STATIONS = range(1, 126)


class Station(NamedTuple):
    address: DriveAddress
    ident: int
    card: str  # as the profiles call it, or "unknown"
    owner: int | None  # the master that holds it


def find_stations(
    cards: Mapping[int, Card],
    address: DriveAddress,
    traffic: Traffic,
    ids: Iterable[int],
    stopped: Callable[[], bool],
) -> Iterator[Station]:
    """`cards` are by ident. Sends FDL status and Slave_Diag only.
    On a busy bus: nothing, and LineInUse."""
    master = Options.of(address, cards.values()).master
    bus = Bus(address, traffic, master)
    asked: set[int] = set()

    def answered() -> Iterator[Station]:
        for station in sorted(asked & bus.heard_from):
            asked.discard(station)
            with suppress(NoAnswer, Garbled):
                if diagnosis := bus.diagnose(station):
                    card = cards[diagnosis.ident].name if diagnosis.ident in cards else UNKNOWN_CARD
                    place = address.with_options({"id": str(station)})
                    yield Station(place, diagnosis.ident, card, diagnosis.owner)

    try:
        bus.listen()
        # Every slave finds the rate from the first requests, whoever they are for.
        tries = RATE_SEARCH_TRIES
        for station in ids:
            if stopped():
                return
            if station == master or station not in _STATIONS:
                continue
            asked.add(station)
            with suppress(NoAnswer, Garbled):
                bus.call(station, tries, _SLOT)
            tries = 2
            yield from answered()
        if asked:
            bus.collect(address.timeout / 2)
            yield from answered()
    finally:
        bus.stream.close()
