"""What marks a drive as an iS7."""

from keypad_tui.links.address import SCHEMES, DriveAddress
from keypad_tui.model.errors import BadInput
from keypad_tui.model.profile.catalogue import find_model

MODEL = "is7"
MODEL_ADDRESS = 0x0300
MODEL_CODE = 11


def refuse_other_models(address: DriveAddress) -> None:
    if find_model(address.option("model") or MODEL).name != MODEL:
        raise BadInput(
            f"{SCHEMES[address.scheme].title} reaches only an iS7. "
            "Leave model= out, or use another link."
        )
