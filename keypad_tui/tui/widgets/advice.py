"""The screen's words for a job's advice. They name what can be done here, and no flag."""

from keypad_tui.model.advice import Advice, worded

_CARD = 'the command "Name the card" (press :)'
_FINISH = 'the command "Finish the last apply"'
_JOURNAL = 'the command "Journal"'
_SCAN = "Scan on the start screen"

SCREEN_WORDS = {
    Advice.NAME_CARD: f"with {_CARD}",
    Advice.CONFIRM_CARD: f"say so with {_CARD}",
    Advice.CONFIRM_SI_P1: f"say so with {_CARD}",
    Advice.CONSENT: "Open it again, and confirm it",
    Advice.SKIP_SAVE: "press s",
    Advice.OPEN_WRITABLE: "Open it again, not read-only,",
    Advice.WRITE_RAW: "in the [raw] table of a project",
    Advice.WRITE_UNNAMED: "use the [raw] table",
    Advice.REPLACE_FILE: "Choose another name",
    Advice.NAME_ENCODING: "such as {encoding}",
    Advice.NAME_LEDS: "say here what its LEDs show",
    Advice.LIST_CODES: "On the keypad, press / to find a code",
    Advice.LIST_PORTS: "the start screen lists",
    Advice.SCAN: _SCAN,
    Advice.RUN_SCAN: _SCAN,
    Advice.REPORT: "a report",
    Advice.NEW_PROJECT: "New project on the start screen",
    Advice.NEW_OR_BACKUP: "New project on the start screen, or back up a drive",
    Advice.PROJECT_FROM_LIST: "restore it to a drive, and back that up",
    Advice.EXPORT_PROFILE: "an exported table",
    Advice.READ_VALUES: "at {link}",
    Advice.SAVE: 'the command "Save on the drive"',
    Advice.FINISH: _FINISH,
    Advice.UNDO: 'the command "Undo the last apply"',
    Advice.JOURNAL: _JOURNAL,
    Advice.CHOOSE_ENTRY: f"choose {{id}} in {_JOURNAL}, and press u",
    Advice.FINISH_ENTRY: _FINISH,
    Advice.UNDO_ENTRY: f"{_JOURNAL}, then u",
    Advice.SETTLE_ENTRY: f"{_JOURNAL}, then s",
}


def for_screen(text: str) -> str:
    return worded(text, SCREEN_WORDS)
