"""Which models and cards have a profile, and where the files are."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from keypad_tui.model.errors import BadInput
from keypad_tui.model.folders import config_folder
from keypad_tui.model.profile.profile import NO_CARD, UNKNOWN_CARD
from keypad_tui.model.profile.tables import Table
from keypad_tui.model.spelling import match_key, suggestion

_PACKAGE = Path(__file__).resolve().parents[2]
# A wheel carries the profiles inside the package; a checkout keeps them beside it.
PROFILES = next(p for p in (_PACKAGE / "profiles", _PACKAGE.parent / "profiles") if p.is_dir())
USUAL_MODEL = "is7"  # where nothing names one
_MAKERS = ("ls", "yaskawa")
_NO_FILE = {NO_CARD: "None", UNKNOWN_CARD: "Unknown"}


@dataclass(frozen=True, eq=False)
class Model:
    name: str
    title: str
    folder: Path
    maker: str  # names the package that identifies and saves it, and its simulator
    code: int | None  # what an LS drive gives as its model code
    cards: Mapping[str, str]  # titles by name
    slot_numbers: Mapping[str, int]
    added_cards: Mapping[str, Path] = field(default_factory=dict)  # the user's, with their folder

    def card_file(self, card: str) -> Path:
        return self.added_cards.get(card, self.folder) / "cards" / f"{card}.toml"


def models() -> Mapping[str, Model]:
    """The shipped models, and then the user's."""
    return _with_user_folders(config_folder())


@cache
def _shipped_models() -> Mapping[str, Model]:
    found: dict[str, Model] = {}
    for path in sorted(PROFILES.glob("*/models.toml")):
        _add_family(found, Table.load(path), path.parent)
    return found


@cache
def _with_user_folders(config: Path) -> Mapping[str, Model]:
    """A folder with the name of a shipped one adds cards to it. Any other is a new family."""
    found = dict(_shipped_models())
    for path in sorted(config.glob("profiles/*/models.toml")):
        table, folder = Table.load(path), path.parent
        family = [model for model in found.values() if model.folder.name == folder.name]
        if not family:
            _add_family(found, table, folder)
            continue
        if "models" in table:
            raise table.error(f'a new model needs a folder with another name than "{folder.name}"')
        cards, slots = _read_cards(table, family[0].cards, family[0].slot_numbers)
        table.finish()
        added = {card: folder for card in cards if card not in family[0].cards}
        for card in added:
            if not (folder / "cards" / f"{card}.toml").is_file():
                raise table.error(f'the card "{card}" needs the file cards/{card}.toml')
        for model in family:
            found[model.name] = replace(model, cards=cards, slot_numbers=slots, added_cards=added)
    return found


def _add_family(found: dict[str, Model], table: Table, folder: Path) -> None:
    maker, codes = table.need("maker", str), table.mapping("model_codes", int)
    if maker not in _MAKERS:
        raise table.error(f'"maker" must be one of {", ".join(_MAKERS)}')
    cards, slots = _read_cards(table, _NO_FILE, {})
    for name, title in table.mapping("models", str).items():
        code = codes.pop(name, None)
        if not name or name != match_key(name):
            raise table.error(f'the model "{name}" must be named in small letters and digits')
        if name in found:
            raise table.error(f'there is a model "{name}" already')
        if maker == "ls" and not 0 < (code or 0) <= 0xFF:
            raise table.error(f'[model_codes] must give "{name}" a code from 1 to 255')
        for other in found.values():
            if code is not None and code == other.code:
                raise table.error(f"model code {code} belongs to the {other.title}")
        found[name] = Model(name, title, folder, maker, code, cards, slots)
    if codes:
        raise table.error(f'[model_codes] names "{next(iter(codes))}", which is not in [models]')
    table.finish()


def _read_cards(
    table: Table, cards: Mapping[str, str], slots: Mapping[str, int]
) -> tuple[dict[str, str], dict[str, int]]:
    """The titles and slot numbers, with those that the file adds."""
    added, numbers = table.mapping("cards", str), dict(slots)
    for card in added:
        if match_key(card) in map(match_key, cards):
            raise table.error(f'there is a card "{card}" already')
    for card, number in table.mapping("slot_numbers", int).items():
        if card not in added:
            raise table.error(f'[slot_numbers] names "{card}", which is not in [cards]')
        if number <= 0 or number in numbers.values():
            raise table.error(f"slot number {number} must be above 0, and no other card's")
        numbers[card] = number
    fitted = {card: title for card, title in cards.items() if card not in _NO_FILE}
    return fitted | added | _NO_FILE, numbers


def find_model(name: str) -> Model:
    if model := models().get(match_key(name)):
        return model
    hint = suggestion(name, models())
    raise BadInput(f'There is no model "{name}".{hint} The models are {", ".join(models())}.')


def find_card(model: Model, name: str) -> str:
    for card, title in model.cards.items():
        if match_key(name) in (match_key(card), match_key(title)):
            return card
    hint = suggestion(name, model.cards)
    raise BadInput(
        f'The {model.title} has no card "{name}".{hint} Its cards are {", ".join(model.cards)}.'
    )


def user_overlay_path(model: str) -> Path:
    return config_folder() / "profiles" / f"{model}.toml"


def load_shipped(path: Path) -> Table:
    """A file in a family's folder. An overlay is not one."""
    return Table.load(path, cached_as="-".join(path.with_suffix("").parts[-3:]))


def load_table(folder: Path, name: str) -> Table:
    """A family's further data, such as its trips or LEDs. Empty where it has none."""
    path = folder / "tables" / f"{name}.toml"
    return Table(parsed(path) if path.is_file() else {}, str(path))


@lru_cache(maxsize=128)
def parsed(path: Path) -> Mapping[str, Any]:
    """A file in a family's folder, read once for all drives."""
    return load_shipped(path).data
