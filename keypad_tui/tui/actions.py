"""Each thing that the user can do, declared once for its key, the hints, the palette and help."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from keypad_tui.jobs.plan.planning import PlanOptions
from keypad_tui.panel.desk import Desk
from keypad_tui.panel.panel import Mode
from keypad_tui.tui import drive_flow, edit_flow, file_flow, motor_flow
from keypad_tui.tui.compare_screen import choose_other
from keypad_tui.tui.guide_screen import choose_guide
from keypad_tui.tui.help_screen import show_help
from keypad_tui.tui.leaving import close_target
from keypad_tui.tui.page import Hints
from keypad_tui.tui.picker import Item, Picker, matching
from keypad_tui.tui.review_screen import ReviewScreen, review_finish, review_step, review_undo
from keypad_tui.tui.trend_screen import TrendScreen

if TYPE_CHECKING:
    from keypad_tui.tui.bench import Bench


class Action(NamedTuple):
    title: str
    about: str
    run: Callable[["Bench"], None]
    keys: tuple[str, ...] = ()  # the first is the one that is shown
    applies: Callable[[Desk], bool] = lambda _: True


def _live(desk: Desk) -> bool:
    return desk.target.live


def _simulated(desk: Desk) -> bool:
    return desk.kind == "SIMULATED"


def _has_update(desk: Desk) -> bool:
    return desk.target.live and "update" in desk.profile.steps


def _tool(module: str, function: str) -> Callable[["Bench"], None]:
    """A tool's module is imported when it is chosen, which keeps opening quick."""
    return lambda bench: getattr(import_module(f"keypad_tui.tui.tools.{module}"), function)(bench)


def _show_palette(bench: "Bench") -> None:
    items = [
        Item((action.title, key_name(action)), partial(action.run, bench), action.about)
        for action in available(bench.desk)
        if action.run is not _show_palette
    ]
    bench.shell.show(Picker("Commands", matching(items)))


def _show_help(bench: "Bench") -> None:
    keyed = [(key_name(each), each.title) for each in available(bench.desk) if each.keys]
    show_help(bench, keyed)


ACTIONS = (
    Action(
        "Review and apply",
        "Shows the plan for the staged edits, and then asks.",
        lambda bench: bench.shell.show(ReviewScreen(bench)),
        ("a",),
    ),
    Action("Find a code", "By number, name or meaning.", edit_flow.find_code, ("/",)),
    Action("Guided set-up", "Easy Start, or put this drive on the network.", choose_guide, ("g",)),
    Action("Undo an edit", "Takes back the last change to what is staged.", edit_flow.undo, ("u",)),
    Action("Redo an edit", "Stages again what undo took back.", edit_flow.redo, ("U", "ctrl+r")),
    Action(
        "Unstage this code",
        "Drops the staged value of the selected code.",
        edit_flow.unstage,
        ("delete",),
    ),
    Action("Discard all staged edits", "Undo brings them back.", edit_flow.discard),
    Action(
        "Compare",
        "With the defaults, a project or another drive. Rows can be staged.",
        choose_other,
        ("c",),
    ),
    Action(
        "Doctor",
        "Finds why it will not talk or will not run, and offers the mend.",
        _tool("doctor_screen", "show_doctor"),
        ("d",),
    ),
    Action(
        "Changed codes only",
        "Switches the view of what differs from its default.",
        edit_flow.toggle_changed_only,
        ("v",),
    ),
    Action(
        "Trend",
        "Plots values over time, and exports them as CSV.",
        lambda bench: bench.shell.show(TrendScreen(bench)),
        ("t",),
        _live,
    ),
    Action(
        "Arm or disarm the run keys",
        "FWD, REV and STOP work only while armed.",
        motor_flow.toggle_arming,
        ("k",),
        _live,
    ),
    Action(
        "Drive and link",
        "Model, size, firmware, cards, and the link's counters.",
        drive_flow.show_info,
        ("i",),
        _live,
    ),
    Action(
        "Name the card",
        "Says which option card is fitted, where the drive does not tell.",
        drive_flow.name_card,
        (),
        _live,
    ),
    Action(
        "Open it again",
        "Identifies the drive afresh, as is needed once another has taken its place.",
        drive_flow.open_again,
        (),
        _live,
    ),
    Action(
        "Trips",
        "TRP mode: trips and warnings since connecting.",
        lambda bench: bench.panel.switch(Mode.TRP),
        (),
        _live,
    ),
    Action(
        "Reset a trip", "Asks first, since the motor may start.", motor_flow.ask_reset, (), _live
    ),
    Action(
        "Your own list",
        "U&M mode: the codes that you added with MULTI.",
        lambda bench: bench.panel.switch(Mode.USER),
    ),
    Action(
        "Back up to a project",
        "Reads the whole drive into a new file.",
        file_flow.backup,
        ("b",),
        _live,
    ),
    Action(
        "Write from a project",
        "Restores a backup, or applies a project, after a review.",
        file_flow.restore,
        (),
        _live,
    ),
    Action(
        "Apply to a drive",
        "Connects to a drive, and shows what it takes to make it match this project.",
        file_flow.apply_to_drive,
        ("w",),
        lambda desk: not desk.target.live,
    ),
    Action(
        "Save on the drive",
        "Stores what the drive holds now, so that it lasts a power cycle.",
        lambda bench: review_step(bench, "Save", PlanOptions(force_save=True)),
        (),
        _live,
    ),
    Action(
        "Comm Update",
        "Hands the card its settings, after a review.",
        lambda bench: review_step(bench, "Comm Update", PlanOptions(force_update=True)),
        (),
        _has_update,
    ),
    Action(
        "Finish the last apply",
        "Plans the rest of an apply that stopped half way, and then asks.",
        review_finish,
        (),
        lambda desk: bool(desk.pending.unfinished),
    ),
    Action(
        "Undo the last apply",
        "Plans the way back from the journal, and then asks.",
        review_undo,
        (),
        _live,
    ),
    Action(
        "Journal",
        "The log of what was written, when and by whom. Any apply can be undone.",
        _tool("journal_screen", "show_own_journal"),
    ),
    Action(
        "Report",
        "Writes it up as HTML, Markdown or CSV, to print or hand over.",
        _tool("report_flow", "ask_report"),
    ),
    Action(
        "Profiles",
        "Browse the parameter tables, and export or import one as CSV.",
        _tool("profiles_screen", "show_own_profile"),
    ),
    Action(
        "Verify the profile",
        "Reads the whole drive, and lists where it and its profile differ.",
        _tool("profiles_screen", "verify_drive"),
        (),
        _live,
    ),
    Action(
        "Simulate a trip", "Trips the simulated drive.", drive_flow.simulate_trip, (), _simulated
    ),
    Action(
        "Simulate a power cycle",
        "Values that were not saved are lost.",
        drive_flow.simulate_power_cycle,
        (),
        _simulated,
    ),
    Action("Close", "Lets go of this target, and shows the start screen.", close_target),
    Action("All commands", "This list.", _show_palette, (":", "ctrl+p")),
    Action("Help", "All about the selected code, the keys and the marks.", _show_help, ("?", "f1")),
    Action(
        "Quit", "Asks first if edits are staged.", lambda bench: bench.shell.ask_to_quit(), ("q",)
    ),
)
# As many of these as fit stand at the foot of the keypad screen.
_HINTS = {
    "/": "Find",
    "a": "Apply",
    ":": "Commands",
    "?": "Help",
    "q": "Quit",
    "g": "Guide",
    "w": "To a drive",
    "d": "Doctor",
    "u": "Undo",
    "c": "Compare",
    "t": "Trend",
    "k": "Arm",
    "b": "Backup",
}


def key_name(action: Action) -> str:
    key = action.keys[0] if action.keys else ""
    return key.capitalize() if len(key) > 1 else key


def available(desk: Desk) -> list[Action]:
    return [action for action in ACTIONS if action.applies(desk)]


def hints(desk: Desk) -> Hints:
    keys = {key for action in available(desk) for key in action.keys}
    labels = _HINTS if desk.target.live else _HINTS | {"a": "Save"}
    return [(key, label) for key, label in labels.items() if key in keys]


def run_key(bench: "Bench", key: str) -> None:
    if (action := next((each for each in ACTIONS if key in each.keys), None)) is None:
        return
    if action.run is not _show_help:  # help repeats a notice that did not fit
        bench.panel.notice = None
    if action.applies(bench.desk):
        action.run(bench)
    elif not bench.desk.target.live:
        bench.panel.tell(f"{action.title}: that needs a drive, and this is a project.")
