"""Reading the cyclic words, each from the best place that the link in use can reach."""

import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from keypad_tui.drives.cyclic import Direction, cyclic_data
from keypad_tui.drives.cyclic_layout import Slot, own_slot, slots_of
from keypad_tui.drives.live_words import LiveWord, live_words
from keypad_tui.drives.reading import Progress, Reading
from keypad_tui.drives.trips import active_trips, trip_codes
from keypad_tui.jobs.cyclic.decoding import as_derived, as_read, as_read_bits, as_unseen
from keypad_tui.jobs.cyclic.exchange import Exchange, Seen, SeenMessage, SeenWord
from keypad_tui.jobs.cyclic.next_step import Situation, bus_state, next_steps
from keypad_tui.jobs.target.connection import Connection
from keypad_tui.links.link import CyclicWord
from keypad_tui.model.advice import Advice, Message
from keypad_tui.model.codes import listing
from keypad_tui.model.errors import BadInput, Refused, Unread
from keypad_tui.model.profile.catalogue import find_model
from keypad_tui.model.profile.loading import load_profile
from keypad_tui.model.profile.profile import NO_CARD, UNKNOWN_CARD, Profile
from keypad_tui.model.spelling import match_key
from keypad_tui.model.values.display import value_text
from keypad_tui.model.values.state import State

# The layout seldom changes, and on a slow line it would halve the rate of the live words.
_LAYOUT_SECONDS = 2.0


class _LaidOut(NamedTuple):
    title: str
    direction: Direction
    slots: list[Slot]
    placed: bool  # whether the words have positions
    switched_off_by: str = ""


class CyclicReader:
    def __init__(self, connection: Connection, module: str = "") -> None:
        """`module` is the master's choice, for a card whose drive cannot tell it."""
        self.connection = connection
        self._card_profile = _with_likely_card(connection.profile)
        self._table = live_words(self._card_profile)
        self._messages = cyclic_data(self._card_profile).messages
        self.modules = list(dict.fromkeys(m.title for m in self._messages if m.is_module))
        if direct := self._table.direct:
            self.modules = [direct.instead_of, direct.name]
        self.module = self._find_module(module)
        self._layout: dict[str, int] = {}
        self._layout_until = 0.0

    def _find_module(self, name: str) -> str:
        if not name:
            return self.modules[0] if self.modules else ""
        if not self.modules:
            raise BadInput("This drive's card has no modules to choose from. Leave out --module.")
        fitting = [module for module in self.modules if match_key(name) in match_key(module)]
        if len(fitting) != 1:
            choices = ", or ".join(f'"{module}"' for module in self.modules)
            raise BadInput(f'"{name}" does not name one module of this card. Give {choices}.')
        return fitting[0]

    def read(self, progress: Progress | None = None) -> Exchange:
        profile, module = self.connection.profile, self.module
        layout = State(profile, self._read_layout(progress))
        messages = list(self._laid_out(layout, module))
        slots = [slot for message in messages for slot in message.slots]
        status = self.connection.drive.status()
        from_card = dict(self._read_card(slots, progress))
        reading = self._read_drive([s for s in slots if _card_key(s) not in from_card], progress)
        state = layout.changed(reading.words)
        active = active_trips(profile, reading.words)
        trips = [trip.name for trip in active if not trip.warning]
        tripped = bool(trips or (status and status.tripped))
        look = _Look(state, reading, from_card, tripped=tripped)
        seen = [look.message(message) for message in messages]
        seen.sort(key=lambda message: message.direction is Direction.TO_PLC)
        to_drive, to_plc = (
            [word for message in seen if message.direction is way for word in message.words]
            for way in (Direction.TO_DRIVE, Direction.TO_PLC)
        )
        now = Situation(state, status, trips, tripped, to_drive, to_plc)
        steps = [*_switching_on(messages), *next_steps(now)] if seen else []
        if obstacle := self.connection.drive.link.why_no_cyclic_data():
            steps.insert(0, obstacle)
        notes = list(self._notes(state, seen))
        return Exchange(
            card=profile.card,
            messages=seen,
            state=bus_state(now),
            motor=_motor_text(now),
            warnings=[trip.name for trip in active if trip.warning],
            next_steps=steps,
            notes=notes,
            module=module,
            tripped=tripped,
        )

    def forget_layout(self) -> None:
        self._layout_until = 0.0

    def _laid_out(self, layout: State, module: str) -> Iterator[_LaidOut]:
        direct = self._table.direct
        if direct and module == direct.name:
            for way, codes in zip(Direction, (direct.to_drive, direct.to_plc), strict=True):
                slots = [own_slot(layout, code) for code in codes]
                yield _LaidOut(f"{module}, by address", way, slots, placed=False)
            return
        for each in self._messages:
            if layout.holds(each.when) and (not each.is_module or each.title == module):
                placed = each.pointers is None or each.pointers.placed
                switch = listing(list(each.on_when.codes)) if each.is_off(layout) else ""
                slots = slots_of(layout, each)
                yield _LaidOut(each.title_in(layout), each.direction, slots, placed, switch)

    def _read_layout(self, progress: Progress | None) -> dict[str, int]:
        if time.monotonic() > self._layout_until:
            codes = [*self._table.run_from_card.codes, *self._table.speed_from_card.codes]
            codes += [code for message in self._messages for code in message.codes]
            self._layout = self._read(codes, progress).words
            self._layout_until = time.monotonic() + _LAYOUT_SECONDS
        return self._layout

    def _read_card(
        self, slots: list[Slot], progress: Progress | None
    ) -> Iterator[tuple[str, CyclicWord]]:
        keys = list(dict.fromkeys(filter(None, map(_card_key, slots))))
        for done, key in enumerate(keys, 1):
            # A card that lacks the object leaves the word to be derived.
            with suppress(Refused):
                if found := self.connection.drive.link.read_cyclic_word(key):
                    yield key, found
            if progress:
                progress(done, len(keys))

    def _read_drive(self, slots: list[Slot], progress: Progress | None) -> Reading:
        profile, table = self.connection.profile, self._table
        used = [slot for slot in slots if slot.address]
        codes = [*trip_codes(profile), profile.roles.get("frequency", "")]
        codes += [table.mirrors.get(slot.pointer, "") for slot in used]
        codes += [code for slot in slots for code in table.word(slot.key).sources]
        reading = self._read(codes, progress)
        direct = [s.key for s in used if table.mirrors.get(s.pointer) not in reading.words]
        shown = filter(None, map(profile.parameters.get, [*codes, *(s.key for s in slots)]))
        scales = [code for each in shown for code in each.scale_codes if code not in self._layout]
        return self._read([*direct, *scales], progress, reading)

    def _read(
        self, codes: Iterable[str], progress: Progress | None, into: Reading | None = None
    ) -> Reading:
        reading, drive = into or Reading(), self.connection.drive
        known = [code for code in dict.fromkeys(codes) if code in drive.profile.parameters]
        # A word that the drive refuses is shown as not seen.
        with suppress(Unread):
            drive.read(known, progress, reading)
        return reading

    def _notes(self, state: State, seen: list[SeenMessage]) -> Iterator[str]:
        profile = state.profile
        if profile.card == NO_CARD:
            yield "No fieldbus card is fitted, so there are no cyclic words."
        elif not self._messages and profile.card == UNKNOWN_CARD:
            yield Message(
                "The words of an unknown card cannot be shown. Name it ", Advice.NAME_CARD, "."
            )
        elif not self._messages:
            yield f"The profile does not describe the words of the {profile.card_title} card."
        elif not seen:
            codes = dict.fromkeys(code for each in self._messages for code in each.when.codes)
            yield f"{listing(list(codes))} name no known layout. Check them, and the PLC's link."
        if profile.card != self._card_profile.card:
            card = self._card_profile.card_title
            yield f"This link cannot detect a card, so the {card} is assumed."
        if any(not word.place for message in seen for word in message.words):
            yield "The manual does not say at which PZD the Para Control and Para Status begin."


class _Look:
    """What one round of reading tells of each word."""

    def __init__(
        self,
        state: State,
        reading: Reading,
        from_card: dict[str, CyclicWord],
        *,
        tripped: bool,
    ) -> None:
        self._state, self._reading, self._from_card = state, reading, from_card
        self._table = live_words(state.profile)
        self._tripped = tripped

    def message(self, message: _LaidOut) -> SeenMessage:
        words = [
            self._word(slot, position if message.placed else None, message.direction)
            for position, slot in enumerate(message.slots, 1)
        ]
        return SeenMessage(message.title, message.direction, words)

    def _word(self, slot: Slot, position: int | None, direction: Direction) -> SeenWord:
        state, live = self._state, self._table.word(slot.key)
        own = slot.key if slot.address and not slot.pointer else ""
        blank = SeenWord(position, slot.word, live, Seen.NO, address=own)
        if slot.address == 0 or live.unused:
            return blank._replace(seen=Seen.UNUSED)
        if found := self._from_card.get(_card_key(slot)):
            if found.bits is not None:
                return as_read_bits(blank, found)
            return as_read(blank, found.word, found.place, state, slot.key)
        if not (slot.pointer or own):
            if direction is Direction.TO_DRIVE and (reason := self._why_no_trace(live)):
                return as_unseen(blank, f"{_where_seen(live)}, and {reason}")
            return as_derived(blank, state) or as_unseen(blank, _where_seen(live))
        if slot.address is None:
            return as_unseen(blank, f"{slot.pointer} could not be read")
        mirror = self._table.mirrors.get(slot.pointer, "")
        for code in (mirror, slot.key):
            if (raw := self._reading.words.get(code)) is not None:
                return as_read(blank, raw, code, state, slot.key)
        refused = f"the drive does not give 0x{slot.address:04X}"
        return as_unseen(blank, self._reading.unreachable.get(slot.key or mirror, refused))

    def _why_no_trace(self, live: LiveWord) -> str:
        """Why the drive's own words do not follow this word from the PLC just now."""
        if not live.sources:
            return ""
        source = self._table.speed_from_card if live.speed else self._table.run_from_card
        if not self._state.holds(source):
            return "the drive is set to ignore it"
        return "a tripped drive does not follow it" if live.command and self._tripped else ""


def _switching_on(messages: list[_LaidOut]) -> Iterator[str]:
    for message in messages:
        if message.switched_off_by and message.direction is Direction.TO_DRIVE:
            yield (
                f"The PLC's words do not arrive, because {message.switched_off_by} switches their "
                "message off. Switch it on there, or in the PLC's configuration."
            )


def _with_likely_card(profile: Profile) -> Profile:
    """Where a model has only one card, an unknown card can only be that."""
    cards = set(find_model(profile.model).cards) - {NO_CARD, UNKNOWN_CARD}
    if profile.card == UNKNOWN_CARD and len(cards) == 1:
        return load_profile(profile.model, cards.pop())
    return profile


def _card_key(slot: Slot) -> str:
    """What a link calls this word, where it can read it from the card."""
    if slot.pointer or slot.address:
        return slot.card_object if slot.address else ""
    return slot.key


def _where_seen(live: LiveWord) -> str:
    if live.seen_over:
        return f"only a link over {live.seen_over}:// can read it"
    return "no manual gives it an address in the drive"


def _motor_text(now: Situation) -> str:
    parts = [str(now.status or "state not known")]
    frequency = now.state.profile.parameters.get(now.state.profile.roles.get("frequency", ""))
    if frequency and (word := now.state.word(frequency.code)) is not None:
        parts.append(value_text(now.state, frequency, word))
    return ", ".join([*parts, *now.trips])
