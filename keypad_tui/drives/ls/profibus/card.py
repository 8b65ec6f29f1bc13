"""The card's ident number and telegrams."""

from keypad_tui.links.profibus.card import Card, Module


def _ppo(number: int, configuration: str) -> Module:
    data = bytes.fromhex(configuration)
    return Module(f"ppo{number}", f"PPO {number}", data, has_channel=len(data) > 1)


OLD_IS7_CARD = (
    "A likely cause is a card up to V2.01 (see COM-06), which has no parameter access: "
    "use the drive's RS-485 port."
)
# The manual gives the sizes. These bytes are PROFIdrive's usual ones for them, and unconfirmed.
IS7 = Card(
    "profibus",
    "iS7 PROFIBUS card",
    0x0A6C,
    "is7",
    (
        _ppo(1, "F3 F1"),
        _ppo(2, "F3 F5"),
        _ppo(5, "F3 F9"),
        _ppo(3, "F1"),
        _ppo(4, "F5"),
        _ppo(6, "F9"),
    ),
    has_dpv1=True,
    if_rejected=OLD_IS7_CARD,
)
