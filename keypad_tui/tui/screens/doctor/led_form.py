"""Asking whoever stands at the drive what the card's LEDs show."""

from collections.abc import Callable, Mapping

from keypad_tui.jobs.doctor.leds import Led, card_leds
from keypad_tui.model.profile.catalogue import find_model
from keypad_tui.model.profile.loading import load_profile
from keypad_tui.model.profile.profile import NO_CARD, UNKNOWN_CARD, Profile
from keypad_tui.tui.screens.common.form import Form
from keypad_tui.tui.screens.common.form_fields import Field
from keypad_tui.tui.session import Host

_NOT_SEEN = "not looked at"


class LedForm(Form):
    heading = "What do the card's LEDs show?"
    intro = "Watch each LED for a few seconds. Leave out any that you cannot see."
    submit_label = "Tell the doctor"

    def __init__(
        self,
        host: Host,
        profile: Profile,
        seen: Mapping[str, str],
        use: Callable[[str, dict[str, str]], None],
        *,
        ask_card: bool = False,
    ) -> None:
        """`use` gets the card's name, and the states by LED."""
        super().__init__(host)
        self.profile = profile
        self.seen = dict(seen)
        self.use = use
        cards = find_model(profile.model).cards if ask_card else {}
        self._cards = {title: name for name, title in cards.items() if name != NO_CARD}

    @property
    def _leds(self) -> dict[str, Led]:
        return {led.name: led for led in card_leds(self.profile).leds}

    def fields(self) -> list[Field]:
        unknown = self.profile.card == UNKNOWN_CARD
        about = "Choose the card that is fitted, to see its LEDs." if unknown else ""
        card = Field("card", "Card", self.profile.card_title, about, list(self._cards))
        leds = list(map(self._field, self._leds.values()))
        return [card, *leds] if self._cards else leds

    def _field(self, led: Led) -> Field:
        choices = [_NOT_SEEN, *(state.looks for state in led.states.values())]
        looks = led.states[self.seen[led.name]].looks if led.name in self.seen else _NOT_SEEN
        return Field(led.name, f"{led.name} LED", looks, f"{'; '.join(choices[1:])}.", choices)

    def put(self, field: Field, value: str) -> None:
        value = field.pick(value)
        if field.key == "card":
            self.profile, self.seen = load_profile(self.profile.model, self._cards[value]), {}
        elif value == _NOT_SEEN:
            self.seen.pop(field.key, None)
        else:
            states = self._leds[field.key].states.values()
            self.seen[field.key] = next(state.name for state in states if state.looks == value)

    def submit(self) -> None:
        self.close()
        self.use(self.profile.card, self.seen)
