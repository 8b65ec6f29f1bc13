"""The keypad screen with every action on its key, in its footer and in the command palette."""

from collections.abc import Callable
from functools import partial
from typing import ClassVar

from rich.text import Text
from textual.binding import Binding, BindingType
from textual.command import DiscoveryHit, Hit, Hits, Provider

from keypad_tui.model.spelling import match_key
from keypad_tui.tui.actions.catalogue import ACTIONS, BY_ID, Action, available, key_name
from keypad_tui.tui.actions.refused_save import offer_refused_save
from keypad_tui.tui.screens.keypad.screen import KeypadScreen
from keypad_tui.tui.widgets.text import FAINT, plain_line

# The footer's labels, in their order. 80 columns hold only those that a view calls essential.
_LABELS = {
    "find": "Find",
    "review": "Apply",
    "guide": "Guide",
    "backup": "Backup",
    "restore": "Restore",
    "apply_to_drive": "To a drive",
    "compare": "Compare",
    "doctor": "Doctor",
    "arm": "Run",
    "undo_edit": "Undo",
    "palette": "More",
    "help": "Help",
    "quit": "Quit",
}
_ESSENTIAL = {
    "drive": {"find", "review", "backup", "restore", "compare", "arm", "palette", "help", "quit"},
    "project": {"find", "review", "guide", "apply_to_drive", "compare", "palette", "help", "quit"},
    "armed": {"find", "palette", "help", "quit"},
}


def _bindings() -> list[BindingType]:
    """Each key is bound twice: with a label while it is in the footer, and otherwise without."""
    shown: list[BindingType] = [
        Binding(
            BY_ID[name].keys, f"from_footer('{name}')", label, key_display=key_name(BY_ID[name])
        )
        for name, label in _LABELS.items()
        if name in BY_ID
    ]
    return [
        Binding("f", "while_armed('fwd')", "FWD"),
        Binding("r", "while_armed('rev')", "REV"),
        Binding("space", "while_armed('stop')", "STOP"),
        *shown,
        Binding("k", "while_armed_perform('arm')", "Disarm"),
        Binding("f1", "while_editing('help')", "Help", key_display="F1"),
        *(Binding(each.keys, f"perform('{each.id}')", show=False) for each in ACTIONS if each.keys),
        *KeypadScreen.BINDINGS,
    ]


class _Commands(Provider):
    def _available(self) -> list[Action]:
        assert isinstance(self.screen, MainScreen)
        return [action for action in available(self.screen.session) if action.id != "palette"]

    def _parts(self, action: Action) -> tuple[Text, Callable[[], None]]:
        assert isinstance(self.screen, MainScreen)
        label = plain_line(f"{action.title}  ") + plain_line(key_name(action), FAINT)
        return label, partial(self.screen.action_perform, action.id)

    async def discover(self) -> Hits:
        for action in self._available():
            yield DiscoveryHit(*self._parts(action), text=action.title, help=action.about)

    async def search(self, query: str) -> Hits:
        """By whole words, so that Enter cannot run an action that only looks alike."""
        words = [match_key(word) for word in query.split()]
        for place, action in enumerate(self._available()):
            title = match_key(action.title)
            if all(word in title + match_key(action.about) for word in words):
                score = all(word in title for word in words) + title.startswith(match_key(query))
                yield Hit(score + 1 / (place + 2), *self._parts(action), action.title, action.about)


class MainScreen(KeypadScreen, inherit_bindings=False):
    BINDINGS: ClassVar[list[BindingType]] = _bindings()
    COMMANDS: ClassVar = {_Commands}

    def update_body(self) -> None:
        super().update_body()
        offer_refused_save(self.session)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        armed, editing = self.session.run_keys.armed, self.panel.editor is not None
        if action.startswith("while_armed"):
            return armed and not editing
        if action == "while_editing":
            return editing
        if action not in ("from_footer", "perform"):
            return super().check_action(action, parameters)
        name = str(parameters[0])
        applies = BY_ID[name].applies(self.session)
        if action == "perform":
            # Where it does not apply, the key says why, unless another action has it there.
            shared = sum(each.keys == BY_ID[name].keys for each in ACTIONS) > 1
            return not editing and (applies or not shared)
        if name == "arm" and armed:
            return False  # its label is Disarm then
        view = "armed" if armed else "drive" if self.data.target.live else "project"
        return applies and not editing and (self.has_class("-wide") or name in _ESSENTIAL[view])

    def action_perform(self, name: str) -> None:
        if name != "help":  # help repeats a message that did not fit
            self.panel.notice = None
        self.host.perform(name)

    action_from_footer = action_while_armed_perform = action_while_editing = action_perform
    action_while_armed = KeypadScreen.action_key
