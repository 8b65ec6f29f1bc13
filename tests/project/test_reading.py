import subprocess
import sys
import tomllib
from decimal import Decimal
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from keypad_tui.model.errors import BadInput
from keypad_tui.project.files import decode
from keypad_tui.project.reading import load_project, parse_project
from keypad_tui.project.rendering import quoted
from keypad_tui.project.statements import Statement, scan

HEAD = 'format = 1\n[drive]\nmodel = "is7"\ncard = "rapienet"\n'
PARAMETERS = f"{HEAD}[parameters]\n"  # the next line is line 6
PUMP = Path("pump.toml")


def errors(keypad, text):
    PUMP.write_text(text, encoding="utf-8")
    run = keypad("check", PUMP, "--json")
    assert run.code == 2
    return [(p["line"], p["message"]) for p in run.json["problems"] if p["level"] == "error"]


@pytest.mark.parametrize(
    ("entry", "code", "word"),
    [
        ("drv-3 = 7.5", "DRV-03", 75),
        ('"DRV 03" = "7.5 s"', "DRV-03", 75),
        ('DRV 03 = "7,5"', "DRV-03", 75),
        ("DRV.03 = 7.50", "DRV-03", 75),
        ("Acc Time = 7.5", "DRV-03", 75),
        ("\ufeff\u00a0DRV-03\u00a0=\u00a07.5\u00a0# pasted\n\x1a", "DRV-03", 75),
        ('COM-31 = "0h000A"', "COM-31", 10),
        ("DRV-06 = 'fieldbus'", "DRV-06", 4),
        ("[parameters]\nDRV-06 = 4", "DRV-06", 4),
    ],
)
def test_typed_forms_give_the_clean_value(keypad, entry, code, word):
    PUMP.write_text(PARAMETERS + entry, encoding="utf-8")
    assert keypad("get", PUMP, code, "--json").json[code]["raw"] == word


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (PARAMETERS + "DRV-03 = 1\nDRV-03 = 2", 7, "DRV-03 is given twice: on line 6"),
        (PARAMETERS + "DRV-03 = 1\ndrv.3 = 2", 7, "DRV-03 is given twice"),
        (PARAMETERS + "DRV-03 = 1\n[raw]\nDRV-03 = 10", 8, "on line 6"),
        (PARAMETERS + 'ip = "192.168.1.5"\nCOM-13 = 6', 7, "COM-13 is given twice"),
        (HEAD + "[paramters]\nDRV-03 = 1", 5, 'Did you mean "parameters"?'),
        (HEAD + "[parameters\nDRV-03 = 1", 5, "not a table's header"),
        (HEAD + "DRV-03 = 1", 5, "Move it under [parameters]"),
        (PARAMETERS + 'extends = "a.toml"', 6, "above the first table"),
        (PARAMETERS + "DRV-03 = 7,5", 6, "Write 7.5."),
        (PARAMETERS + "DRV-03 = 1,500", 6, "Write 1.500 or 1500."),
        (PARAMETERS + "DRV-06 = Field Bus # PLC", 6, 'needs quotes: "Field Bus"'),
        (PARAMETERS + "ip = 192.168.1.5", 6, 'needs quotes: "192.168.1.5"'),
        (PARAMETERS + "DRV-06 = “Keypad”", 6, "curly quotes"),
        (PARAMETERS + 'DRV-06 = "Keypad', 6, "closing quote"),
        (PARAMETERS + "DRV-03 =", 6, "value is missing"),
        (PARAMETERS + "DRV-03: 5", 6, "KEY = VALUE"),
        (PARAMETERS + "DRV-03 = 5 ; slow", 6, "# before a comment"),
        (PARAMETERS + "DRV-03 = {}", 6, "one number"),
        (PARAMETERS + "DRV-03 = 1e99999999999999999999", 6, "not a plain number"),
        (PARAMETERS + "=======", 6, "merge conflict"),
        (HEAD + r'link = "\\.\COM14"', 5, r"Write '\\.\COM14'"),
        (HEAD + r'name = "C:\temp\new"', 5, r"Write 'C:\temp\new'"),
        (HEAD + r'extends = "site\base.toml"', 5, "single quotes"),
        (HEAD.replace("= 1", '= "2"'), 1, "format 2"),
        ("# nothing yet\n", 1, "no entries"),
        ("future = <1>\nformat = 3\n[unheard]", 2, "format 3"),
        (HEAD.replace('"is7"', "is7"), 3, 'needs quotes: "is7"'),
        (HEAD + 'name = """a\nDRV-03 = 1\n"""\n[parameters]\nDRV-03 = -1', 9, "out of range"),
    ],
)
def test_a_mistake_is_told_once_with_its_line_and_cause(keypad, text, line, cause):
    [(found_line, message)] = errors(keypad, text)
    assert found_line == line
    assert cause in message


def test_check_gives_every_problem_at_once(keypad):
    entries = ["DRV-03 = 7,5", "DRV-04 = 9999", "Nonsense = 1", "DRV-06 = Keypad", "[raws]"]
    found = errors(keypad, PARAMETERS + "\n".join(entries))
    assert [line for line, _ in found] == [6, 7, 8, 9, 10]


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("#" * 2_000_000, "2 MB"),
        ("a = " + "[" * 100_000, "8 levels"),
        ("a = " + "{a = " * 100_000, "8 levels"),
        ("a." * 50 + "a = 1", "8 levels"),
        ("DRV-03 = " + "9" * 100_000, "200 characters"),
        ("[raw]\n" * 6000, "5000 entries"),
        (
            "".join(f'"DRV{" " * n}01..99" = 0\n' for n in range(60)),
            "More than 100 codes are given twice",
        ),
        ("?\n" * 100_000, "100 problems"),
    ],
    ids=range(8),
)
def test_input_beyond_the_limits_is_refused(keypad, body, cause):
    PUMP.write_text(PARAMETERS + body)
    run = keypad("check", PUMP)
    assert run.code == 2
    assert cause in run.text


PIECES = [
    *"[]{}=,.#\"'\\\n\r\0 -",
    *("[drive]", "[raw]", "[backup]", "parameters", "format", "model", "card", "absent", "ip"),
    *(
        "DRV-03",
        "..",
        "99",
        "0h",
        "0x1",
        "1e9",
        "nan",
        "true",
        '"""',
        "2026-01-01",
        "²",
        "é",
        " = ",
    ),
]


@settings(max_examples=400)
@given(
    st.binary()
    | st.tuples(
        st.sampled_from(["", HEAD, PARAMETERS]), st.lists(st.sampled_from(PIECES)).map("".join)
    ).map(lambda parts: "".join(parts).encode())
)
def test_any_bytes_give_a_project_or_an_error_that_names_the_file(stored):
    try:
        problems = parse_project(decode(PUMP, stored)).check()
    except BadInput as error:
        assert "pump.toml" in str(error)
    else:
        assert all(problem.file == "pump.toml" and problem.line for problem in problems)


def leaves(table, path=()):
    for key, value in table.items():
        if isinstance(value, dict):
            yield from leaves(value, (*path, key))
        else:
            yield (*path, key), value


KEYS = st.sampled_from(["a", "b.c", '"d.e"', "'f = #'", 'g . "h"', r'"\u0069"', "1.2"])
STRINGS = ['"#"', r'"\""', "'\\'", '"""\n[x]\n""""', "'''a\n'b' = 1'''", '""', '"}, ="']
PLAIN = st.sampled_from([*STRINGS, "1_0", "0x0A", "-1.50", "true", "2026-01-02 03:04:05"])


def inline(members):
    return "{" + ", ".join(f"{key} = {value}" for key, value in members.items()) + "}"


VALUES = (
    PLAIN
    | st.lists(PLAIN, max_size=3).map(lambda values: "[" + ", # ]\n".join(values) + "]")
    | st.dictionaries(KEYS, PLAIN, min_size=1, max_size=3).map(inline)
)


@given(st.dictionaries(KEYS, st.dictionaries(KEYS, VALUES, max_size=3), max_size=3))
def test_valid_toml_reads_as_the_standard_library_reads_it(tables):
    text = "".join(
        f"[ {name} ] # t\n" + "".join(f"{key}={value} # 'c\n" for key, value in pairs.items())
        for name, pairs in tables.items()
    )
    statements = list(scan(text))
    assert all(isinstance(each, Statement) for each in statements)
    found = {s.path: s.value for each in statements for s in (each, *each.members)}
    expected = dict(leaves(tomllib.loads(text, parse_float=Decimal)))
    assert {path: value for path, value in found.items() if value is not None} == expected


@given(st.lists(st.sampled_from([*PIECES, *"\t\x1b\x7f\x85\u2028펌🙂", "C:", "t"])).map("".join))
def test_any_name_stays_a_name(name):
    text = f"{HEAD}name = {quoted(name)}\n"
    assert tomllib.loads(text)["drive"]["name"] == name
    project = parse_project(decode(PUMP, text.encode()))
    assert (project.name, project.edits, project.problems) == (name, [], [])


def test_control_characters_do_not_reach_the_terminal(keypad):
    PUMP.write_text(PARAMETERS + '"\\u001b]0;[bold]x\\u0007" = 1')
    text = keypad("check", PUMP).text
    assert r"\x1b]0;[bold]x\x07" in text
    assert "\x1b" not in text


@pytest.mark.parametrize("port", ["COM14", "com14", r"\\.\COM14", r"rtu://\\.\COM14?id=2"])
def test_a_windows_port_survives_a_save(keypad, port):
    assert keypad("new", PUMP, "--link", port).code == 0
    assert keypad("set", PUMP, "DRV-03=5", "--yes").code == 0
    assert load_project(PUMP).link == port


def test_check_loads_no_screen_and_no_bus_library(keypad):
    PUMP.write_text(PARAMETERS + "DRV-03 = 5")
    command = [sys.executable, "-X", "importtime", "-m", "keypad_tui", "check", PUMP]
    run = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}
    assert "tomllib" in loaded
    heavy = {"tomlkit", "textual", "rich", "pymodbus", "serial", "can", "canopen", "pycomm3"}
    assert not loaded & heavy


def test_hidden_zeros_in_a_backup_are_one_note(tmp_path):
    text = """format = 1
[drive]
model = "is7"
card = "none"
{}
[parameters]
PRT-12 = "None"
PRT-10 = 9.0
[raw]
PRT-13 = 0
BAS-47 = 0
"""
    path = tmp_path / "drive.toml"
    path.write_text(text.format(""))
    assert {p.code for p in load_project(path).check()} == {"PRT-10", "PRT-13", "BAS-47"}
    path.write_text(text.format("[backup]"))
    note, warning = load_project(path).check()
    assert "read as 0: PRT-13, BAS-47" in note.message
    assert warning.code == "PRT-10"
