"""What a simulated iS7's card does with the cyclic words from its master."""

from typing import TYPE_CHECKING

from keypad_tui.drives.live_words import FULL_SHARE, SpeedUnit, live_words
from keypad_tui.model.profile.parameter import Port
from keypad_tui.sim.ls.state_machines import RESET, Action, Cia402, Profidrive

if TYPE_CHECKING:
    from keypad_tui.sim.ls.drive import SimulatedIs7

_CIP_RUN_BITS = {"cip_basic_command": 0x01, "cip_command": 0x03}
_CIP_RESET = 0x04
_LS_RESET, _LS_COAST, _LS_GRANT = 0x0008, 0x0010, 0x2000


class ProcessData:
    def __init__(self, drive: "SimulatedIs7") -> None:
        self.drive = drive
        self.words: dict[str, int] = {}  # the last of each, by its name in cyclic.toml
        self.cia402 = Cia402()
        self._machines: dict[str, Cia402 | Profidrive] = {
            "cia_control": self.cia402,
            "stw1": Profidrive(),
        }
        self._sign = 1
        drive.on_restart.append(self._restart)

    def _restart(self) -> None:
        self.words.clear()
        for machine in self._machines.values():
            machine.restart()

    def take(self, key: str, word: int) -> None:
        before, self.words[key] = self.words.get(key, 0), word
        if unit := live_words(self.drive.profile).word(key).speed:
            self.take_speed(word, unit)
        elif key in self._machines:
            self._take_standard(self._machines[key], word, reset=bool(word & ~before & RESET))
        elif key in _CIP_RUN_BITS:
            self._take_cip(word, before, _CIP_RUN_BITS[key])
        elif key == "ls_control" and word & _LS_GRANT:
            self._reset_if(bool(word & ~before & _LS_RESET))
            self._run({0x02: 1, 0x04: -1}.get(word & 0x17, 0), coast=bool(word & _LS_COAST))

    def take_speed(self, word: int, unit: SpeedUnit) -> None:
        drive = self.drive
        steps = word - 0x10000 if unit.signed and word & 0x8000 else word
        if unit is SpeedUnit.SHARE:
            steps = round(steps * drive.word("max_frequency") / FULL_SHARE)
        elif unit is not SpeedUnit.HERTZ:
            steps = round(steps * drive.word("poles") * 100 / 120)
        if unit.signed and steps:
            self._sign = -1 if steps < 0 else 1
            if drive.motion.direction:
                self._run(self._sign)
        drive.ram.update(drive.by_role(link_setpoint=min(abs(steps), 0xFFFF)))

    def _take_standard(self, machine: Cia402 | Profidrive, word: int, *, reset: bool) -> None:
        if self.drive.motion.tripped:
            machine.restart()
            self._reset_if(reset)
            return
        action = machine.take(word)
        if action is not Action.NOTHING:
            self._run(self._sign if action is Action.RUN else 0, coast=action is Action.COAST)

    def _take_cip(self, word: int, before: int, run_bits: int) -> None:
        """The card acts on a change of the run bits, and not on their level."""
        self._reset_if(bool(word & ~before & _CIP_RESET))
        asked = word & run_bits
        if asked != before & run_bits and asked != 0x03:
            self._run({0x01: 1, 0x02: -1}.get(asked, 0))

    def _reset_if(self, reset: bool) -> None:
        if reset:
            self.drive.motion.clear_trips()
            self.drive.advance()

    def _run(self, direction: int, *, coast: bool = False) -> None:
        if coast and self.drive.holds("commanded_by_card"):
            self.drive.motion.stop_at_once()
        self.drive.motion.command(Port.CARD, direction, reset=False)
