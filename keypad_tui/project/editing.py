"""Changing values in a project's text. Whatever an edit does not concern stays as it is."""

import re
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from keypad_tui.model.codes import compact
from keypad_tui.model.errors import BadInput
from keypad_tui.model.values.display import compound_text
from keypad_tui.model.values.names import codes_of, find_one
from keypad_tui.model.values.state import State
from keypad_tui.project.backup_lines import misread_in_format_1
from keypad_tui.project.document import VALUE_TABLES, Document
from keypad_tui.project.project import Project
from keypad_tui.project.reading import span_codes
from keypad_tui.project.recorded_words import without_checks
from keypad_tui.project.rendering import comment_for, entry_line, key_text, quoted, toml_value
from keypad_tui.project.statements import Statement, line_end


class _Assignment(NamedTuple):
    code: str  # the first that it holds
    key: str
    value: str
    comment: str = ""

    def line(self, prefix: str = "") -> str:
        return entry_line(prefix + key_text(self.key), self.value, self.comment)


def edited_text(
    project: Project, before: State, after: State, codes: Collection[str], raw: Collection[str]
) -> str:
    """The project's text with `codes` as `after` holds them; those in `raw` as plain words."""
    tables = {code: "raw" if code in raw else "parameters" for code in codes}
    return _Editor(project, before, after, tables).edited()


class _Editor:
    def __init__(
        self, project: Project, before: State, after: State, tables: dict[str, str]
    ) -> None:
        self.profile = project.profile
        self.text = project.source.text
        self.document = Document(project.source, [])
        self.before, self.after = before, after
        self.tables = tables  # where each changed code must end up
        if project.is_backup and self.document.format == 1 and not self.document.has_table("words"):
            tables |= dict.fromkeys(misread_in_format_1(self.profile) & tables.keys(), "raw")
        self.codes = {
            entry.start: self._codes(key)
            for table in VALUE_TABLES
            for key, entry in self.document.table(table).items()
        }
        self.splices: list[tuple[int, int, str]] = []
        self.placed: set[str] = set()
        self.carried_comments: dict[str, str] = {}
        self.additions: dict[str, list[_Assignment]] = {table: [] for table in VALUE_TABLES}
        self.in_braces: dict[int, list[str]] = {}  # the new members of inline tables, by place

    def _codes(self, key: str) -> Sequence[str]:
        try:
            return span_codes(self.profile, key) or codes_of(
                self.profile, find_one(self.profile, key)
            )
        except BadInput:
            return [key]  # a backup's code, which the profile has lost since

    def edited(self) -> str:
        for statement in self.document.statements:
            if statement.members:
                self._edit_inline_table(statement)
            elif self._touched(statement):
                self._edit_line(statement)
        for table, entry in self._unplaced():
            self.additions[table].append(entry)
        appended = "".join(self._add(table) for table in VALUE_TABLES if self.additions[table])
        for statement in self.document.statements:
            if statement.start in self.in_braces:
                members = ", ".join(self.in_braces[statement.start])
                if members:
                    self.splices.append((statement.value_start, statement.end, f"{{ {members} }}"))
                else:
                    self._replace_line(statement, [], self._comment_after(statement))
        if record := self.document.table("words").get("read"):
            checks = without_checks(self.text[record.value_start : record.end], self.tables)
            self.splices.append((record.value_start, record.end, checks))
        pieces, at = [], 0
        for start, end, text in sorted(self.splices, key=lambda splice: splice[:2]):
            pieces += [self.text[at:start], text]
            at = max(at, end)
        text = "".join(pieces) + self.text[at:]
        return text + ("\n" if appended and not text.endswith("\n") else "") + appended

    def _touched(self, statement: Statement) -> bool:
        return any(code in self.tables for code in self.codes.get(statement.start, ()))

    def _entry(self, code: str, table: str, state: State | None = None) -> _Assignment:
        state = state or self.after
        parameter, word, raw = self.profile.parameter(code), state.words[code], table == "raw"
        value = str(word) if raw else toml_value(state, parameter, word)
        return _Assignment(code, code, value, comment_for(state, parameter, word, raw=raw))

    def _new_value(self, statement: Statement) -> str | None:
        """None where the entry cannot hold its new value, and has to be taken apart or moved."""
        codes = self.codes[statement.start]
        compound = self.profile.compound_of(codes[0])
        if any(self.tables.get(code, statement.table) != statement.table for code in codes):
            return None
        if len(codes) == 1:
            value = self._entry(codes[0], statement.table).value
        elif compound and not span_codes(self.profile, statement.key):
            if max(self.after.words[code] for code in codes) > 0xFF:
                return None
            value = quoted(compound_text(self.after, compound) or "")
        else:
            return None
        self.placed.update(codes)
        return value

    def _comment_after(self, statement: Statement) -> str:
        rest = self.text[statement.end : line_end(self.text, statement.end)]
        return rest.partition("#")[2].removeprefix(" ")

    def _users_comment(self, statement: Statement) -> str:
        """Our own comment may describe the old value. The user's is never lost."""
        codes, comment = self.codes[statement.start], self._comment_after(statement)
        if codes[0] not in self.before.words:
            return comment
        ours = (self._entry(codes[0], statement.table, self.before).comment, compact(codes)[0])
        return "" if comment in ours else comment

    def _edit_line(self, statement: Statement) -> None:
        codes, table = self.codes[statement.start], statement.table
        comment = self._users_comment(statement)
        if (value := self._new_value(statement)) is not None:
            end = line_end(self.text, statement.end)
            rest = self.text[statement.end : end]
            if spaces := re.match(" +(?=#)", rest):
                width = statement.end - statement.value_start + spaces.end()
                gap = max(width - len(value), 1) if spaces.end() > 2 else spaces.end()
                rest = " " * gap + rest[spaces.end() :]
            if len(codes) == 1 and not comment and (old := self._comment_after(statement)):
                rest = rest.removesuffix(old) + self._entry(codes[0], table).comment
            self.splices.append((statement.value_start, end, value + rest))
            return
        kept = self._remains(statement)
        if statement.header != (table,):
            self.additions[table] += kept
            kept = []
        if len(codes) == 1 and comment and not self._inline_table(self.tables[codes[0]]):
            self.carried_comments[codes[0]], comment = comment, ""
        self._replace_line(statement, [entry.line() for entry in kept], comment)

    def _remains(self, statement: Statement) -> list[_Assignment]:
        """What stays in its table, of an entry that is taken apart."""
        codes, table = self.codes[statement.start], statement.table
        is_span = bool(span_codes(self.profile, statement.key))
        value = self.text[statement.value_start : statement.end]
        # An address and one of its bytes may both be given, and one mention is enough.
        others = {c for at, held in self.codes.items() if at != statement.start for c in held}
        unchanged = [code for code in codes if code not in self.tables]
        if is_span:
            kept = [_Assignment(s.partition("..")[0], s, value) for s in compact(unchanged)]
        else:
            kept = [self._entry(code, table) for code in unchanged if code not in others]
        staying = [c for c in codes if self.tables.get(c) == table and c not in others]
        self.placed.update(staying)
        return sorted([*kept, *(self._entry(code, table) for code in staying)])

    def _replace_line(self, statement: Statement, lines: list[str], comment: str) -> None:
        start, end = (
            self.text.rfind("\n", 0, statement.start) + 1,
            line_end(self.text, statement.end),
        )
        indent = self.text[start : statement.start]
        lines = [f"# {comment}", *lines] if comment else lines
        self.splices.append((start, end + 1, "".join(f"{indent}{line}\n" for line in lines)))

    def _edit_inline_table(self, holder: Statement) -> None:
        if not any(map(self._touched, holder.members)):
            return
        members = self.in_braces[holder.start] = []
        for member in holder.members:
            value = self._new_value(member) if self._touched(member) else ""
            if value is None:
                self.additions[member.table] += self._remains(member)
            else:
                members.append(self._member_text(holder, member, value))

    def _member_text(self, holder: Statement, member: Statement, value: str = "") -> str:
        key = key_text(".".join(member.path[len(holder.path) :]))
        return f"{key} = {value or self.text[member.value_start : member.end]}"

    def _unplaced(self) -> Iterator[tuple[str, _Assignment]]:
        waiting = self.profile.in_keypad_order(self.tables.keys() - self.placed)
        named = {code for code in waiting if self.tables[code] == "parameters"}
        for code in waiting:
            table, compound = self.tables[code], self.profile.compound_of(code)
            whole = compound and named.difference(self.carried_comments).issuperset(compound.codes)
            if not (compound and whole):
                entry = self._entry(code, table)
                yield table, entry._replace(comment=self.carried_comments.get(code, entry.comment))
            elif code == compound.codes[0]:
                address = quoted(compound_text(self.after, compound) or "")
                yield table, _Assignment(code, compound.name, address, compact(compound.codes)[0])

    def _inline_table(self, table: str) -> Statement | None:
        found = (s for s in self.document.statements if s.path == (table,) and not s.is_header)
        return next(found, None)

    def _add(self, table: str) -> str:
        """Put in a table's new entries. Returns the table's text, if the file lacks it."""
        entries = self.additions[table]
        if holder := self._inline_table(table):
            old = [self._member_text(holder, member) for member in holder.members]
            new = [entry._replace(comment="").line() for entry in entries]
            self.in_braces.setdefault(holder.start, old).extend(new)
            return ""
        statements = self.document.statements
        section = [s for s in statements if s.header == (table,)]
        section = section or [s for s in statements if not s.header and s.table == table]
        if not section:
            return "".join([f"\n[{table}]\n", *(f"{entry.line()}\n" for entry in entries)])
        if not self.text.endswith("\n") and line_end(self.text, section[-1].end) == len(self.text):
            self.text += "\n"
        for entry in entries:
            above = self._neighbour(entry.code, section)
            at = line_end(self.text, above.end) + 1
            self.splices.append((at, at, entry.line("" if above.header else f"{table}.") + "\n"))
        return ""

    def _neighbour(self, code: str, section: Sequence[Statement]) -> Statement:
        """A new entry follows the nearest lower code of its group, or else the table's last."""
        group = code.rpartition("-")[0] + "-"
        firsts = ((self.codes[s.start][0], s.start, s) for s in section if s.start in self.codes)
        lower = [each for each in firsts if group < each[0] < code]
        return max(lower)[2] if lower else section[-1]
