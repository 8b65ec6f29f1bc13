import tomllib
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import keypad_tui
from keypad_tui.jobs.backup import back_up
from keypad_tui.jobs.target.connection import connect
from keypad_tui.project.reading import load_project

DRIVE = '[drive]\nmodel = "is7"\ncard = "rapienet"\n'
HEAD = f"format = 1\n{DRIVE}"
PUMP = Path("pump.toml")


def edited(keypad, text, *arguments):
    PUMP.write_text(text)
    run = keypad("set", PUMP, *arguments, "--yes")
    assert run.code == 0, run.text
    return PUMP.read_text()


@pytest.mark.parametrize(
    ("body", "arguments", "expected"),
    [
        pytest.param(
            "[parameters]\n# why\n  drv-4=1 # slow\n\n\"Acc Time\" = '7,5'      # mine\n# end",
            ["DRV-03=12", "DRV-04=2"],
            '[parameters]\n# why\n  drv-4=2.0 # slow\n\n"Acc Time" = 12.0       # mine\n# end',
            id="spelling, order and comments stay",
        ),
        pytest.param(
            "[parameters]\nCOM-31 = 0x000A  # Para Status-1: Output Freq x",
            ["COM-31=0x000E"],
            "[parameters]\nCOM-31 = 0x000E  # Para Status-1: Output Freq x",
            id="a comment that only resembles ours stays",
        ),
        pytest.param(
            "[parameters]\nDRV-01 = 1\nBAS-11 = 4\n\n# spare words\n[raw]\n",
            ["DRV-03=5"],
            "[parameters]\nDRV-01 = 1\nDRV-03 = 5.0                  # Acc Time, s\nBAS-11 = 4\n"
            "\n# spare words\n[raw]\n",
            id="a new code joins its group",
        ),
        pytest.param(
            "[parameters]\nDRV.03 = 1\nDRV.04 = 2\n",
            ["DRV-04=3"],
            "[parameters]\nDRV.03 = 1\nDRV.04 = 3.0\n",
            id="dotted keys",
        ),
        pytest.param(
            "[parameters]\nDRV = {03 = 1, 04 = 2} # ramps\n",
            ["DRV-04=3"],
            "[parameters]\nDRV = { 03 = 1, 04 = 3.0 } # ramps\n",
            id="an inline table",
        ),
        pytest.param(
            '[raw]\n"DRV-90..99" = 0  # spare\n',
            ["--raw", "DRV-97=7"],
            '[raw]\n# spare\n"DRV-90..96" = 0\nDRV-97 = 7\n"DRV-98..99" = 0\n',
            id="a span splits around the edit",
        ),
        pytest.param(
            '[parameters]\nip = "192.168.1.5" # from IT\nCOM-13 = 5\n',
            ["COM-13=9"],
            '[parameters]\nip = "192.168.1.9" # from IT\nCOM-13 = 9\n',
            id="an address and its byte stay in step",
        ),
        pytest.param(
            "[parameters]\nDRV-03 = 1 # ask Kim\nDRV-04 = 2",
            ["--raw", "DRV-03=7000"],
            "[parameters]\nDRV-04 = 2\n\n[raw]\nDRV-03 = 7000                 # ask Kim\n",
            id="a comment moves with its entry",
        ),
    ],
)
def test_an_edit_changes_only_its_entry(keypad, body, arguments, expected):
    assert edited(keypad, HEAD + body, *arguments) == HEAD + expected


def test_our_own_comment_follows_the_value(keypad):
    first = edited(keypad, HEAD, "COM-31=DRV-03")
    assert "Acc Time" in first
    assert edited(keypad, first, "COM-31=DRV-04") == first.replace("0x1103", "0x1104").replace(
        "DRV-03 Acc Time", "DRV-04 Dec Time"
    )


def test_a_new_scale_rewrites_named_values_and_leaves_raw_ones(keypad):
    text = edited(keypad, f"{HEAD}[parameters]\nDRV-03 = 5.0\n[raw]\nDRV-04 = 9000", "BAS-09=0")
    data = tomllib.loads(text)
    assert (data["parameters"]["DRV-03"], data["raw"]) == (0.5, {"DRV-04": 9000})


LAYOUTS = [
    HEAD,
    HEAD + "[parameters] # keep 1",
    HEAD + '[raw]\nDRV-03 = 1 # keep 1\nip = "10.0.0.1" # keep 2\n[parameters]\nDRV-04 = 2',
    HEAD + '[parameters]\n"DRV-03..04" = 5 # keep 1\nip = "10.0.0.1"\nCOM-13 = 1 # keep 2',
    HEAD + '[parameters]\nDRV = { 03 = 1, 04 = 2 } # keep 1\n[raw]\n"COM-10..13" = 1 # keep 2',
    HEAD + "[parameters.DRV]\n03 = 1 # keep 1\n[raw.COM]\n13 = 4 # keep 2\n[raw.DRV]\n04 = 2",
    HEAD + "[parameters]\nDRV.03 = 1 # keep 1\nCOM.13 = 3\nDRV.04 = 2 # keep 2\n[raw]",
    'format = 1\nparameters = { DRV = { 03 = 1 }, ip = "10.0.0.1" } # keep 1\nraw = {}\n' + DRIVE,
    'format = 1\nraw = { "DRV-03..04" = 9 } # keep 1\nparameters.DRV-11 = 1 # keep 2\n' + DRIVE,
    'format = 1\nraw.DRV-03 = 9 # keep 1\nparameters.ip = "10.0.0.1" # keep 2\n' + DRIVE,
]
EDITS = st.dictionaries(
    st.sampled_from(["DRV-03", "DRV-04", "DRV-11", "COM-10", "COM-11", "COM-12", "COM-13"]),
    st.integers(2, 9),
    min_size=1,
)


@pytest.mark.parametrize("layout", LAYOUTS, ids=range(len(LAYOUTS)))
@settings(max_examples=15)
@given(rounds=st.lists(st.tuples(EDITS, st.booleans()), min_size=1, max_size=4))
def test_any_layout_takes_any_edits_and_stays_toml(keypad, layout, rounds):
    PUMP.write_text(layout)
    expected = load_project(PUMP).wanted().words
    for values, raw in rounds:
        with keypad_tui.open(PUMP) as project:
            plan = keypad_tui.plan(project, values, raw=raw)
            if plan.blocked:
                continue
            assert keypad_tui.apply(project, plan).ok
        expected |= plan.words
        text = PUMP.read_text()
        assert tomllib.loads(text)["format"] == 1
        assert load_project(PUMP).wanted().words == expected
        assert [text.count(f"# keep {n}") for n in "12"] == [
            layout.count(f"# keep {n}") for n in "12"
        ]


def test_every_word_of_a_backup_can_be_edited(keypad):
    with connect("sim://is7") as drive:
        words = back_up(drive, PUMP).words
    changed = {code: word ^ 1 for code, word in words.items()}
    with keypad_tui.open(PUMP) as project:
        assert keypad_tui.apply(project, keypad_tui.plan(project, changed, raw=True)).ok
    assert len(tomllib.loads(PUMP.read_text())["raw"]) == len(words)
    assert load_project(PUMP).wanted().words == changed
