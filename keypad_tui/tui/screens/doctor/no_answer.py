"""The doctor, for a drive that does not answer."""

from collections.abc import Callable
from functools import partial
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from keypad_tui.jobs.doctor.leds import card_leds
from keypad_tui.jobs.doctor.silence import diagnose_silence, expected_profile, leds_can_tell
from keypad_tui.links.address import DriveAddress, parse_drive
from keypad_tui.model.errors import LinkError
from keypad_tui.model.profile.profile import UNKNOWN_CARD
from keypad_tui.tui.screens.common.dialogs import show_failure
from keypad_tui.tui.screens.common.page import Page
from keypad_tui.tui.screens.doctor.findings import diagnosis_text
from keypad_tui.tui.screens.doctor.led_form import LedForm
from keypad_tui.tui.session import Host
from keypad_tui.tui.widgets.details import Details
from keypad_tui.tui.widgets.text import STRONG, TextBlock, plain


def show_no_answer(
    host: Host, name: str, card: str | None, error: LinkError, retry: Callable[[], None]
) -> None:
    address = parse_drive(name)
    host.run_in_background(
        partial(expected_profile, address, card),
        lambda profile: host.show(NoAnswerScreen(host, address, error, profile.card, retry)),
        partial(show_failure, host),
    )


class NoAnswerScreen(Page):
    DEFAULT_CSS = """
    NoAnswerScreen Details, NoAnswerScreen Details:focus { border: none; padding: 0; }
    NoAnswerScreen #summary { border-top: solid $border-blurred; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("l", "ask_leds", "LEDs"),
        Binding("r", "retry", "Try again"),
    ]
    AUTO_FOCUS = "Details"
    heading = "Doctor: no answer"

    def __init__(
        self,
        host: Host,
        address: DriveAddress,
        error: LinkError,
        card: str,
        retry: Callable[[], None],
    ) -> None:
        super().__init__(host)
        self.address = address
        self.error = error
        self._retry = retry
        self._ask_card = card == UNKNOWN_CARD
        self._details = Details()
        self._summary = TextBlock(id="summary")
        self._diagnose(card, {})

    def _diagnose(self, card: str, leds: dict[str, str]) -> None:
        self.diagnosis = diagnose_silence(self.address, self.error, card, leds)
        has_leds = self._ask_card or bool(card_leds(self.diagnosis.profile).leds)
        self._leds_can_tell = has_leds and leds_can_tell(self.error)

    def compose_body(self) -> ComposeResult:
        yield from (self._details, self._summary)

    def update_body(self) -> None:
        diagnosis, text = self.diagnosis, ""
        self._details.show(diagnosis, "", partial(diagnosis_text, diagnosis))
        if diagnosis.leds:
            result = "come first, above" if diagnosis.findings else "point to no fault"
            text = f"The LEDs that you named {result}."
        elif self._leds_can_tell:
            text = "A card's LEDs can show the cause. Press l to say what they show."
        self._summary.show_or_hide(plain(text, STRONG))

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return action != "ask_leds" or self._leds_can_tell

    def action_ask_leds(self) -> None:
        profile, seen = self.diagnosis.profile, self.diagnosis.leds
        self.host.show(LedForm(self.host, profile, seen, self._diagnose, ask_card=self._ask_card))

    def action_retry(self) -> None:
        self.close()
        self._retry()
