"""Changing values in a project's text, keeping its comments and order."""

from collections.abc import Collection, Iterator
from typing import Any

import tomlkit

from keypad_tui.model.codes import compact
from keypad_tui.model.display import compound_text
from keypad_tui.model.errors import BadInput
from keypad_tui.model.names import codes_of, find_one
from keypad_tui.model.profile import Profile
from keypad_tui.model.state import State
from keypad_tui.project.project import Project
from keypad_tui.project.reading import span_codes
from keypad_tui.project.rendering import comment_for, padding, quoted, toml_value


def edited_text(
    project: Project, before: State, after: State, codes: Collection[str], raw: Collection[str]
) -> str:
    """The project's text with `codes` as `after` holds them; those in `raw` as plain words."""
    editor = _Editor(project, before, after)
    for code in project.profile.in_keypad_order(codes):
        editor.set(code, raw=code in raw, changed=codes)
    return tomlkit.dumps(editor.document)


class _Editor:
    def __init__(self, project: Project, before: State, after: State) -> None:
        self.profile: Profile = project.profile
        self.document = tomlkit.parse(project.source.text)
        self.before = before
        self.after = after
        self.mentions: dict[str, list[tuple[str, Any, str]]] = {}
        for table, holder, key, spelt in self._entries():
            for code in self._codes(spelt):
                self.mentions.setdefault(code, []).append((table, holder, key))

    def _entries(self) -> Iterator[tuple[str, Any, str, str]]:
        for table in ("parameters", "raw"):
            holder = self.document.get(table, {})
            for key, value in holder.items():
                if isinstance(value, dict):
                    yield from ((table, value, inner, f"{key}.{inner}") for inner in value)
                else:
                    yield table, holder, key, key

    def _codes(self, key: str) -> Collection[str]:
        try:
            return span_codes(self.profile, key) or codes_of(
                self.profile, find_one(self.profile, key)
            )
        except BadInput:
            return ()

    def set(self, code: str, *, raw: bool, changed: Collection[str]) -> None:
        table = "raw" if raw else "parameters"
        compound = self.profile.compound_of(code)
        placed = False
        for found_in, holder, key in self.mentions.get(code, []):
            if compound and self._codes(key) == compound.codes and not raw:
                _replace(holder, key, quoted(compound_text(self.after, compound) or ""))
                placed = True
            elif found_in == table and len(self._codes(key)) <= 1:
                self._update(holder, key, code, raw=raw)
                placed = True
            else:
                self._take_out(found_in, holder, key, code)
        if placed:
            return
        members = compound.codes if compound and not raw else ()
        if compound and members and all(c in changed and c not in self.mentions for c in members):
            address = quoted(compound_text(self.after, compound) or "")
            self._append(table, compound.name, address, compact(members)[0])
            for member in members:
                self.mentions[member] = [(table, self.document[table], compound.name)]
        else:
            self._add(table, code)

    def _value(self, code: str, *, raw: bool) -> str:
        word = self.after.words[code]
        return str(word) if raw else toml_value(self.after, self.profile.parameter(code), word)

    def _comment(self, state: State, code: str, *, raw: bool) -> str:
        return comment_for(state, self.profile.parameter(code), state.words.get(code, 0), raw=raw)

    def _update(self, holder: Any, key: str, code: str, *, raw: bool) -> None:
        item = _replace(holder, key, self._value(code, raw=raw))
        # Our own comment may describe the old value. The user's is never touched.
        if item.trivia.comment == f"# {self._comment(self.before, code, raw=raw)}":
            item.trivia.comment = f"# {self._comment(self.after, code, raw=raw)}"

    def _take_out(self, table: str, holder: Any, key: str, code: str) -> None:
        """Remove an entry that cannot hold the new value, and keep the rest of its span."""
        del holder[key]
        for other in self._codes(key):
            if other != code:
                self.mentions[other] = [m for m in self.mentions[other] if m[2] != key]
                self._add(table, other)

    def _add(self, table: str, code: str) -> None:
        raw = table == "raw"
        if code not in self.document.get(table, {}):
            comment = self._comment(self.after, code, raw=raw)
            self._append(table, code, self._value(code, raw=raw), comment)
            self.mentions.setdefault(code, []).append((table, self.document[table], code))

    def _append(self, table: str, key: str, value: str, comment: str) -> None:
        item = tomlkit.value(value)
        holder: Any = self.document.setdefault(table, tomlkit.table())
        if comment and not isinstance(holder, tomlkit.items.InlineTable):
            item.trivia.comment_ws = padding(f"{key} = {value}")
            item.trivia.comment = f"# {comment}"
        holder[key] = item


def _replace(holder: Any, key: str, value: str) -> tomlkit.items.Item:
    item = tomlkit.value(value)
    old = holder.item(key) if hasattr(holder, "item") else None
    holder[key] = item
    if old is not None and old.trivia.comment:
        width = len(old.as_string()) + len(old.trivia.comment_ws)
        item.trivia.comment_ws = " " * max(width - len(value), 1)
    return item
