"""Finding the nodes on a CAN bus, by asking each for its device type."""

from collections.abc import Callable, Iterable, Iterator

from keypad_tui.links.address import DriveAddress
from keypad_tui.links.canopen.adapter import Adapter
from keypad_tui.links.canopen.link import with_bus_options
from keypad_tui.links.canopen.objects import HEARTBEAT, SDO_REPLY
from keypad_tui.links.canopen.sdo import ask_who_is_there
from keypad_tui.links.link import Traffic

# An adapter may queue only ten frames. Even at 20 kbit/s, one leaves within 7 ms.
_PACE = 0.01
_LEAST_LAST_WAIT = 1.0
_NODE_IDS = range(1, 128)


def find_stations(
    address: DriveAddress, traffic: Traffic, ids: Iterable[int], stopped: Callable[[], bool]
) -> Iterator[DriveAddress]:
    """Every node that answers or sends a heartbeat, drive or not, by rising id. The adapter is
    closed before the first is given, so that the caller can open it to identify each."""
    asked = [node for node in dict.fromkeys(ids) if node in _NODE_IDS]
    found: set[int] = set()
    adapter = Adapter(address, traffic)

    def listen() -> None:
        for frame in adapter.frames(_PACE):
            kind, node = frame.can_id & ~0x7F, frame.can_id & 0x7F
            if kind in (SDO_REPLY, HEARTBEAT) and node in asked and node not in found:
                found.add(node)
                traffic.received(bytes(frame), f"node {node} is there")

    try:
        for node in asked:
            if stopped():
                break
            ask_who_is_there(adapter, node)
            listen()
        for _ in range(round(max(address.timeout, _LEAST_LAST_WAIT) / _PACE)):
            if stopped() or len(found) == len(asked):
                break
            listen()
    finally:
        adapter.close()
    for node in sorted(found):
        yield with_bus_options(address, {"id": str(node)})
