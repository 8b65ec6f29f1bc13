"""From a silent bus to a slave that is ready for data exchange, and back."""

import time
from collections import deque
from contextlib import suppress

from keypad_tui.links.profibus.bus import RATE_SEARCH_TRIES, Bus
from keypad_tui.links.profibus.card import Card, Module
from keypad_tui.links.profibus.options import Options
from keypad_tui.links.profibus.services import (
    LOCK,
    ONLY_TSDR,
    REJECTED,
    UNLOCK,
    USUAL_TSDR,
    WATCHDOG_ON,
    Diagnosis,
    Sap,
    Status,
    in_hex,
    parameters,
)
from keypad_tui.model.errors import CardNotReady, LinkError, WrongDrive

_ATTEMPTS = 4
_DIAGNOSIS_PAUSE = 0.02
_RELEASE_WAIT = 0.2


class Startup:
    def __init__(self, bus: Bus, station: int, options: Options) -> None:
        self.bus = bus
        self.station = station
        self.options = options
        # Long enough to outlast every repeat of a lost telegram.
        self.watchdog = 3 * bus.timeout + 2
        self._claimed: tuple[int, bytes] | None = None

    def find(self) -> Diagnosis:
        """Listen, then ask who is there. This changes nothing in the slave."""
        self.bus.listen()
        self.bus.call(self.station, RATE_SEARCH_TRIES, self.bus.timeout / 8)
        return self.diagnose()

    def diagnose(self) -> Diagnosis:
        diagnosis = self.bus.diagnose(self.station)
        if diagnosis is None:
            raise WrongDrive(
                f"Station {self.station} on {self.bus.stream.name} is not a DP slave. "
                "Check the station address."
            )
        if self._claimed and self._claimed[0] != diagnosis.ident:
            self._claimed = None  # another device is there now, and is not ours to release
        if diagnosis.owner not in (None, self.bus.master):
            raise self.bus.give_way(
                f"Station {self.station} belongs to master {diagnosis.owner}, "
                "so nothing more was sent."
            )
        return diagnosis

    def claim(self, card: Card, modules: list[Module]) -> Module:
        """Become the master. Returns the module that the slave took."""
        left = deque(modules)
        tried: list[Module] = []
        rejections = 0
        for _ in range(_ATTEMPTS):
            module = left[0]
            offers = self.options.user_data(module)
            user = offers[min(rejections, len(offers) - 1)]
            diagnosis = self._offer(card, module, user)
            if diagnosis.ready:
                return module
            if module not in tried:
                tried.append(module)
            if diagnosis.status & Status.PRM_FAULT:
                rejections += 1
            elif diagnosis.status & Status.CFG_FAULT:
                left.rotate(-1)
        raise self._rejected(card, diagnosis, tried, user)

    def _offer(self, card: Card, module: Module, user: bytes) -> Diagnosis:
        self._claimed = card.ident, user
        data = parameters(LOCK | WATCHDOG_ON, self.watchdog, card.ident, user, self.options.tsdr)
        self.bus.ask(self.station, Sap.SET_PRM, data, "Set_Prm, become master")
        self.bus.ask(self.station, Sap.CHK_CFG, module.configuration, f"Chk_Cfg, {module.title}")
        deadline = time.perf_counter() + self.bus.timeout
        diagnosis = self.diagnose()
        # The first diagnosis may still be about the attempt before.
        while not diagnosis.ready:
            time.sleep(_DIAGNOSIS_PAUSE)
            diagnosis = self.diagnose()
            if diagnosis.status & REJECTED or time.perf_counter() > deadline:
                break
        return diagnosis

    def _rejected(
        self, card: Card, diagnosis: Diagnosis, tried: list[Module], user: bytes
    ) -> LinkError:
        gsd = self.options.gsd
        sentences = [
            f"Station {self.station}, the {card.title}, did not start in {_ATTEMPTS} attempts. "
            f"It reports: {diagnosis.words(gsd.diagnosis_bits if gsd else None)}. "
            f"Modules sent: {', '.join(map(str, tried))}; "
            f"user parameters: {in_hex(user) or 'none'}."
        ]
        if not diagnosis.status & REJECTED:
            sentences.append(
                "It refused neither, so wait for the drive to start up, and check that the card "
                "is fully plugged in."
            )
            return CardNotReady(" ".join(sentences))
        with suppress(LinkError):
            own = self.bus.ask(self.station, Sap.GET_CFG, b"", "Get_Cfg", sizes=(0, 244), tries=1)
            sentences += [f"Its own configuration is {in_hex(own.data)}."] if own.data else []
        sentences += [card.if_rejected] if card.if_rejected else []
        sentences.append(
            "Check that the GSD file is the one for this card's version."
            if gsd
            else "If the card needs other settings, add the vendor's file with gsd=FILE."
        )
        return CardNotReady(" ".join(sentences))

    def release(self) -> None:
        """Free the slave for another master. If this is lost, its watchdog does the same."""
        claimed, self._claimed = self._claimed, None
        if not claimed:
            return
        steps = {UNLOCK: "Set_Prm, release"}
        if self.options.tsdr != USUAL_TSDR:
            steps = {ONLY_TSDR: f"Set_Prm, min Tsdr back to {USUAL_TSDR}"} | steps
        wait = min(self.bus.timeout, _RELEASE_WAIT)
        for status, meaning in steps.items():
            data = parameters(status, self.watchdog, *claimed)
            # A slow adapter may miss the quicker reply, although the slave has acted.
            with suppress(LinkError):
                self.bus.ask(self.station, Sap.SET_PRM, data, meaning, tries=2, wait=wait)
