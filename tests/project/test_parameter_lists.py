"""A colleague's spreadsheet of codes and values serves wherever a project is read."""

import datetime
import io
import subprocess
import sys
import zipfile
from pathlib import Path

import openpyxl
import pytest

from keypad_tui.model.profile.loading import load_profile

LIST = "code,name,value\nDRV-03,Hochlauf,7.5\nDRV-06,Quelle,Field Bus\n"


def csv_file(text, encoding="utf-8", name="list.csv"):
    Path(name).write_bytes(text.encode(encoding))
    return name


def workbook(*rows, layout=None, header=("code", "value")):
    book = openpyxl.Workbook()
    for row in (header, *rows):
        book.active.append(row)
    if layout:
        book.active["B2"].number_format = layout
    book.save("list.xlsx")
    return "list.xlsx"


def rewrite_sheet(name, old, new):
    with zipfile.ZipFile(io.BytesIO(Path(name).read_bytes())) as source:
        parts = {part: source.read(part) for part in source.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    assert old in parts[sheet]
    parts[sheet] = parts[sheet].replace(old, new)
    with zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED) as archive:
        for part, content in parts.items():
            archive.writestr(part, content)


def word(keypad, target, code):
    run = keypad("get", target, code, "--json")
    assert run.code == 0, run.text
    return run.json[code]["raw"]


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_a_list_is_checked_compared_and_applied(keypad, served, kind):
    rows = [("DRV-03", 7.5), ("DRV-06", "Field Bus")]
    name = csv_file(LIST) if kind == "csv" else workbook(*rows)
    drive, link = served("tcp")
    assert keypad("check", name).code == 0
    assert keypad("diff", name, link).code == 1
    assert keypad("apply", name, link, "--yes").code == 0
    assert (drive.ram["DRV-03"], drive.ram["DRV-06"]) == (75, 4)
    assert keypad("diff", name, link).code == 0


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (
            "sep=;\r\nPumpe 3;;\r\n;;\r\nCode;Bezeichnung;Wert\r\nDRV-03;Rampe ä;1200,5\r\n",
            "cp1252",
        ),
        ("코드\t명칭\t설정값\t단위\nDRV 그룹\ndrv-3\t가속 시간\t1,200.5\tsec\n", "cp949"),
        ('value,code\n"1.200,5",DRV-03\n', "utf-16"),
        ("No.,Parameter,Default,Setting,Unit\n1,DRV-03,20,1.2005E+03,[s]\n", "utf-8-sig"),
        ("Nr.;Parameter;Wert\nDRV-03;Hochlauf;1200,5\n", "utf-8"),
        ("No,Function,Value\n1,DRV-03,1200.5\n", "utf-8"),
        ("VFD-01,Pump house\n\ncode,value\nDRV-03,1200.5\n", "utf-8"),
        ("#,code,value\n#1,DRV-03,1200.5\n# a remark, with a comma\n", "utf-8"),
        ("Old,Parameter,Value\nDRV-04,DRV-03,1200.5\n", "utf-8"),
        ("name,value,see also\nAcc Time,1200.5,DRV-04\n", "utf-8"),
        ("code;name;value\nDRV-03;Rýchlosť;1200,5\n", "cp1250"),
        ("code,name,value\nDRV-03,加速時間、ソ表ポ,1200.5\n", "shift_jis"),
        ("code;name;value\rDRV-03;Français ç è;1200,5\r", "mac_roman"),
        ("Code;Wert;Einheit\nDRV-03;1200,5;Sek.\n", "utf-8"),
        ("name,value\nAcc Time,1200.5 s\n", "utf-8"),
        ("DRV-03;1200,5\n", "utf-8"),
        ("Numer|Nazwa|Wartość|Jedn.\nDRV-03|Czas|1200.5|s\n", "utf-8"),
    ],
)
def test_a_list_is_read_as_spreadsheets_save_it(keypad, text, encoding):
    name = csv_file(text, encoding)
    assert word(keypad, name, "DRV-03") == 12005


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("code,value\nDRV-03,7,5", "decimal comma"),
        ("code,value,comment\nDRV-03,7,5", "decimal comma"),
        ("code,value,comment\nDRV-03,7,5 s", "decimal comma"),
        ("code,value,unit\nDRV-03,5,min", "not its unit"),
        ("Title\nDRV-03,5,min", "not its unit"),
        ("code,value,unit\nDRV-03,5 s,ms", "ms"),
        ("code,value\nCOM-31,311", "0x0311 or 0x0137"),
        ("code,value\nCOM-31,311.0", "0x0311 or 0x0137"),
        ("code,value\nPRT-50,10", "0b10"),
        ("code,value\nPRT-50,10.0", "0b10"),
        ("code,value\nDRV-14,4.0", "3.7 kW"),
        ("code;value\nDRV-03;07. Mai", "Mai"),
        ("name,code,value\n# of poles,BAS-11,6", "starts with #"),
        ("code,value\nDRV-03,5.55", "set BAS-09 Time Scale too"),
        ("code,value\n,5", "no code"),
        ("code,value\n#REF!,5", "no parameter"),
        ("DRV-03,5\nAcc Time,6", "twice"),
        ("\nDRV-03,5\ncode,value\nDRV-04,5", "above the header"),
        ("\nDVR-03,5\ncode,value\nDRV-04,5", "above the header"),
        ("\nKeypad,DRV-06\nvalue,code\n5,DRV-04", "above the header"),
    ],
)
def test_a_doubtful_row_is_refused_with_its_line(keypad, text, words):
    run = keypad("check", csv_file(text))
    assert (run.code, "line 2" in run.text, words in run.text) == (2, True, True), run.text


def test_a_column_with_decimals_serves_for_choices_bits_and_addresses(keypad):
    name = csv_file("code;value\nDRV-06;4,00\nPRT-50;5,00\nCOM-31;0,00\nADV-10;TRUE\n")
    words = keypad("get", name, "DRV-06", "PRT-50", "COM-31", "ADV-10", "--json").json
    assert [each["raw"] for each in words.values()] == [4, 5, 0, 1]


@pytest.mark.parametrize("text", ["DRV-03,7,5", "code,default\nDRV-03,5", "DRV-03,Acc,20,5"])
def test_the_column_of_the_values_is_never_guessed(keypad, text):
    run = keypad("check", csv_file(text))
    assert (run.code, "which column" in run.text) == (2, True), run.text


@pytest.mark.parametrize("header", ["code,name,value", "No.,Parameter,Value"])
def test_an_empty_value_and_the_name_of_another_parameter_are_warned_of(keypad, header):
    run = keypad("check", csv_file(f"{header}\nDRV-03,Dec Time,5\nDRV-04,,\n"), "--json")
    assert [(p["level"], p["line"]) for p in run.json["problems"]] == [
        ("warning", 2),
        ("warning", 3),
    ]


@pytest.mark.parametrize(
    ("code", "cell", "layout", "expected"),
    [
        ("DRV-03", 0.1 + 0.2, None, 3),
        ("DRV-16", 0.025, "0.0%", 25),
        ("DRV-16", 2.5, '0.0"%"', 25),
        ("DRV-03", 7.5, '0.0" s"', 75),
        ("COM-31", 311, "0000", 0x0311),
        ("PRT-50", 10, "000", 0b010),
        ("IN-85", 1200, "0.00E+00", 1200),
    ],
)
def test_a_number_cell_means_what_the_spreadsheet_shows(keypad, code, cell, layout, expected):
    assert word(keypad, workbook((code, cell), layout=layout), code) == expected


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (("DRV-03", datetime.date(2026, 5, 7)), "into a date"),
        (("DRV-03", "=2+3"), "not been computed"),
        (("DRV-03", "#DIV/0!"), "#DIV/0!"),
        (("DRV-14", 11.0), '"11 kW"'),
        (("COM-31", 311), "leading zeros"),
        (("IN-87", 1001), "0b1001"),
    ],
)
def test_a_cell_that_the_spreadsheet_has_changed_is_refused(keypad, row, words):
    run = keypad("check", workbook(row))
    assert (run.code, "line 2" in run.text, words in run.text) == (2, True, True), run.text


def test_a_unit_that_only_the_cells_format_shows_is_checked(keypad):
    run = keypad("check", workbook(("DRV-03", 5), layout='0" min"'))
    assert (run.code, "not its unit" in run.text) == (2, True), run.text


def test_a_formula_gives_the_result_that_was_saved_with_it(keypad):
    name = workbook(("DRV-03", "=2+3"))
    rewrite_sheet(name, b"<f>2+3</f>", b"<f>2+3</f><v>5</v>")
    assert word(keypad, name, "DRV-03") == 50


def test_the_zero_that_a_program_stores_for_a_formula_is_not_its_result(keypad):
    rewrite_sheet(name := workbook(("DRV-03", "=2+3")), b"<f>2+3</f>", b"<f>2+3</f><v>0</v>")
    assert "not been computed" in keypad("check", name).text


def test_a_row_that_is_struck_through_is_not_applied(keypad):
    book = openpyxl.load_workbook(name := workbook(("DRV-03", 5)))
    book.active["A2"].font = openpyxl.styles.Font(strike=True)
    book.save(name)
    run = keypad("apply", name, "sim://is7", "--yes")
    assert (run.code, "crossed out" in run.text) == (2, True)


def test_two_sheets_with_a_list_are_not_mixed(keypad):
    book = openpyxl.load_workbook(name := workbook(("DRV-03", 5)))
    other = book.copy_worksheet(book.active)
    book.save(name)
    assert "Hide all but one" in keypad("check", name).text
    other.sheet_state = "hidden"
    book.save(name)
    assert keypad("check", name).code == 0


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (b"<sheetData>", b" " * 10_000_000 + b"<sheetData>", "10 MB when unpacked"),
        (b"<sheetData>", b"<a>" * 60 + b"</a>" * 60 + b"<sheetData>", "50 levels"),
        (b"<worksheet", b'<!DOCTYPE a [<!ENTITY a "b">]><worksheet', "damaged"),
        (b"</sheetData>", b"", "damaged"),
    ],
    ids=["size", "nesting", "entity", "damage"],
)
def test_a_workbook_beyond_the_limits_is_refused(keypad, old, new, words):
    rewrite_sheet(name := workbook(("DRV-03", 5)), old, new)
    run = keypad("check", name)
    assert (run.code, words in run.text) == (2, True), run.text


@pytest.mark.parametrize(("rows", "words"), [(5000, "after 100 problems"), (5001, "5000 rows")])
@pytest.mark.parametrize("command", [["check"], ["profile", "import"]])
def test_a_long_table_of_bad_rows_is_not_read_to_its_end(keypad, command, rows, words):
    run = keypad(*command, csv_file("code,value,max\n" + "DRV-03,5,x\n" * rows))
    assert (run.code, words in run.text) == (2, True)


def test_a_list_takes_the_model_and_card_of_its_drive(keypad):
    yaskawa = csv_file("code,value\nC1-01,5\n")
    assert keypad("apply", yaskawa, "sim://g5", "--yes").code == 0
    assert keypad("diff", yaskawa, "sim://g7").code == 1
    assert keypad("apply", yaskawa, "sim://is7", "--yes").code == 3
    ethernet = csv_file("code,value\nip,127.0.0.9\n")
    assert "RAPIEnet" in keypad("check", ethernet).text
    run = keypad("apply", ethernet, "sim://is7?card=canopen", "--yes")
    assert (run.code, "needs an Ethernet card" in run.text) == (2, True)


def test_a_project_is_made_of_a_list(keypad):
    name = csv_file(LIST + "ip,,127.0.0.9\nBAS-09,,0.01 sec\n")
    assert keypad("new", "pump.toml", "--from", name).code == 0
    assert 'card = "rapienet"' in Path("pump.toml").read_text()
    assert (word(keypad, "pump.toml", "DRV-03"), word(keypad, "pump.toml", "COM-13")) == (750, 9)
    assert keypad("diff", "pump.toml", name).code == 0
    assert keypad("new", "bad.toml", "--from", name, "--card", "canopen").code == 2
    assert not Path("bad.toml").exists()


@pytest.mark.parametrize(
    "command",
    [
        ["set", "list.csv", "DRV-03=9", "--yes"],
        ["new", "list.csv", "--force"],
        ["new", "list.csv", "--from", "list.csv", "--force"],
        ["backup", "sim://is7", "list.csv", "--force"],
    ],
)
def test_a_list_is_never_overwritten(keypad, command):
    csv_file(LIST)
    assert keypad(*command).code == 2
    assert Path("list.csv").read_text() == LIST


def test_a_project_is_one_whatever_its_name(keypad):
    assert keypad("new", "pump.txt").code == 0
    assert keypad("set", "pump.txt", "DRV-03=9", "--yes").code == 0
    assert word(keypad, "pump.txt", "DRV-03") == 90


def test_a_csv_list_does_not_load_the_workbook_library(keypad):
    script = (
        "import sys, keypad_tui; keypad_tui.open('list.csv'); sys.exit('openpyxl' in sys.modules)"
    )
    csv_file(LIST)
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


def test_a_profile_table_is_imported_from_a_workbook(keypad):
    name = workbook(("DRV-03", 300.5), header=("code", "max"))
    assert keypad("profile", "import", name).code == 0
    assert load_profile("is7").parameters["DRV-03"].maximum == 3005


def test_hex_digits_that_a_spreadsheet_took_for_a_power_of_ten_are_refused(keypad):
    assert keypad("check", workbook(("COM-31", 1000), layout="0.00E+00")).code == 2
