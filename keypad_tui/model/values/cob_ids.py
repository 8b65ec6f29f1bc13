"""COB-IDs that would make a PDO clash with another node's, or with another of its own."""

from collections.abc import Collection, Iterator

from keypad_tui.model.problems import Level, Problem
from keypad_tui.model.profile.parameter import Parameter
from keypad_tui.model.values.state import State

_NODES = range(1, 128)
_OFF = (0, 2)  # the states of a PDO that is off


def initial_word(state: State, parameter: Parameter) -> int | None:
    """What the card starts with. A COB-ID starts from the node id."""
    if (cob_id := parameter.cob_id) is None:
        return parameter.default
    node = state.word(cob_id.node)
    return None if node is None else cob_id.base + node


def cob_id_problems(after: State, wanted: Collection[str]) -> Iterator[Problem]:
    """Unchanged ones are judged too, since a new node id leaves them with the old node."""
    profile = after.profile
    in_use = {
        code: word
        for code in profile.card_objects
        if (cob_id := profile.parameters[code].cob_id)
        if (word := after.word(code)) is not None and after.word(cob_id.state) not in _OFF
    }
    for code, word in in_use.items():
        parameter = profile.parameters[code]
        if code not in wanted or not (cob_id := parameter.cob_id):
            continue
        # A project that omits the node id may be meant for any node.
        node, owner = after.words.get(cob_id.node), word - cob_id.base
        if node is not None and owner != node and owner in _NODES:
            message = (
                f"{parameter.label}: 0x{word:03X} is what node {owner} starts with, but this drive "
                f"is node {node}. If both are on the bus, they share this PDO. Node {node} starts "
                f"with 0x{cob_id.base + node:03X}."
            )
            yield Problem(Level.WARNING, message, code)
        if twin := next((c for c in in_use if c != code and in_use[c] == word), None):
            message = f"{parameter.label}: {twin} is 0x{word:03X} too. Give each PDO its own."
            yield Problem(Level.WARNING, message, code)
