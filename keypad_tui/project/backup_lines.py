"""The lines of a backup as the words that were read, whatever the profile says by now."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from functools import lru_cache

from keypad_tui.model.codes import listing
from keypad_tui.model.errors import BadInput
from keypad_tui.model.problems import Level, Problem
from keypad_tui.model.profile.loading import load_profile
from keypad_tui.model.profile.parameter import Access, Kind, Parameter
from keypad_tui.model.profile.profile import Profile
from keypad_tui.model.values.display import value_text
from keypad_tui.model.values.edits import Edit, Word
from keypad_tui.model.values.parsing import Value, parse_value, parse_word
from keypad_tui.model.values.state import State
from keypad_tui.project.document import VALUE_TABLES, Document
from keypad_tui.project.first_profiles import changed_settings, meaning
from keypad_tui.project.recorded_words import Recorded, parse_table, usual_address
from keypad_tui.project.rendering import toml_value
from keypad_tui.project.statements import Statement

_MOST_REMARKS = 8


class BackupLines:
    """`edits` holds, by place, the lines that stand for a word. The others mean what they say."""

    def __init__(self, document: Document, profile: Profile) -> None:
        self.document, self.profile = document, profile
        self.edits: dict[int, Edit | None] = {}
        self._remarks: dict[str, Problem] = {}
        self._words: dict[str, int] = {}
        self._state = State(profile, self._words)  # the drive, as it was read
        if document.has_table("words"):
            self._read_recorded()
        elif document.has_table("backup") and document.format == 1:
            self._read_format_1()

    @property
    def remarks(self) -> list[Problem]:
        """A corrected profile may concern hundreds of lines, and they must not hide the plan."""
        shown = []
        for level in (Level.WARNING, Level.NOTE):
            found = [remark for remark in self._remarks.values() if remark.level is level]
            shown += found[:_MOST_REMARKS]
            if rest := [remark.code for remark in found[_MOST_REMARKS:]]:
                message = f"The profile has also changed for {listing(rest, len(rest))}."
                shown.append(found[_MOST_REMARKS]._replace(message=message, code=""))
        return shown

    def _lines(self) -> Iterator[tuple[str, Statement]]:
        for table in VALUE_TABLES:
            yield from self.document.table(table).items()

    def _say(self, level: Level, code: str, line: Statement, message: str) -> None:
        """One remark on a line is enough."""
        remark = Problem(level, message, code, line.line, self.document.file)
        self._remarks.setdefault(code, remark)

    def _text(self, line: Statement) -> str:
        return self.document.source.text[line.value_start : line.end]

    def _read_recorded(self) -> None:
        text = self.document.value("words", "read")
        records = parse_table(text) if isinstance(text, str) else None
        if records is None:
            message = (
                "The [words] table is damaged. Take it from a copy of this backup, or remove it "
                "to read every value as it stands."
            )
            self.document.report("words", "read", message)
            return
        self._words |= {code: record.word for code, record in records.items()}
        invalid = self._codes_of_broken_rules()
        unchanged, file = _unchanged_lines(self.profile), self.document.file
        bounded = _bounded(self.profile)
        for code, line in self.document.table("parameters").items():
            if not (record := records.get(code)):
                continue
            entry = (code, self._text(line), record)
            known = entry in unchanged and code not in invalid
            if known and (code not in bounded or self._takes(bounded[code], record.word)):
                self.edits[line.start] = Edit(code, Word(record.word), False, line.line, file)
                continue
            self._keep_recorded(code, line, record, raw=code in invalid)
            if self._is_unchanged_in_any_backup(code, line):
                unchanged.add(entry)
        for code, line in self.document.table("raw").items():
            if record := records.get(code):
                self._keep_recorded(code, line, record, raw=True)

    def _keep_recorded(self, code: str, line: Statement, record: Recorded, *, raw: bool) -> None:
        if record.fits(code, line.value):
            address = record.address
            if address is None:
                address = usual_address(self.profile, code)
            self._keep(code, line, record.word, address, raw=raw)

    def _is_unchanged_in_any_backup(self, code: str, line: Statement) -> bool:
        """Whether the line was kept without a remark, and no other word gives it its scale."""
        edit = self.edits.get(line.start)
        if edit is None or edit.raw or code in self._remarks:
            return False
        return code not in self.profile.scaled

    def _codes_of_broken_rules(self) -> set[str]:
        """The codes of rules that the drive broke."""
        rules = [rule for rule in self.profile.rules if rule.level == Level.ERROR]
        return {code for rule in rules if self._state.holds(rule.when) for code in rule.when.codes}

    def _keep(
        self, code: str, line: Statement, word: int, address: int | None, *, raw: bool = False
    ) -> None:
        """Make the line stand for this word at this address."""
        parameter = self.profile.parameters.get(code)
        if address != (parameter.address if parameter else usual_address(self.profile, code)):
            self._keep_at_address(code, line, word, address)
            return
        value: Value = word
        in_raw_table = line.table == "raw"
        if parameter and not (raw or in_raw_table) and self._takes(parameter, word):
            # A ramp keeps its time if its scale is edited, so it stays a value.
            scaled = parameter.scales and parameter.kind is Kind.NUMBER
            value = self._state.number(parameter, word) if scaled else Word(word)
        else:
            raw = True
        self.edits[line.start] = Edit(code, value, raw, line.line, self.document.file)
        if not (in_raw_table or (parameter and self._reads_as(parameter, line.value, word))):
            now = "has no name now"
            if parameter:
                now = f"now shows as {value_text(self._state, parameter, word)}"
            message = (
                f"{code}: the profile has changed since the backup. {self._text(line)} stands "
                f"for the word {word}, which {now}. That word is restored."
            )
            self._say(Level.NOTE, code, line, message)

    def _keep_at_address(self, code: str, line: Statement, word: int, address: int | None) -> None:
        other = self.profile.by_address.get(address or 0)
        message = f"{code} was read at 0x{address or 0:04X}, but the profile has changed since."
        if other:
            self.edits[line.start] = Edit(other.code, word, True, line.line, self.document.file)
            message += f" The word {word} is restored there, which is now {other.label}."
        else:
            self.edits[line.start] = None
            message += " No code has that address now, so it is left out. Check it on the drive."
        self._say(Level.WARNING, code, line, message)

    def _takes(self, parameter: Parameter, word: int) -> bool:
        """A word that the profile would refuse is left for the drive to judge."""
        state = self._state
        if parameter.access is not Access.SETTING:
            return False
        if parameter.scales and any(code not in self._words for code in parameter.scale_codes):
            return False
        if parameter.locked_when_hidden and not state.shown(parameter):
            return False
        return state.allows(parameter, word)

    def _reads_as(self, parameter: Parameter, value: object, word: int) -> bool:
        if parameter.kind is Kind.NUMBER and isinstance(value, int | Decimal):
            return bool(value * 10 ** self._state.scale(parameter)[0] == parameter.steps(word))
        return parameter.choices.get(word) == value or self._word(parameter, value) == word

    def _word(self, parameter: Parameter, value: object) -> int | None:
        if not isinstance(value, str | int | Decimal):
            return None
        try:
            return parse_value(self._state, parameter, value)
        except BadInput:
            return None

    def _read_format_1(self) -> None:
        """It holds only values. They were written by the first profile, or by an overlay."""
        changed, named = changed_settings(self.profile), self.profile.parameters
        scaled = [p for p in (*named.values(), *changed.values()) if p.scales]
        scales = {code for parameter in scaled for code in parameter.scale_codes}
        needed = scales | {c for code in changed if code in named for c in named[code].depends_on}
        kept = []
        for code, line in sorted(self._lines(), key=lambda pair: pair[0] not in scales):
            word = self._first_word(changed[code], line) if code in changed else None
            if word is not None:
                kept.append((code, line, word))
            elif code in needed:
                word = self._line_word(self.profile.parameter(code), line)
            if code in named and code not in changed and line.table != "raw":
                self._doubt_decimals(named[code], line)
            if word is not None:
                self._words[code] = word
        for code, line, word in kept:
            now = named.get(code)
            address = now.address if now and _overlaid(self.profile, now) else changed[code].address
            self._keep(code, line, word, address)

    def _line_word(self, parameter: Parameter, line: Statement) -> int | None:
        if line.table != "raw":
            return self._word(parameter, self.document.typed_value(line, parameter))
        try:
            return parse_word(parameter, self._text(line))
        except BadInput:
            return None

    def _doubt_decimals(self, parameter: Parameter, line: Statement) -> None:
        decimals = self._state.scale(parameter)[0]
        if isinstance(line.value, Decimal) and len(self._text(line).partition(".")[2]) > decimals:
            word = self._word(parameter, line.value) if parameter.kind is Kind.NUMBER else None
            if word:
                message = (
                    f"{parameter.label}: {self._text(line)} has more decimals than the profile "
                    f"gives it. It is taken as the word {word}. If the backup was made under an "
                    "overlay that has changed since, check this value."
                )
                self._say(Level.WARNING, parameter.code, line, message)

    def _first_word(self, first: Parameter, line: Statement) -> int | None:
        """The line's word by the first profile. None where that profile did not write it."""
        now, word = self.profile.parameters.get(first.code), self._line_word(first, line)
        if line.table == "raw":
            return word
        # Its bounds are left out, since the words that set them may not have been read yet.
        if word is None or not self._state.allows(first._replace(floor=None, ceiling=None), word):
            return None
        if now and _overlaid(self.profile, now):
            return word if self._first_profile_wrote(first, now, line, word) else None
        return word

    def _first_profile_wrote(
        self, first: Parameter, now: Parameter, line: Statement, first_word: int
    ) -> bool:
        """A backup spells each value in one way, which may tell which profile wrote it."""
        state, text = self._state, self._text(line)
        word = self._line_word(now, line)
        if word == first_word:
            return True
        like_first = text == toml_value(state, first, first_word)
        like_now = word is not None and text == toml_value(state, now, word)
        if like_now and not like_first:
            return False
        is_first = word is None or (like_first and not like_now)
        taken = first_word if is_first or word is None else word
        with_overlay = "no value" if word is None else f"the word {word}"
        message = (
            f"{now.label}: your overlay has changed its scale or labels, and this backup does not "
            f"say which it was taken under. {text} is the word {first_word} without the overlay, "
            f"and {with_overlay} with it. The word {taken} is used, which shows as "
            f"{value_text(state, now, taken)}. To choose, move the line to [raw] with its word."
        )
        self._say(Level.WARNING, now.code, line, message)
        return is_first


@lru_cache(maxsize=32)
def _unchanged_lines(_profile: Profile) -> set[tuple[str, str, Recorded]]:
    """Lines already found to mean their word. A plant's backups have most of them in common."""
    return set()


@lru_cache(maxsize=32)
def _bounded(profile: Profile) -> Mapping[str, Parameter]:
    """The parameters for which other words decide whether a value is allowed."""
    named = profile.parameters.values()
    return {p.code: p for p in named if p.floor or p.ceiling or p.cap or p.locked_when_hidden}


def _shipped(profile: Profile) -> Mapping[str, Parameter]:
    return load_profile(profile.model, profile.card, user_overlay=False).parameters


def _overlaid(profile: Profile, parameter: Parameter) -> bool:
    shipped = _shipped(profile).get(parameter.code)
    return shipped is None or meaning(shipped) != meaning(parameter)


def misread_in_format_1(profile: Profile) -> set[str]:
    """The codes whose new values a format 1 backup would read by the first profile."""
    return {
        code
        for code, first in changed_settings(profile).items()
        if (now := profile.parameters.get(code))
        if meaning(now) != meaning(first) and not _overlaid(profile, now)
    }
