"""The SI-P1's ident number and modules."""

from keypad_tui.links.profibus.card import Card, Module

# From the GSD file that the manual prints. Older SI-P cards have only the 16-word module.
SI_P1 = Card(
    "si-p1",
    "Yaskawa SI-P1",
    0x00CA,
    "yaskawa",
    (
        Module("6-word", "6-word module", bytes.fromhex("55 65")),
        Module("16-word", "16-word module", bytes.fromhex("5F 6F")),
        Module("3-word", "3-word module", bytes.fromhex("72"), has_channel=False),
    ),
)
