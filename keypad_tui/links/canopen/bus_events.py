"""What the bus says about a node without being asked."""

from collections import deque

from keypad_tui.links.canopen.adapter import Frame
from keypad_tui.links.canopen.objects import (
    BOOT_UP,
    EMERGENCY,
    HEARTBEAT,
    KEPT_ERRORS,
    OPERATIONAL,
    PRE_OPERATIONAL,
    STOPPED,
)
from keypad_tui.links.canopen.terms import CardTerms
from keypad_tui.links.link import Traffic

NMT_STATES = {STOPPED: "Stopped", OPERATIONAL: "Operational", PRE_OPERATIONAL: "Pre-operational"}
# A node-guarding reply is a heartbeat with this bit alternating.
_TOGGLE = 0x80


class BusEvents:
    def __init__(self, node: int, traffic: Traffic, terms: CardTerms) -> None:
        self.terms = terms
        self.node = node
        self.traffic = traffic
        self.nmt_state: int | None = None
        self.boot_ups = 0
        self.emergencies: deque[int] = deque(maxlen=KEPT_ERRORS)
        self.other_nodes: set[int] = set()

    def take(self, frame: Frame) -> None:
        if frame.can_id == EMERGENCY + self.node and len(frame.data) >= 2:
            self.emergencies.append(code := int.from_bytes(frame.data[:2], "little"))
            self.traffic.note(
                "<", bytes(frame), f"emergency: {self.terms.describe_emergency(code)}"
            )
        elif frame.can_id == HEARTBEAT + self.node and frame.data:
            self._take_state(frame)
        elif HEARTBEAT < frame.can_id < HEARTBEAT + 128:
            self.other_nodes.add(frame.can_id - HEARTBEAT)

    def _take_state(self, frame: Frame) -> None:
        state = frame.data[0] & ~_TOGGLE
        if state == BOOT_UP:
            self.boot_ups += 1
            self.nmt_state = None
            self.traffic.note("<", bytes(frame), "boot-up")
        elif state != self.nmt_state:
            self.nmt_state = state
            self.traffic.note("<", bytes(frame), f"heartbeat: {NMT_STATES.get(state, state)}")
