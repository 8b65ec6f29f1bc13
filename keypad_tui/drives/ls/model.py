"""The model codes of LS drives."""

from collections.abc import Mapping
from functools import cache

from keypad_tui.links.address import SCHEMES, DriveAddress
from keypad_tui.model.errors import BadInput, UnsupportedModel, WrongDrive
from keypad_tui.model.profile.catalogue import Model, find_model, load_table, models

MODEL = "is7"
MODEL_ADDRESS = 0x0300


def is7_code() -> int:
    code = find_model(MODEL).code
    assert code
    return code


def model_with_code(code: int) -> Model | None:
    return next((model for model in models().values() if model.code == code), None)


def is_model_code(word: int) -> bool:
    return 0 < word <= 0xFF and (model_with_code(word) is not None or word in _siblings())


@cache
def _siblings() -> Mapping[int, str]:
    return load_table(find_model(MODEL).folder, "siblings").numbered("models")


def other_model(address: DriveAddress, code: int) -> WrongDrive:
    """The refusal for a code that `is_model_code`, where only an iS7 will do."""
    sign = f"the drive at {address} gives model code {code} at 0h0300"
    if model := model_with_code(code):
        return WrongDrive(
            f"This is the {model.title}, not an iS7: {sign}. Nothing was written. "
            "Open it over Modbus or LS INV 485."
        )
    title = f"LS {_siblings()[code]}"
    return UnsupportedModel(
        f"This is an {title}, not an iS7: {sign}. There is no profile for this model, so "
        "nothing was written. Check the address, or use the drive's own keypad.",
        title,
    )


def refuse_other_models(address: DriveAddress) -> None:
    if find_model(address.option("model") or MODEL).name != MODEL:
        raise BadInput(
            f"{SCHEMES[address.scheme].title} reaches only an iS7. "
            "Leave model= out, or use another link."
        )
