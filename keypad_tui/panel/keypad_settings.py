"""The keypad's own settings, which this tool keeps for itself and never writes to a drive."""

from collections.abc import Callable

from keypad_tui.model.profile.profile import Profile
from keypad_tui.panel import memory
from keypad_tui.panel.traits import Traits


class KeypadSettings:
    def __init__(self, profile: Profile, traits: Traits, on_change: Callable[[], None]) -> None:
        known, stored = profile.parameters, memory.keypad_settings(profile.model)
        self.words = {
            code: stored.get(code, known[code].default or 0) for code in traits.own_settings
        }
        self.user_codes = [code for code in memory.user_codes(profile.model) if code in known]
        self._profile = profile
        self._traits = traits
        self._on_change = on_change
        self._changed_only = False

    def change(self, words: dict[str, int]) -> None:
        self.words.update(words)
        # Opening with codes filtered out would look like a fault, so that is not remembered.
        lasting = {c: word for c, word in self.words.items() if c != self._traits.changed_only}
        memory.remember_keypad_settings(self._profile.model, lasting)
        self._on_change()

    def set_user_codes(self, codes: list[str]) -> None:
        self.user_codes = codes
        memory.remember_user_codes(self._profile.model, codes)

    @property
    def changed_only(self) -> bool:
        return bool(self.words.get(self._traits.changed_only, self._changed_only))

    def toggle_changed_only(self) -> None:
        self._changed_only = not self.changed_only
        if self._traits.changed_only:
            self.change({self._traits.changed_only: int(self._changed_only)})

    @property
    def monitor_lines(self) -> list[str]:
        """The code on each MON line. Empty where the choice has no known address."""
        traits, roles = self._traits, self._profile.roles
        if not traits.monitor_lines:
            return [roles.get(role, "") for role in ("frequency", "current", "voltage")]
        return [traits.monitors.get(self.words[code], "") for code in traits.monitor_lines]

    @property
    def status_bar_code(self) -> str:
        if not self._traits.status_bar:
            return self._profile.roles.get("frequency", "")
        return self._traits.monitors.get(self.words[self._traits.status_bar], "")
