import csv
import shutil
from pathlib import Path

import pytest

from keypad_tui.model.profile.catalogue import models, user_overlay_path
from keypad_tui.model.profile.loading import load_profile

SAMPLES = Path(__file__).parents[2] / "released" / "samples"


@pytest.fixture
def overlay():
    path = user_overlay_path("is7")
    path.parent.mkdir(parents=True)
    return path


@pytest.fixture
def take(keypad):
    def run(text, *flags, encoding="utf-8"):
        Path("in.csv").write_bytes(text.encode(encoding))
        return keypad("profile", "import", "in.csv", *flags)

    return run


def parameter(code):
    return load_profile("is7").parameters.get(code)


@pytest.mark.parametrize("model", models())
def test_export_then_import_changes_nothing(keypad, model):
    assert keypad("profile", "export", "t.csv", "--model", model).code == 0
    result = keypad("profile", "import", "t.csv", "--json").json
    assert (result["model"], result["changes"], result["changed"]) == (model, [], False)
    assert result["rows"] == len(load_profile(model).parameters)
    assert not user_overlay_path(model).exists()


def test_an_imported_table_wins_and_comes_out_again(keypad):
    table = SAMPLES / "table.csv"
    assert keypad("profile", "import", table).code == 0
    assert keypad("set", "sim://is7", "DRV-03=301", "--yes").code == 2
    assert keypad("get", "sim://is7", "Panel Fan", "--json").json["DRV-97"]["value"] == "Off"
    keypad("profile", "export", "t.csv")
    exported = Path("t.csv").read_text("utf-8-sig").splitlines()
    assert set(table.read_text("utf-8").replace("(none)", "").splitlines()) <= set(exported)
    assert keypad("profile", "import", "t.csv", "--json").json["changed"] is False


def test_the_first_releases_overlay_opens_and_keeps_its_comments(take, overlay):
    shutil.copy(SAMPLES / "overlay.toml", overlay)
    assert take("code,max\nDRV-04,100\n").code == 0
    assert (parameter("DRV-03").maximum, parameter("DRV-04").maximum) == (3000, 1000)
    assert (parameter("DRV-02"), parameter("BAS-98").minimum) == (None, -100)
    assert overlay.read_text().startswith("# An overlay as release")


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("code;name;max\r\nDRV-03;Rampe °;1200,5\r\n;;\r\n", "utf-8-sig"),
        ("sep=;\nCode ; Name ; MAX\ndrv-3 ; Rampe ° ; 1.200,5\n", "utf-8"),
        ("Our drives\t\t\n\nmax\tcode\tname\n1,200.50\tDRV-03\tRampe\u00a0°\n", "utf-16"),
        ('"code","name","max",\r"DRV-03","Rampe °","1.2005E+03",\r', "utf-8"),
    ],
)
def test_a_table_is_read_as_spreadsheets_save_it(take, text, encoding):
    assert take(text, encoding=encoding).code == 0
    assert (parameter("DRV-03").name, parameter("DRV-03").maximum) == ("Rampe °", 12005)


def test_a_guessed_code_page_is_named_and_can_be_overruled(take):
    assert "read as cp949" in take("code,name\nDRV-03,가속 시간\n", encoding="cp949").text
    assert parameter("DRV-03").name == "가속 시간"
    run = take("code,name\nDRV-03,Разгон\n", "--encoding", "cp1251", encoding="cp1251")
    assert (parameter("DRV-03").name, "read as" in run.text) == ("Разгон", False)


@pytest.mark.parametrize("text", ["=1+1", "+A1", "@SUM(A1)", "-2+3", "a;=1+1", "'=1"])
def test_text_that_looks_like_a_formula_stays_text(keypad, take, text):
    typed = text.replace("'", "''")
    assert take(f"code,help\nDRV-03,{typed}\n").code == 0
    assert parameter("DRV-03").help == text
    keypad("profile", "export", "t.csv")
    with Path("t.csv").open(encoding="utf-8-sig", newline="") as file:
        cell = next(row["help"] for row in csv.DictReader(file) if row["code"] == "DRV-03")
    assert not any(part.startswith(tuple("=+-@")) for part in cell.split(";"))
    assert keypad("profile", "import", "t.csv", "--json").json["changes"] == []


@pytest.mark.parametrize(
    ("column", "row", "words"),
    [
        ("max", "DRV-03,fast", "not a number"),
        ("max", 'DRV-03,"1,500"', "1.5 or 1500"),
        ("max", "DRV-03,12,5", "more cells"),
        ("max", "DRV-03,1.25", "decimals"),
        ("max", "DRV-03,10", "outside the range"),
        ("max", "DRV-03,99999", "does not fit"),
        ("max", "DRV-97,5", "needs a name"),
        ("max", "DVR-03,5", "not a code"),
        ("max", "BAS-09,(none)", "cannot be"),
        ("max", "COM-12,5", "depends on the card"),
        ("name", "DRV-04,Twice", "line 2 too"),
        ("name", "DRV-20,(none)", "depends on DRV-20"),
        ("name", "COM-02,(none)", "depends on COM-02"),
        ("name", 'DRV-03,"Open', "never closed"),
        ("access", "COM-94,setting", "makes the drive act"),
        ("access", "0h0006,setting", "makes the drive act"),
        ("address", "DRV-03,0x0006", "follows from its code"),
        ("default", "IN-87,1001", "0b1001"),
        ("default", "COM-31,311", "0x0311 or 0x0137"),
        ("default", "DRV-14,4", "2.2 kW"),
        ("name", "0h0301,(none)", "needs 0h0301"),
        ("choices", "DRV-06,Keypad", "0=No"),
        ("evidence", "DRV-03,sure", "manual, partial"),
    ],
)
def test_one_bad_row_names_its_line_and_nothing_is_replaced(take, overlay, column, row, words):
    overlay.write_text(before := '[DRV-01]\nname = "Mine"\n')
    good = {"name": "Fine", "max": "100"}.get(column, "")
    run = take(f"code,{column}\nDRV-04,{good}\n{row}\n")
    assert (run.code, "line 3" in run.text, words in run.text) == (2, True, True), run.text
    assert overlay.read_text() == before


def test_every_bad_row_is_reported_at_once(take):
    run = take("code,max\nDRV-03,1\nDRV-04,2\nDRV-01,x\n", "--json")
    assert [problem["line"] for problem in run.json["problems"]] == [2, 3, 4]


def test_new_decimals_keep_the_limits_that_the_row_gives(take):
    assert take("code,name,decimals\nDRV-97,Mine,0\n").code == 0
    assert take("code,decimals,max\nDRV-97,2,500\n").code == 0
    assert parameter("DRV-97").maximum == 50000


def test_a_dry_run_keeps_nothing(take, overlay):
    assert len(take("code,name\nDRV-03,Mine\n", "--dry-run", "--json").json["changes"]) == 1
    assert not overlay.exists()


def test_a_table_is_not_imported_into_another_model(take):
    assert take("code,name,model\nC1-01,Mine,f7\n", "--model", "g5").code == 2


@pytest.mark.parametrize("broken", [b"[DRV-03", b"\xff\xfe\x00", b'[COM-12]\nname = "x"\n'])
def test_a_bad_overlay_locks_nobody_out(keypad, take, overlay, broken):
    overlay.write_bytes(broken)
    assert "profile reset" in keypad("profile", "list").text
    assert keypad("profile", "show", "DRV-03").code == 0
    assert keypad("profile", "export", "t.csv", "--shipped").code == 0
    kept = keypad("profile", "reset", "--json").json["earlier_overlay"]
    assert keypad("info", "sim://is7?card=canopen").code == 0
    overlay.write_bytes(broken)
    also_kept = take("code,name\nDRV-03,Mine\n", "--json").json["earlier_overlay"]
    assert parameter("DRV-03").name == "Mine"
    assert (Path(kept).read_bytes(), Path(also_kept).read_bytes()) == (broken, broken)
    assert kept != also_kept


def test_full_width_words_and_joiners_are_understood(take):
    assert take("code,help,evidence\nDRV-03,می\u200cشود,ｐａｒｔｉａｌ\n").code == 0
    assert (parameter("DRV-03").help, parameter("DRV-03").evidence) == ("می\u200cشود", "partial")


def test_a_change_at_the_end_of_a_long_cell_is_shown(take):
    run = take(f'code,help\nDRV-03,"{parameter("DRV-03").help} Ask Ops."\n', "--dry-run")
    assert "Ask Ops." in run.stdout


def test_an_export_to_a_workbook_is_refused_by_name(keypad):
    run = keypad("profile", "export", "t.xlsx")
    assert (run.code, "CSV" in run.text, Path("t.xlsx").exists()) == (2, True, False)


def test_bits_and_hex_are_read_as_on_the_command_line(take):
    assert take("code,default\nPRT-50,0010\nCOM-31,0311\n").code == 0
    assert (parameter("PRT-50").default, parameter("COM-31").default) == (0b0010, 0x0311)
