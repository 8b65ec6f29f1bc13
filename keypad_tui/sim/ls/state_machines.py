"""The CiA 402 and PROFIdrive state machines of the simulated iS7's cards."""

from enum import Enum, IntEnum, auto

RESET = 0x0080
_RELEASED = 0x0070  # ramp enabled, ramp not frozen, and setpoint in use


class Action(Enum):
    """What a control word asks of the motor."""

    NOTHING = auto()
    RUN = auto()
    RAMP_DOWN = auto()
    COAST = auto()


class CiaState(IntEnum):
    """Each is its own bits of the status word."""

    DISABLED = 0x50
    READY = 0x31
    SWITCHED_ON = 0x33
    ENABLED = 0x37
    QUICK_STOP = 0x17


class Cia402:
    def __init__(self) -> None:
        self.state = CiaState.DISABLED

    def restart(self) -> None:
        self.state = CiaState.DISABLED

    def take(self, word: int) -> Action:
        before = self.state
        self.state = self._next_state(word)
        if self.state is CiaState.ENABLED:
            # With bit 4 or 5 at 0 the card keeps what the motor does.
            if word & _RELEASED == _RELEASED:
                return Action.RUN
            return Action.RAMP_DOWN if word & _RELEASED == 0x30 else Action.NOTHING
        if self.state is CiaState.QUICK_STOP:
            return Action.RAMP_DOWN
        # The card's manual says that Disable Operation does not stop the motor.
        powered = before not in (CiaState.DISABLED, CiaState.READY)
        return (
            Action.COAST if powered and self.state is not CiaState.SWITCHED_ON else Action.NOTHING
        )

    def _next_state(self, word: int) -> CiaState:
        state = self.state
        if not word & 0x02:
            return CiaState.DISABLED
        if not word & 0x04:
            moving = state in (CiaState.ENABLED, CiaState.QUICK_STOP)
            return CiaState.QUICK_STOP if moving else CiaState.DISABLED
        if state is CiaState.QUICK_STOP:
            return CiaState.ENABLED if word & 0x0F == 0x0F else state
        if not word & 0x01:
            return CiaState.READY
        if state is CiaState.DISABLED:
            return state
        return CiaState.ENABLED if word & 0x08 else CiaState.SWITCHED_ON


class Profidrive:
    def __init__(self) -> None:
        self._inhibited = True  # until the PLC sends OFF1 without OFF2 and OFF3

    def restart(self) -> None:
        self._inhibited = True

    def take(self, word: int) -> Action:
        if not word & 0x0400:
            return Action.NOTHING
        if word & 0x06 != 0x06:
            self._inhibited = True
            return Action.RAMP_DOWN if word & 0x02 else Action.COAST
        if not word & 0x01:
            self._inhibited = False
        if self._inhibited or word & 0x59 != 0x59:
            return Action.RAMP_DOWN
        return Action.RUN if word & _RELEASED == _RELEASED else Action.NOTHING
