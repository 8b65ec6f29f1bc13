"""Each thing that the user can do, declared once for its key, the footer, the palette and help."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from keypad_tui.drives.drive import Command
from keypad_tui.jobs.plan.planning import PlanOptions
from keypad_tui.panel.panel import Mode
from keypad_tui.tui.actions import compare, drive, edits, files, motor
from keypad_tui.tui.actions.leaving import close_target
from keypad_tui.tui.screens.guide.screen import choose_guide
from keypad_tui.tui.screens.help.screen import show_help
from keypad_tui.tui.screens.info.screen import show_info
from keypad_tui.tui.screens.review.screen import (
    review_finish,
    review_staged,
    review_step,
    review_undo,
)
from keypad_tui.tui.session import DriveSession


class Action(NamedTuple):
    id: str
    title: str  # empty for one that only a key of the keypad or a code leads to
    about: str
    run: Callable[[DriveSession], object]
    keys: str = ""  # Textual's names, with commas. The first is the one that is shown
    applies: Callable[[DriveSession], bool] = lambda _: True


def _live(session: DriveSession) -> bool:
    return session.data.target.live


def _offline(session: DriveSession) -> bool:
    return not session.data.target.live


def _simulated(session: DriveSession) -> bool:
    return session.data.kind == "SIMULATED"


def _has_update(session: DriveSession) -> bool:
    return _live(session) and "update" in session.data.profile.steps


def _show_help(session: DriveSession) -> None:
    show_help(session, [(key_name(each), each.title) for each in available(session) if each.keys])


# The tools are imported when they are chosen, which keeps opening quick.
def _show_doctor(session: DriveSession) -> None:
    from keypad_tui.tui.screens.doctor.screen import show_doctor

    show_doctor(session)


def _show_terminals(session: DriveSession) -> None:
    from keypad_tui.tui.screens.terminals.screen import TerminalsScreen

    session.host.show(TerminalsScreen(session))


def _show_plc(session: DriveSession) -> None:
    from keypad_tui.tui.screens.plc.screen import PlcScreen

    session.host.show(PlcScreen(session))


def _show_trend(session: DriveSession) -> None:
    from keypad_tui.tui.screens.trend.screen import TrendScreen

    session.host.show(TrendScreen(session))


def _show_journal(session: DriveSession) -> None:
    from keypad_tui.tui.screens.journal.screen import JournalScreen

    session.host.show(JournalScreen(session.host))


def _show_profiles(session: DriveSession) -> None:
    from keypad_tui.tui.screens.profiles.screen import ProfilesScreen

    session.host.show(ProfilesScreen(session.host))


def _verify_drive(session: DriveSession) -> None:
    from keypad_tui.tui.screens.profiles.verify import verify_drive

    verify_drive(session)


def _ask_report(session: DriveSession) -> None:
    from keypad_tui.tui.screens.report.dialogs import ask_report

    ask_report(session)


_SAVE, _UPDATE = PlanOptions(force_save=True), PlanOptions(force_update=True)

ACTIONS = (
    Action(
        "review",
        "Review and apply",
        "Shows the plan for the staged edits, and then asks.",
        review_staged,
        "a",
    ),
    Action("find", "Find a code", "By number, name or meaning.", edits.find_code, "slash"),
    Action(
        "guide", "Guided set-up", "Easy Start, or put this drive on the network.", choose_guide, "g"
    ),
    Action(
        "backup",
        "Back up to a file",
        "Reads the whole drive into a new project.",
        files.backup,
        "b",
        _live,
    ),
    Action(
        "restore",
        "Restore from a file",
        "Writes a backup, a project or a list to the drive, after a review.",
        files.restore,
        "w",
        _live,
    ),
    Action(
        "apply_to_drive",
        "Apply to a drive",
        "Connects to a drive, and shows what makes it match this project.",
        files.apply_to_drive,
        "w",
        _offline,
    ),
    Action(
        "compare",
        "Compare",
        "With the defaults, a project or another drive. Rows can be staged.",
        compare.choose_other,
        "c",
    ),
    Action(
        "doctor",
        "Doctor",
        "Finds why the drive does not answer or does not run, and offers a fix.",
        _show_doctor,
        "d",
    ),
    Action(
        "terminals",
        "Terminals",
        "Check the wiring: each input and output, with its function and live state.",
        _show_terminals,
        "o",
        _live,
    ),
    Action(
        "plc",
        "PLC words",
        "The cyclic words that the drive and the PLC exchange, and what the PLC must send next.",
        _show_plc,
        "p",
        _live,
    ),
    Action(
        "trend",
        "Trend",
        "Plots values over time, with pause, zoom and a cursor.",
        _show_trend,
        "t",
        _live,
    ),
    Action(
        "arm",
        "Arm or disarm the run keys",
        "FWD, REV and STOP work only while armed.",
        motor.toggle_arming,
        "k",
        _live,
    ),
    Action(
        "undo_edit",
        "Undo an edit",
        "Takes back the last change to what is staged.",
        edits.undo,
        "u",
    ),
    Action(
        "redo_edit", "Redo an edit", "Stages again what undo took back.", edits.redo, "U,ctrl+r"
    ),
    Action(
        "unstage",
        "Unstage this code",
        "Drops the staged value of the selected code.",
        edits.unstage,
        "delete",
    ),
    Action("discard", "Discard all staged edits", "Undo brings them back.", edits.discard),
    Action(
        "changed_only",
        "Changed codes only",
        "Lists only the codes that differ from their defaults, or all codes again.",
        edits.toggle_changed_only,
        "v",
    ),
    Action(
        "info",
        "Drive and link",
        "Model, size, firmware, cards, and the link's counters.",
        show_info,
        "i",
        _live,
    ),
    Action(
        "name_card",
        "Name the card",
        "Says which option card is fitted, if the drive does not report it.",
        drive.name_card,
        applies=_live,
    ),
    Action(
        "open_again",
        "Open it again",
        "Identifies the drive again. Use it after the drive was replaced.",
        drive.open_again,
        applies=_live,
    ),
    Action(
        "trips",
        "Trips",
        "TRP mode: the trips and warnings that were seen.",
        lambda session: session.panel.switch(Mode.TRP),
        applies=_live,
    ),
    Action(
        "reset",
        "Reset a trip",
        "Asks first, since the motor may start.",
        motor.ask_reset,
        applies=_live,
    ),
    Action(
        "clear_history",
        "Clear the card's fault history",
        "Empties the card's own list of past faults. Asks first.",
        drive.ask_clear_history,
        applies=drive.has_fault_history,
    ),
    Action(
        "user_codes",
        "Your own list",
        "U&M mode: the codes that you added with MULTI.",
        lambda session: session.panel.switch(Mode.USER),
    ),
    Action(
        "save_alone",
        "Save on the drive",
        "Stores what the drive holds now, so that it stays after power-off.",
        partial(review_step, title="Save", options=_SAVE),
        applies=_live,
    ),
    Action(
        "update_alone",
        "Comm Update",
        "Makes the card use its new settings, after a review.",
        partial(review_step, title="Comm Update", options=_UPDATE),
        applies=_has_update,
    ),
    Action(
        "finish",
        "Finish the last apply",
        "Plans the rest of an apply that stopped half way, and then asks.",
        review_finish,
        applies=lambda session: bool(session.data.pending.unfinished),
    ),
    Action(
        "undo_apply",
        "Undo the last apply",
        "Shows the plan that restores the old values, and then asks.",
        review_undo,
        applies=_live,
    ),
    Action(
        "journal",
        "Journal",
        "The log of what was written, when and by whom. Any apply can be undone.",
        _show_journal,
    ),
    Action(
        "report",
        "Report",
        "Writes a report as HTML, Markdown or CSV.",
        _ask_report,
    ),
    Action(
        "profiles",
        "Profiles",
        "Browse the parameter tables, and export or import one as CSV.",
        _show_profiles,
    ),
    Action(
        "verify",
        "Verify the profile",
        "Reads the whole drive, and lists where it and its profile differ.",
        _verify_drive,
        applies=_live,
    ),
    Action(
        "simulate_trip",
        "Simulate a trip",
        "Trips the simulated drive.",
        drive.simulate_trip,
        applies=_simulated,
    ),
    Action(
        "simulate_power_cycle",
        "Simulate a power cycle",
        "Values that were not saved are lost.",
        drive.simulate_power_cycle,
        applies=_simulated,
    ),
    Action(
        "close", "Close", "Closes this drive or project, and shows the start screen.", close_target
    ),
    Action(
        "palette",
        "All commands",
        "This list.",
        lambda session: session.host.show_palette(),
        "colon,ctrl+p",
    ),
    Action(
        "help",
        "Help",
        "All about the selected code, the keys and the marks.",
        _show_help,
        "question_mark,f1",
    ),
    Action(
        "quit",
        "Quit",
        "Asks first if edits are staged.",
        lambda session: session.host.ask_to_quit(),
        "q",
    ),
    Action("forward", "", "", partial(motor.start, command=Command.FORWARD)),
    Action("reverse", "", "", partial(motor.start, command=Command.REVERSE)),
    Action("stop", "", "", motor.stop_or_reset),
    Action("faster", "", "", partial(motor.step_speed, hertz=1), "plus"),
    Action("slower", "", "", partial(motor.step_speed, hertz=-1), "minus"),
    # The jobs behind keypad codes such as COM-94. A profile says which code has which.
    Action("adjust", "", "", edits.offer_adjustments),
    Action("clear_user_codes", "", "", edits.clear_user_codes),
    Action("forget_trips", "", "", edits.forget_trips),
    Action("reset_monitor", "", "", edits.reset_monitor_lines),
    Action("save", "", "", partial(edits.review_with_step, options=_SAVE)),
    Action("update", "", "", partial(edits.review_with_step, options=_UPDATE)),
)
BY_ID = {action.id: action for action in ACTIONS}
_KEY_NAMES = {"slash": "/", "colon": ":", "question_mark": "?", "delete": "Delete"}


def key_name(action: Action) -> str:
    key = action.keys.split(",")[0]
    return _KEY_NAMES.get(key, key)


def available(session: DriveSession) -> list[Action]:
    return [action for action in ACTIONS if action.title and action.applies(session)]


def perform(session: DriveSession, action_id: str, word: int = 0) -> None:
    """`word` is the choice or speed that was given, where a code of the keypad led here."""
    if action_id == "initialise" and _live(session):
        files.ask_initialise(session, word)
    elif action_id == "set_speed":
        motor.set_speed(session, word)
    elif (action := BY_ID.get(action_id)) and action.applies(session):
        action.run(session)
    else:
        session.tell("That needs a drive, and this is a project.")
