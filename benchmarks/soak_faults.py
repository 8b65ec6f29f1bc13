"""What goes wrong in one run of the fault campaign: on the line, and in the drive itself."""

import random
from collections.abc import Callable
from dataclasses import replace

from keypad_tui.jobs.apply.result import Row
from keypad_tui.jobs.plan.plan import Plan
from keypad_tui.model.profile.parameter import Port
from keypad_tui.sim.drive import Reason, Refusal, SimulatedDrive
from keypad_tui.sim.faults import Fault

# An adapter or a drive has these always or never. Each is given with the links that can have it.
_LASTING = {"echo": ("rtu", "rtu+tcp", "lsbus", "profibus"), "deaf": ("rtu", "rtu+tcp", "lsbus")}
_LASTING_SHARE = 0.2
# Only a server on the network has other clients.
_ONLY_ON = {"second-client": ("tcp", "rtu+tcp")}
DRIVE_FAULTS = ("unnoticed power cut", "motor start", "lag", "refused write")
_DRIVE_FAULT_SHARE = 0.1  # of the applies, for each kind


class FaultInjector:
    """Any other kind that the simulator has is used on every link, with no change here."""

    def __init__(
        self, drive: SimulatedDrive, scheme: str, rng: random.Random, tell: Callable[[str], None]
    ) -> None:
        self.drive = drive
        self.rng = rng
        self.tell = tell
        self.scheme = scheme
        self.kinds: set[str] = set()  # those that were set
        self.in_drive = 0  # how many of the drive's own faults struck
        self.while_running: list[tuple[int, int]] = []  # the writes that met a running motor

    def set_lasting(self) -> None:
        for fault in Fault:
            if self.scheme in _LASTING.get(fault, ()) and self.rng.random() < _LASTING_SHARE:
                self._add(fault, fault)

    def arm(self, requests: int) -> None:
        """One to three faults among the next requests. Some last long enough to beat a retry."""
        kinds = [
            fault
            for fault in Fault
            if fault not in _LASTING and self.scheme in _ONLY_ON.get(fault, (self.scheme,))
        ]
        for _ in range(self.rng.randint(1, 3)):
            fault, first = self.rng.choice(kinds), self.rng.randint(1, requests)
            for nth in range(first, first + self.rng.choice([1, 1, 1, 1, 2, 4, 12])):
                self._add(fault, f"{fault}@{nth}")

    def _add(self, kind: str, spec: str) -> None:
        self.tell(f"fault {spec}")
        self.kinds.add(str(kind))
        self.drive.faults.add(spec)

    def during(self, plan: Plan, timeout: float) -> Callable[[Row], None]:
        """Set the drive's own faults. The result must hear of each row of the apply."""
        drive, rng = self.drive, self.rng
        chosen = {kind for kind in DRIVE_FAULTS if rng.random() < _DRIVE_FAULT_SHARE}
        self.kinds |= chosen
        rows = len(plan.changes) + len(plan.steps)
        cut_at = rng.randint(0, rows) if "unnoticed power cut" in chosen else None
        start_after = rng.randint(1, max(rows - 1, 1)) if "motor start" in chosen else None
        if "lag" in chosen:
            drive.options = replace(drive.options, lag=timeout * rng.choice([0.5, 2, 5, 10]))
            self._struck(f"each write reads back old for {drive.options.lag:.2f} s")
        refused = None
        if "refused write" in chosen and plan.changes:
            refused = rng.choice(plan.changes).parameter.address
        self._watch_writes(refused)
        started = 0

        def on_row(row: Row) -> None:
            nonlocal started, start_after
            if row.active and started == cut_at:
                # It is over between two requests, and so costs no reply.
                self._struck("the power is cut, unnoticed")
                drive.power_cycle()
            if row.active:
                started += 1
            elif started == start_after:
                start_after = None
                self._struck("the motor starts")
                drive.set_running(True)

        return on_row

    def _watch_writes(self, refused: int | None) -> None:
        drive, write_word = self.drive, self.drive.write_word

        def watched(address: int, word: int, port: Port) -> None:
            if drive.running:
                self.while_running.append((address, word))
            if address == refused:
                self._struck("the drive refuses a write")
                raise Refusal(Reason.PROTECTED)
            write_word(address, word, port)

        vars(drive)["write_word"] = watched

    def _struck(self, what: str) -> None:
        self.tell(what)
        self.in_drive += 1

    def end(self) -> None:
        """The line is good again, and the motor is stopped. A write that lags goes on lagging."""
        drive = self.drive
        with drive.lock:
            drive.faults.clear()
            drive.options = replace(drive.options, lag=0)
            vars(drive).pop("write_word", None)
            drive.set_running(False)
