"""An order of writes in which the drive can accept each one."""

from collections.abc import Mapping

from keypad_tui.model.profile.card_objects import PDO_ON
from keypad_tui.model.profile.parameter import Parameter, Port
from keypad_tui.model.values.state import State


def write_order(before: State, changes: Mapping[str, int], port: Port | None = None) -> list[str]:
    """A value waits for the scale, switch or wider limit that it needs, and a narrower limit waits
    for the values under it. What may reset other values goes early, what can start a motor goes
    late, and the settings of `port` go last."""
    profile = before.profile

    def changes_the_link(code: str) -> bool:
        link = profile.parameter(code).link
        return link is not None and link.port is port

    codes = profile.in_keypad_order(changes)
    codes.sort(key=lambda code: not profile.parameter(code).sets_others)
    codes.sort(key=lambda code: bool(profile.parameter(code).starts_motor))
    # A PDO is switched off before its other settings change, and on after them.
    states = {p.cob_id.state for p in map(profile.parameter, profile.card_objects) if p.cob_id}
    codes.sort(key=lambda code: 0 if code not in states else 1 if changes[code] & PDO_ON else -1)
    walk = _Walk(before, changes)
    walk.take([code for code in codes if not changes_the_link(code)])
    walk.take([code for code in codes if changes_the_link(code)])
    return list(walk.written)


def _visibility(state: State, parameter: Parameter) -> int:
    """Hidden, perhaps shown, or shown. Perhaps, where a code in its condition cannot be read."""
    return state.shown(parameter) + bool(state.holds(parameter.shown_when))


class _Walk:
    def __init__(self, before: State, changes: Mapping[str, int]) -> None:
        self.changes = changes
        self.written: dict[str, int] = {}
        self.now = before.changed(self.written)
        self.final = before.changed(changes)

    def take(self, pending: list[str]) -> None:
        parameter = self.now.profile.parameter
        while pending:
            legal = (code for code in pending if self._legal(parameter(code)))
            first = next(legal, None)
            # With no legal step the old values are odd already, and the drive will judge.
            code = first or pending[0]
            if first and self._pushes_another_out(first):
                code = next(
                    (other for other in legal if not self._pushes_another_out(other)), first
                )
            self.written[code] = self.changes[code]
            pending.remove(code)

    def _waiting(self, code: str) -> bool:
        return code in self.changes and code not in self.written

    def _legal(self, parameter: Parameter) -> bool:
        if any(map(self._waiting, parameter.scale_codes)):
            return False
        if not any(map(self._waiting, parameter.depends_on)):
            return True
        if self.final.shown(parameter) and not self.now.shown(parameter):
            return False
        return self.now.allows(parameter, self.changes[parameter.code])

    def _pushes_another_out(self, code: str) -> bool:
        then = self.now.changed({code: self.changes[code]})
        for other in self.now.profile.dependents_of(code):
            if not self._waiting(other.code) or code in other.scale_codes:
                continue
            if _visibility(then, other) < _visibility(self.now, other):
                return True
            for word in (self.now.word(other.code), self.changes[other.code]):
                if word is not None and self.now.allows(other, word) > then.allows(other, word):
                    return True
        return False
