"""Which models and cards have a profile, and where the files are."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple

from keypad_tui.model.errors import BadInput
from keypad_tui.model.folders import config_folder
from keypad_tui.model.profile.profile import NO_CARD, UNKNOWN_CARD
from keypad_tui.model.profile.tables import Table
from keypad_tui.model.spelling import squeeze, suggestion

_PACKAGE = Path(__file__).resolve().parents[2]
# A wheel carries the profiles inside the package; a checkout keeps them beside it.
PROFILES = next(p for p in (_PACKAGE / "profiles", _PACKAGE.parent / "profiles") if p.is_dir())
USUAL_MODEL = "is7"  # where nothing names one


class Model(NamedTuple):
    name: str
    title: str
    folder: Path
    cards: Mapping[str, str]  # titles by name


@cache
def models() -> Mapping[str, Model]:
    found = {}
    for path in sorted(PROFILES.glob("*/models.toml")):
        table = Table.load(path)
        cards = {**table.mapping("cards", str), NO_CARD: "None", UNKNOWN_CARD: "Unknown"}
        for name, title in table.mapping("models", str).items():
            found[name] = Model(name, title, path.parent, cards)
        table.finish()
    return found


def find_model(name: str) -> Model:
    if model := models().get(squeeze(name)):
        return model
    hint = suggestion(name, models())
    raise BadInput(f'There is no model "{name}".{hint} The models are {", ".join(models())}.')


def find_card(model: Model, name: str) -> str:
    for card, title in model.cards.items():
        if squeeze(name) in (squeeze(card), squeeze(title)):
            return card
    hint = suggestion(name, model.cards)
    raise BadInput(
        f'The {model.title} has no card "{name}".{hint} Its cards are {", ".join(model.cards)}.'
    )


def user_overlay_path(model: str) -> Path:
    return config_folder() / "profiles" / f"{model}.toml"


def load_shipped(path: Path) -> Table:
    """A file of the profiles' own, never the user's."""
    return Table.load(path, cached_as="-".join(path.with_suffix("").parts[-3:]))


def load_table(folder: Path, name: str) -> Table:
    """A family's further data, such as its trips or LEDs. Empty where it has none."""
    path = folder / "tables" / f"{name}.toml"
    return load_shipped(path) if path.is_file() else Table({}, str(path))
