"""The way back from an apply: which one it was, whether this is its drive, and the plan."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice

from keypad_tui.jobs.journal.entries import JournalEntry, entries, find_entry
from keypad_tui.jobs.journal.marks import is_running
from keypad_tui.jobs.journal.matching import is_at, is_simulated, mismatch, place_of
from keypad_tui.jobs.journal.outcome import Outcome
from keypad_tui.jobs.plan.plan import Plan
from keypad_tui.jobs.plan.planning import PlanOptions, make_plan
from keypad_tui.jobs.target.connection import Connection
from keypad_tui.links.address import kind_of
from keypad_tui.model.advice import Advice, Message, joined
from keypad_tui.model.codes import listing
from keypad_tui.model.errors import BadInput, Refused, WrongDrive
from keypad_tui.model.problems import Level, Problem, danger
from keypad_tui.model.values.display import full_text
from keypad_tui.model.values.edits import Edit
from keypad_tui.model.values.link_settings import link_codes

_OTHER_LINKS_TRIED = 20  # each costs a read


def plan_undo(
    connection: Connection,
    journal_id: str | None = None,
    *,
    save: bool | None = None,
    unattended: bool = False,
) -> Plan:
    """The plan that takes back the last apply on this drive, or the one named.

    Doubts are warnings in the plan. With `unattended` nobody reads those, so an apply that was
    made over another link must be named. By default the undo saves if the apply was saved.
    """
    unreadable: list[str] = []
    history = _History(connection, list(entries(unreadable)))
    entry = find_entry(journal_id) if journal_id else history.last(unattended, unreadable)
    _refuse_other_drive(entry, connection, named=bool(journal_id))
    saved = history.saved_since(entry) if save is None else save
    words = history.paused_by(entry) | {write.code: write.original for write in entry.sent}
    edits = [Edit(code, word, raw=True) for code, word in words.items()]
    # The drive may show the old value and yet take the new one, so the old one is sent anyway.
    unproven = frozenset(write.code for write in entry.sent if write.outcome is Outcome.UNKNOWN)
    plan = make_plan(connection, edits, PlanOptions(save=saved, rewrite=unproven))
    return replace(plan, undoes=entry.id).with_problems_first(
        Problem(Level.NOTE, _purpose(entry, plan, history)),
        *_doubts(entry, connection, plan),
        *(Problem(Level.WARNING, sentence) for sentence in unreadable[:1]),
        *_changed_since(entry, plan),
        *_unrecorded_side_effects(entry, plan),
        *_moved_since(entry, history),
    )


def _unrecorded_side_effects(entry: JournalEntry, plan: Plan) -> Iterator[Problem]:
    for write in () if entry.compared else entry.sent:
        if (parameter := plan.before.profile.parameter(write.code)).sets_others:
            message = (
                f"The drive may have changed other values to match {parameter.label}, and that "
                "apply has no record of them. This undo cannot restore them. Check the motor "
                "data and the frequency limits afterwards, or restore a backup."
            )
            yield Problem(Level.WARNING, message, write.code)


def _moved_since(entry: JournalEntry, history: "_History") -> Iterator[Problem]:
    move = history.last_move_away()
    if move and move.id > entry.id:
        yield danger(
            f"The later {move.title} moved the drive from here to {move.new_link}. Unless a "
            "power cut has brought it back, this is another drive."
        )


def moved_to(link: str) -> str:
    """Where the last apply at `link` took its drive. Empty where it stayed, and where the
    last apply at the new address is a later one, which the user did not ask to take back."""
    place, later = place_of(link), set[str]()
    for entry in entries([]):
        if not is_simulated(entry) and place in map(place_of, (entry.link, *entry.links)):
            follows = entry.new_link != link and place_of(entry.new_link) not in map(
                place_of, later
            )
            return entry.new_link if follows else ""
        later.update(entry.links)
    return ""


class _History:
    def __init__(self, connection: Connection, journal: Sequence[JournalEntry]) -> None:
        """`journal` is newest first."""
        self.connection = connection
        self.journal = journal
        at: dict[tuple[str, ...], bool] = {}  # thousands of entries share a few links
        self.here = []
        for entry in journal:
            if (key := (entry.simulation, *entry.links)) not in at:
                at[key] = is_at(entry, connection)
            if at[key]:
                self.here.append(entry)
        self.undone: set[str] = set()
        for entry in journal:
            if entry.undoes and entry.ok and entry.id not in self.undone:
                self.undone.add(entry.undoes)

    def standing(self) -> Iterator[JournalEntry]:
        """The applies here that are not taken back, newest first."""
        for entry in self.here:
            if entry.id in self.undone:
                continue
            if not entry.undoes and entry.writes:
                yield entry
            elif entry.undoes and entry.undoes not in self.undone and not entry.ok:
                # An undo that stopped half way may have brought the drive here.
                yield from (each for each in self.journal if each.id == entry.undoes)

    def last(self, unattended: bool, unreadable: Sequence[str]) -> JournalEntry:
        if entry := next(self.standing(), None):
            return entry
        elsewhere = () if self.here else islice(self._last_of_other_links(), _OTHER_LINKS_TRIED)
        for entry in elsewhere:
            words = self.connection.read(write.code for write in entry.sent).words
            if any(words.get(write.code) != write.new for write in entry.sent):
                continue
            if unattended and not self._gave_this_address(entry):
                raise WrongDrive(
                    Message(
                        f"No apply was made at {self.connection.label}. This drive holds the "
                        f"values of the {entry.title} at {entry.link}, but so may a drive with "
                        "the same settings. Nothing was written. If it is the same drive, ",
                        Advice.CHOOSE_ENTRY.of(id=entry.short_id),
                        ".",
                    )
                )
            return entry
        if move := self.last_move_away():
            raise BadInput(self._why_not_moved(move))
        why = "the journal has no apply on it that is not taken back"
        if self.connection.simulation and not self.here:
            why = "each sim:// is a new drive"
        sentence = f"There is nothing to undo on {self.connection.label}: {why}."
        raise BadInput(
            joined(" ", [sentence, *unreadable[:1], Message("See ", Advice.JOURNAL, ".")])
        )

    def last_move_away(self) -> JournalEntry | None:
        """The newest apply that began here and left its drive at another address."""
        place = place_of(self.connection.label)
        for entry in self.journal:
            if not entry.new_link or entry.undoes or entry.id in self.undone:
                continue
            left = place_of(entry.link) == place and not is_at(entry, self.connection)
            if left and not mismatch(entry, self.connection):
                return entry
        return None

    def _why_not_moved(self, move: JournalEntry) -> str:
        """No bus tells a drive that has come back from a new one with the factory's address."""
        words = self.connection.read(write.code for write in move.sent).words
        held = [w.code for w in move.sent if words.get(w.code) == w.new != w.original]
        if held:
            here = Message(
                f"The drive here holds its {listing(held)}. If it is the same drive, ",
                Advice.CHOOSE_ENTRY.of(id=move.short_id),
                ".",
            )
        else:
            here = Message(
                "The drive here holds none of its values. If it is the same drive, they were "
                "lost, as at a power cut, and there is nothing to undo."
            )
        return Message(
            f"The {move.title} moved a drive from {self.connection.label} to {move.new_link}. ",
            here,
            f" If it is another drive, undo at {move.new_link} instead. Nothing was written.",
        )

    def _last_of_other_links(self) -> Iterator[JournalEntry]:
        """The adapter may have a new name, or the drive may have been reached by its other port."""
        line, station = place_of(self.connection.label)
        seen = set()
        for entry in self.journal:
            if entry.undoes or entry.id in self.undone or not entry.sent or entry.links[0] in seen:
                continue
            seen.add(entry.links[0])
            their_line, their_station = place_of(entry.links[0])
            neighbour = their_line == line or (self._same_bus(entry) and their_station != station)
            if not (neighbour or mismatch(entry, self.connection)):
                yield entry

    def _same_bus(self, entry: JournalEntry) -> bool:
        return kind_of(entry.link) is self.connection.address.kind

    def _gave_this_address(self, entry: JournalEntry) -> bool:
        """As when the IP address was set over RS-485, and the undo comes over Ethernet."""
        profile, port = self.connection.profile, self.connection.drive.port
        codes = link_codes(profile, port, (write.code for write in entry.sent))
        return not self._same_bus(entry) and any(profile.parameter(c).unique for c in codes)

    def paused_by(self, entry: JournalEntry) -> dict[str, int]:
        """The PDOs that it, or an undo of it that broke off, may have left off."""
        undos = [each for each in self.here if each.undoes == entry.id]
        return {code: word for each in (*undos, entry) for code, word in each.paused.items()}

    def saved_since(self, entry: JournalEntry) -> bool:
        return any("save" in each.steps for each in (entry, *self.here) if each.id >= entry.id)


def _refuse_other_drive(entry: JournalEntry, connection: Connection, *, named: bool) -> None:
    if reason := mismatch(entry, connection):
        raise WrongDrive(
            Message(
                f"The {entry.title} was not made on this drive: {reason}. Nothing was "
                "written. Check which drive is connected, and see ",
                Advice.JOURNAL,
                ".",
            )
        )
    if is_running(entry.id):
        raise Refused(f"The {entry.title} is still running. Nothing was written. Wait for its end.")
    if named or len(entry.sent) < 2:
        return
    words = connection.read(write.code for write in entry.sent).words
    foreign = _foreign(entry, words)
    if foreign and not any(words.get(write.code) == write.new for write in entry.sent):
        raise WrongDrive(
            Message(
                f"This drive holds none of the values of the {entry.title}, and its "
                f"{listing(foreign)} changed since, so it seems to be another drive. Nothing "
                "was written. If it is the same one, ",
                Advice.CHOOSE_ENTRY.of(id=entry.short_id),
                ".",
            )
        )


def _foreign(entry: JournalEntry, words: Mapping[str, int]) -> list[str]:
    """The codes that hold neither what the apply found nor what it wrote."""
    return [w.code for w in entry.sent if words.get(w.code) not in (None, w.original, w.old, w.new)]


def _purpose(entry: JournalEntry, plan: Plan, history: _History) -> str:
    if not plan.empty or plan.skipped:
        return f"This takes back the {entry.title}."
    state = "left nothing on the drive to take back" if entry.sent else "wrote nothing"
    earlier = next((each for each in history.standing() if each.id < entry.id), None)
    sentence = f"The {entry.title} {state}."
    if not earlier:
        return sentence
    choose = Advice.CHOOSE_ENTRY.of(id=earlier.short_id)
    return Message(sentence, " For the one before it, ", choose, ".")


def _doubts(entry: JournalEntry, connection: Connection, plan: Plan) -> Iterator[Problem]:
    if not is_at(entry, connection):
        yield danger(f"That apply was made at {entry.link}. Make sure that this is the same drive.")
    if entry.damaged:
        message = "Its journal entry is damaged, so this plan may lack some of what it wrote."
        yield Problem(Level.WARNING, message)
    if len(_foreign(entry, plan.before.words)) == len(entry.sent) > 0:
        yield danger(
            "The drive holds none of that apply's values. Make sure that it is the same drive."
        )


def _changed_since(entry: JournalEntry, plan: Plan) -> Iterator[Problem]:
    for code in _foreign(entry, plan.before.words):
        write, parameter = entry.writes[code], plan.before.profile.parameter(code)
        # A write that never read back may have been clamped by the drive itself.
        sure = write.outcome is Outcome.DONE
        verdict, verb = ("has been", "wrote") if sure else ("was limited by the drive, or", "sent")
        message = (
            f"{parameter.label} {verdict} changed since: the apply {verb} {write.new_text}, and "
            f"the drive holds {full_text(plan.before, parameter, plan.before.words[code])}. "
            "The undo replaces that too."
        )
        yield Problem(Level.WARNING, message, code)
