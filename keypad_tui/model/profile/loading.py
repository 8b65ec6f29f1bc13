"""Builds a Profile: the family's groups, then the model's, the card's and the user's overlays."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from keypad_tui.model.advice import from_profile
from keypad_tui.model.codes import expand, split_code
from keypad_tui.model.limits import ENTRY_LIMIT
from keypad_tui.model.profile.catalogue import (
    Model,
    find_card,
    find_model,
    parsed,
    user_overlay_path,
)
from keypad_tui.model.profile.conditions import ALWAYS, Condition
from keypad_tui.model.profile.parameter import WORD_MAX, Parameter
from keypad_tui.model.profile.parameter_table import read_parameter
from keypad_tui.model.profile.profile import (
    CODE_NUMBERS,
    NO_CARD,
    UNKNOWN_CARD,
    Compound,
    FinalStep,
    Group,
    Profile,
    Rule,
)
from keypad_tui.model.profile.tables import Table

_LEVELS = ("error", "danger", "warning", "note")
_CODE = re.compile(r"(?!0h)\w+-[0-9]{2}|0h[0-9A-F]{4}", re.ASCII)


def load_profile(model: str, card: str = UNKNOWN_CARD, *, user_overlay: bool = True) -> Profile:
    found = find_model(model)
    overlay = user_overlay_path(found.name)
    card = find_card(found, card)
    if not (user_overlay and overlay.is_file()):
        return _load(found, card, None, 0)
    return _load(found, card, overlay, overlay.stat().st_mtime_ns)


def load_with_overlay(model: str, card: str, overlay: Path) -> Profile:
    """As if this file were the user's overlay. It is not cached."""
    return _load.__wrapped__(find_model(model), card, overlay, 0)


@lru_cache(maxsize=32)
def _load(model: Model, card: str, user_overlay: Path | None, _modified: int) -> Profile:
    builder = _Builder(model)
    for path in (model.folder / f"{model.name}.toml", model.card_file(card)):
        if path.is_file():
            builder.add(_shipped(path))
    builder.check_family()
    if user_overlay:
        builder.add_overlay(Table.load(user_overlay))
    return builder.build(card)


def _shipped(path: Path) -> Table:
    return Table(parsed(path), f"{path.parent.name}/{path.name}")


class _Builder:
    """Collects files. A later file's keys replace an earlier one's, parameter by parameter."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.groups: dict[str, Group] = {}
        self.entries: dict[str, Table] = {}
        self.lists: dict[str, dict[int, str]] = {}
        self.compounds: dict[str, Compound] = {}
        self.rules: list[Rule] = []
        self.conditions: dict[str, Condition] = {}
        self.roles: dict[str, str] = {}
        self.steps: dict[str, FinalStep] = {}
        self.references: list[tuple[Table, Sequence[str]]] = []  # codes that must be defined
        self.removed: dict[str, Table] = {}  # by the user's overlay
        drive = _shipped(model.folder / "drive.toml")
        files = drive.items("files", str)
        self.needed = [
            code for span in drive.items("needed", str) for code in span_codes(span, drive)
        ]
        self.add(drive)
        for name in files:
            self.add(_shipped(model.folder / name))

    def check_family(self) -> None:
        """A user may have written the family's files too, and a step writes to its role's code."""
        file = Table({}, str(self.model.folder / "drive.toml"))
        if "save" not in self.steps:
            raise file.error("[steps.save] is missing")
        for step in self.steps:
            entry = self.entries.get(self.roles.get(step, ""))
            if entry is None or entry.data.get("access") != "action":
                raise file.error(f'the role "{step}" must name a code with access = "action"')
        watches = any(name.startswith("watches_") for name in self.conditions)
        if watches and self.roles.get("lost_command_action") not in self.entries:
            raise file.error('a "watches_" condition needs the role "lost_command_action"')

    def add_overlay(self, file: Table) -> None:
        """A user's file must leave the program the codes that it uses by name."""
        shipped, roles, conditions = dict(self.entries), dict(self.roles), dict(self.conditions)
        self.add(file)
        self.removed = dict.fromkeys(shipped.keys() - self.entries.keys(), file.table("remove"))
        for role, code in self.roles.items():
            if code != roles.get(role):
                self._check_role(role, code, shipped.get(roles.get(role, "")), file.table("roles"))
        for name, condition in self.conditions.items():
            if condition != conditions.get(name):
                self.references.append((file.table("conditions"), condition.codes))
        tested = [code for condition in self.conditions.values() for code in condition.codes]
        for code in (*self.needed, *self.roles.values(), *tested):
            if code in shipped:
                self._check_needed(code, file)

    def _check_needed(self, code: str, file: Table) -> None:
        if (entry := self.entries.get(code)) is None:
            raise file.table("remove").error(f"the tool needs {code}, so it cannot be removed")
        if code.startswith("0h") and entry.data.get("address") not in (None, int(code[2:], 16)):
            raise entry.error(f"the tool needs {code}, so its address cannot change")

    def _check_role(self, role: str, code: str, earlier: Table | None, table: Table) -> None:
        if code not in self.entries:
            raise table.error(f'"{role}" names {code}, which is not defined')
        # Otherwise a save could write to a setting, or to the run command.
        if earlier and earlier.data.get("access") != self.entries[code].data.get("access"):
            raise table.error(f'"{role}" names {code}, whose "access" does not suit that role')

    def add(self, file: Table) -> None:
        for group in file.tables("group"):
            self._add_group(group)
        for span in dict.fromkeys(file.items("remove", str)):
            self._remove(span, file)
        lists = file.table("lists")
        self.lists |= {name: lists.numbered(name) for name in list(lists.data)}
        conditions = file.table("conditions")
        self.conditions |= {name: conditions.condition(name) for name in list(conditions.data)}
        self.roles |= file.mapping("roles", str)
        for name, step in file.table("steps").rest():
            self.steps[name] = FinalStep(
                step.need("label", str), from_profile(step.need("by_hand", str))
            )
            step.finish()
        for name, compound in file.table("compounds").rest():
            codes = tuple(span_codes(compound.need("codes", str), compound))
            if len(codes) != 4:
                raise compound.error('"codes" must span four codes')
            self.references.append((compound, codes))
            self.compounds[name] = Compound(name, compound.need("title", str), codes)
            compound.finish()
        for table in file.tables("rule"):
            self.rules.append(_rule(table))
            self.references.append((table, self.rules[-1].when.codes))
        for span, entry in file.rest():
            self._add_entries(span, entry)
            if len(self.entries) > ENTRY_LIMIT:
                raise entry.error(f"this is beyond the limit of {ENTRY_LIMIT} codes")

    def _remove(self, span: str, file: Table) -> None:
        """A code that is not there is no mistake, since another card may have it."""
        codes = span_codes(span, file)
        group = codes[0].rpartition("-")[0]
        if group and group not in self.groups:
            message = (
                f'"{span}" is in none of {", ".join(self.groups)}, which must be spelled exactly'
            )
            raise file.table("remove").error(message)
        for code in codes:
            self.entries.pop(code, None)

    def _add_group(self, table: Table) -> None:
        name = table.need("name", str)
        if not _CODE.fullmatch(f"{name}-01"):
            raise table.error('"name" must be letters and digits, such as DRV')
        base = table.need("base", int) if "base" in table else None
        if not 0 <= (base or 0) <= WORD_MAX - max(CODE_NUMBERS):
            raise table.error('"base" must leave each of its codes an address up to 0xFFFF')
        self.groups[name] = Group(
            name=name,
            title=table.need("title", str),
            base=base,
            mode=table.get("mode", "PAR"),
            jump_default=table.get("jump_default", 1),
            shown_when=table.condition("shown_when"),
            codes=(),
        )
        table.finish()

    def _add_entries(self, span: str, entry: Table) -> None:
        codes = span_codes(span, entry)
        dropped = entry.items("drop", str)
        if "evidence" in entry:
            dropped = [*dropped, "evidence_of"]  # a later file's mark holds for every field
        for code in codes:
            # The entry moves to the end, so that a clash is reported for the later file.
            earlier = self.entries.pop(code).data if code in self.entries else {}
            kept = {key: value for key, value in earlier.items() if key not in dropped}
            self.entries[code] = Table(kept | entry.data, entry.where)

    def _parameter(self, code: str) -> Parameter:
        entry = self.entries[code]
        if code.startswith("0h"):
            return read_parameter(code, entry, int(code[2:], 16), self.lists, ALWAYS)
        name, number = split_code(code)
        if (group := self.groups.get(name)) is None:
            raise entry.error(f"{code} is in none of {', '.join(self.groups)}")
        address = None if group.base is None else group.base + number
        return read_parameter(code, entry, address, self.lists, group.shown_when)

    def _check(self, parameters: Mapping[str, Parameter]) -> None:
        dependents = [(self.entries[code], p.depends_on) for code, p in parameters.items()]
        for table, codes in [*dependents, *self.references]:
            if missing := [code for code in codes if code not in parameters]:
                if remover := self.removed.get(missing[0]):
                    raise remover.error(f"the profile depends on {missing[0]}, so it must stay")
                raise table.error(f"it depends on {missing[0]}, which is not defined")
        owners: dict[int | None, str] = {}
        for code in self.entries:
            address = parameters[code].address
            owner = owners.setdefault(address, code)
            if owner != code and address is not None:
                message = f"{code} and {owner} have the same address, 0x{address:04X}"
                raise self.entries[code].error(message)

    def _take_unaddressed(self) -> dict[str, str]:
        """Such a code becomes a parameter once a later file gives its address."""
        texts = {}
        for code, entry in list(self.entries.items()):
            if "no_address" in entry and entry.need("no_address", bool) and "address" not in entry:
                texts[code] = entry.get("help", "")
                del self.entries[code]
        return texts

    def build(self, card: str) -> Profile:
        rank = {name: index for index, name in enumerate(self.groups)}
        unaddressed = self._take_unaddressed()
        order = sorted(self.entries, key=lambda c: (rank.get(c.rpartition("-")[0], len(rank)), c))
        parameters = {code: self._parameter(code) for code in order}
        members: dict[str, list[str]] = {}
        for code in parameters:
            members.setdefault(code.rpartition("-")[0], []).append(code)
        self._check(parameters)
        if card == NO_CARD:
            self.steps.pop("update", None)
        return Profile(
            model=self.model.name,
            title=self.model.title,
            family=self.model.folder.name,
            card=card,
            card_title=self.model.cards[card],
            folder=self.model.folder,
            groups={
                name: group._replace(codes=tuple(members[name]))
                for name, group in self.groups.items()
                if name in members
            },
            parameters=parameters,
            compounds=self.compounds,
            rules=tuple(self.rules),
            conditions=self.conditions,
            roles=self.roles,
            steps=self.steps,
            unaddressed=unaddressed,
        )


def span_codes(span: str, table: Table) -> list[str]:
    with suppress(ValueError):
        if _CODE.fullmatch(span.partition("..")[0]):
            return expand(span)
    raise table.error(f'"{span}" is not a code such as DRV-03 or 0h0310, nor a span (COM-31..38)')


def _rule(table: Table) -> Rule:
    rule = Rule(
        table.condition("when"), table.need("level", str), from_profile(table.need("message", str))
    )
    table.finish()
    if rule.level not in _LEVELS:
        raise table.error(f'"level" must be one of {", ".join(_LEVELS)}')
    return rule
