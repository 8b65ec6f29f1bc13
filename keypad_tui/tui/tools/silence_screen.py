"""The doctor, for a drive that does not answer."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from keypad_tui.jobs.doctor.leds import card_leds
from keypad_tui.jobs.doctor.silence import diagnose_silence, expected_profile, leds_can_tell
from keypad_tui.links.address import DriveAddress, parse_drive
from keypad_tui.model.errors import LinkError
from keypad_tui.model.profile.profile import UNKNOWN_CARD
from keypad_tui.tui.dialogs import failure
from keypad_tui.tui.page import Hints, ScrollPage
from keypad_tui.tui.text import STRONG, Line, wrap
from keypad_tui.tui.tools.findings import diagnosis_lines
from keypad_tui.tui.tools.led_form import LedForm

if TYPE_CHECKING:
    from keypad_tui.tui.app import KeypadApp


def show_silence(
    shell: "KeypadApp", name: str, error: LinkError, retry: Callable[[], None]
) -> None:
    shell.aside(
        lambda: expected_profile(parse_drive(name), shell.settings.card),
        lambda profile: shell.show(SilenceScreen(parse_drive(name), error, profile.card, retry)),
        lambda problem: shell.show(failure(problem)),
    )


class SilenceScreen(ScrollPage):
    heading = "Doctor: no answer"

    def __init__(
        self, address: DriveAddress, error: LinkError, card: str, retry: Callable[[], None]
    ) -> None:
        super().__init__()
        self.address = address
        self.error = error
        self.retry = retry
        self._ask_card = card == UNKNOWN_CARD
        self._diagnose(card, {})

    def _diagnose(self, card: str, leds: dict[str, str]) -> None:
        self.diagnosis = diagnose_silence(self.address, self.error, card, leds)
        self.top = 0

    @property
    def _leds_can_tell(self) -> bool:
        has_leds = self._ask_card or bool(card_leds(self.diagnosis.profile).leds)
        return has_leds and leds_can_tell(self.error)

    def content(self, width: int) -> list[Line]:
        return diagnosis_lines(self.diagnosis, width)

    def pinned(self, width: int) -> list[Line]:
        if self.diagnosis.leds:
            told = "come first, above" if self.diagnosis.findings else "point to no fault"
            return wrap(f"The LEDs that you named {told}.", width, STRONG)
        text = "A card's LEDs can narrow this down. Press l to say what they show."
        return wrap(text, width, STRONG) if self._leds_can_tell else []

    def hints(self) -> Hints:
        leds = [("l", "LEDs")] * self._leds_can_tell
        return [("↑↓", "Scroll"), *leds, ("r", "Try again"), ("Esc", "Back")]

    def pressed(self, key: str, character: str) -> None:
        if key == "l" and self._leds_can_tell:
            profile, seen = self.diagnosis.profile, self.diagnosis.leds
            self.shell.show(LedForm(profile, seen, self._diagnose, ask_card=self._ask_card))
        elif key == "r":
            self.leave()
            self.retry()
        else:
            super().pressed(key, character)
