"""The I&M0 record, in which a DP-V1 slave gives its order number, serial number and versions."""

import struct

from keypad_tui.links.profibus.dpv1 import Dpv1Channel
from keypad_tui.links.profibus.master import Unanswered
from keypad_tui.links.profibus.profidrive import Channel
from keypad_tui.model.errors import CardNotReady
from keypad_tui.model.safe_text import device_text

CALL = struct.pack(">BxH", 0x08, 65000)
RECORD = struct.Struct(">10xH20s16sH4sHHHHH")


def read_identification(channel: Channel) -> dict[str, str]:
    """In words, by label. A card that does not give the record is no error."""
    if not isinstance(channel, Dpv1Channel):
        return {"I&M0": "not read, as it needs access=dpv1"}
    try:
        answer = channel.call(CALL, len(CALL) + RECORD.size, "call I&M0")
    except (CardNotReady, Unanswered):
        return {"I&M0": "the card does not give it"}
    # The manual leaves open whether the answer repeats the call.
    record = answer.removeprefix(CALL)
    if len(record) != RECORD.size:
        return {"I&M0": f"not understood, as it has {len(record)} bytes and not {RECORD.size}"}
    maker, order, serial, hardware, software, revisions, profile, *_ = RECORD.unpack(record)
    return {
        "Maker (I&M0)": f"{maker:04X}h",
        "Order number (I&M0)": device_text(order),
        "Serial number (I&M0)": device_text(serial),
        "Hardware (I&M0)": str(hardware),
        "Software (I&M0)": device_text(software[:1]) + ".".join(map(str, software[1:])),
        "Revision count (I&M0)": str(revisions),
        "Profile (I&M0)": f"{profile:04X}h",
    }
