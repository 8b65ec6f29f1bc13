"""What a job advises must be possible on the screen, which has no flags and no command line."""

import ast
import re
import tomllib
from pathlib import Path

import keypad_tui
from keypad_tui.cli.main import keypad as root_command
from keypad_tui.model.advice import Advice, Message, joined, lines_in
from keypad_tui.model.errors import BadInput
from keypad_tui.model.problems import Invalid, Level, Problem
from keypad_tui.model.profile.catalogue import PROFILES
from keypad_tui.sim.drive import Reason, Refusal
from keypad_tui.tui.widgets.text import plain, plain_line, problem_text
from tests.support.user import prose

SOURCE = Path(keypad_tui.__file__).parent
COMMANDS = "|".join(root_command.list_commands(None))
NAMING = re.compile(rf"(?<![\w-])--[a-z]+|`keypad\b|\bkeypad ({COMMANDS})\b")
# Their words are for the command line alone.
NOT_ON_THE_SCREEN = ("cli/", "sim/", "jobs/report/", "model/advice.py")
FOR_A_COMMAND = {
    "jobs/cyclic/reading.py": ("Leave out --module",),
    "jobs/doctor/finding.py": ("keypad set", "keypad update", "--card"),  # a line to copy
    "jobs/doctor/leds.py": ("Name it with --card", "Leave out --led"),
    "jobs/profiles/browse.py": ("keypad profile import", "Give --model"),
    "jobs/profiles/exchange.py": ("and --model",),
    "jobs/profiles/reference.py": ("keypad profile show",),
    "jobs/scan/ranges.py": ("Leave out --ids",),
    "jobs/scan/search.py": ("give --all-settings",),
    "tui/screens/plant/run.py": ("See keypad log",),  # printed after the screen has ended
    "tui/screens/scan/form.py": ("On the command line", "--ids", "--all-settings"),
    "tui/app.py": ("--command-palette",),  # an id of Textual's
}


def strings_in(source):
    nodes = list(ast.walk(ast.parse(source)))
    docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
    constants = (n for n in nodes if isinstance(n, ast.Constant) and n not in docstrings)
    return [node.value for node in constants if isinstance(node.value, str)]


def test_no_text_that_can_reach_the_screen_spells_out_a_flag_or_a_command():
    found = []
    for path in SOURCE.rglob("*.py"):
        name, source = path.relative_to(SOURCE).as_posix(), path.read_text(encoding="utf-8")
        if NAMING.search(source) and not name.startswith(NOT_ON_THE_SCREEN):
            allowed = FOR_A_COMMAND.get(name, ())
            naming = filter(NAMING.search, strings_in(source))
            found += [(name, text) for text in naming if not any(a in text for a in allowed)]
    for path in PROFILES.rglob("*.toml"):
        if NAMING.search(text := path.read_text(encoding="utf-8")):
            found += [(path.name, hit[0]) for hit in NAMING.finditer(str(tomllib.loads(text)))]
    assert not found, "Give it as an Advice in a Message."


def test_each_advice_has_words_for_the_screen_in_errors_and_problems():
    details = dict.fromkeys(("card", "encoding", "choices", "file", "link", "id"), "x")
    for advice in Advice:
        message = "First. " + joined(" ", [Message(advice.of(**details)), "Last."])
        assert (
            NAMING.search(message) and message == f"First. {advice.value.format(**details)} Last."
        )
        problem = Problem(Level.ERROR, message, "DRV-03", 4, "pump.toml")
        errors = plain(str(BadInput(message))), plain_line(str(Invalid([problem])))
        for shown in (*errors, problem_text(problem), plain(lines_in("Cause.\n" + message)[1])):
            assert shown.plain.endswith("Last.") and not NAMING.search(shown.plain), advice


def test_a_name_that_looks_like_advice_is_shown_as_it_is():
    assert plain(Message("keypad undo {id}.toml: see ", Advice.JOURNAL)).plain == (
        'keypad undo {id}.toml: see the command "Journal"'
    )


def test_the_notice_and_the_result_of_a_half_written_drive_name_no_command(tui, served, keypad):
    drive, link = served("rtu+tcp", card="none", timeout=5)
    write = drive.write

    def refuse_the_second(*request):
        if drive.writes:
            raise Refusal(Reason.RANGE)
        return write(*request)

    drive.write = refuse_the_second
    run = keypad("set", link, "DRV-03=5", "DRV-04=6", "--yes")
    assert "finish it with keypad finish, or take it back with keypad undo." in run.text
    user = tui(link).wait_for('To finish it: the command "Finish the last apply"')
    assert not NAMING.search(prose(user.text))
    drive.writes.clear()
    user.press("escape").edit("DRV-03", "7").edit("DRV-04", "8").apply()
    user.wait_for('take it back with the command "Undo the last apply"')
    assert not NAMING.search(prose(user.text))
