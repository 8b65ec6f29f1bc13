"""Whether a motor needs auto-tuning, because its measured values were not copied."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from keypad_tui.model.codes import expand, listing
from keypad_tui.model.problems import Level, Problem
from keypad_tui.model.profile.catalogue import load_table
from keypad_tui.model.values.state import State


class _Motor(NamedTuple):
    codes: list[str]  # of its tuning results
    in_use: bool  # whether the drive controls the motor by them
    how: str

    def advice(self, cause: str) -> Problem:
        if self.in_use:
            return Problem(
                Level.WARNING, f"{cause} Auto-tuning is needed after a restore. {self.how}"
            )
        need = "Auto-tuning is needed before you use vector control or automatic boost."
        return Problem(Level.NOTE, f"{cause} {need} {self.how}")


def missing_tuning(backed_up: State) -> Iterator[Problem]:
    """One for each motor whose results a backup lacks."""
    words = backed_up.words
    for motor in _motors(backed_up):
        # No motor measures zero, but a drive may give zero for a code that has no address.
        lacking = [c for c in motor.codes if c not in words or (motor.in_use and not words[c])]
        if lacking:
            yield motor.advice(f"The backup lacks the motor's tuning results ({listing(lacking)}).")


def unwritten_tuning(restored: State, unwritten: Collection[str]) -> Iterator[Problem]:
    """One for each motor whose results the drive does not take."""
    for motor in _motors(restored) if unwritten else ():
        if lacking := listing(code for code in motor.codes if code in unwritten):
            yield motor.advice(f"The drive does not take the motor's tuning results ({lacking}).")


def _motors(state: State) -> Iterator[_Motor]:
    profile = state.profile
    for table in load_table(profile.folder, "tuning").tables("motor"):
        codes = [code for span in table.items("codes", str) for code in expand(span)]
        shown = [
            c for c in codes if c not in profile.parameters or state.shown(profile.parameter(c))
        ]
        present = state.holds(table.condition("when"))
        motor = _Motor(
            shown, bool(state.holds(table.condition("used_when"))), table.need("how", str)
        )
        table.finish()
        if present:
            yield motor
