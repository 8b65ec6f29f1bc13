"""PAR and U&M mode, and the ways that are faster than the keypad."""

import tomllib

import pytest

from keypad_tui.panel import memory
from tests.support.projects import write_project
from tests.support.user import SIM


def saved(project):
    return tomllib.loads(project.read_text())["parameters"]


def test_the_keypads_own_keys_alone_make_an_edit(tui):
    user = tui(SIM)
    assert user.sees("MON", "keypad")
    user.press("m", "down", "down", "down", "enter")
    user.wait_for("DRV-03 Acc Time", "0.0 ~ 600.0 s", "D:20.0 s", "C:20.0 s", pane="keypad")
    user.press("left", "up", "up", "left", "down", "enter").wait_for("*12.0 s", pane="keypad")
    assert user.sees("*12.0 s", "table") and user.sees("DRV-03 20.0 s → 12.0 s", "staged")
    user.apply()
    assert user.drive.stored["DRV-03"] == 120


def test_in_a_field_letters_are_text_and_a_wrong_value_names_its_limit(tui, project):
    user = tui(project).go_to("DRV-03").press("enter").enter("qamfrkxu")
    user.wait_for("Error", "qamfrkxu", pane="help")
    user.enter("700").wait_for("DRV-03", "700", "600.0", pane="help")
    assert user.sees("No staged changes")
    user.enter("7,5 s").wait_for("*7.5 s")


@pytest.mark.parametrize("answer", ["y", "escape"])
def test_lowering_the_highest_frequency_offers_to_lower_what_it_bounds(tui, answer):
    user = tui(SIM)
    drive = user.drive
    drive.preset({"DRV-01": 5500})
    user.command("power cycle").wait_loaded()
    user.edit("DRV-20", "50").wait_for("Move them as well?", "DRV-01", "55.00 Hz → 50.00 Hz")
    assert not user.sees("DRV-18")
    user.press(answer, "a")
    if answer == "escape":
        user.wait_for("Write 1 value", "Warning", "DRV-01").press("l").wait_gone("Write 1 value")
    user.confirm()
    assert [drive.stored[code] for code in ("DRV-20", "DRV-01", "DRV-18")] == [5000, 5000, 6000]


def test_a_hidden_code_says_what_reveals_it_and_comes_and_goes(tui, project):
    user = tui(project).go_to("PRT-12")
    assert not user.sees("Lost Cmd Time", "table")
    user.go_to("PRT-13").wait_for("Hidden", "PRT-12", pane="help")
    user.edit("PRT-12", "dec").wait_for("Lost Cmd Time", pane="table")
    user.press("u").wait_gone("Lost Cmd Time", pane="table")


def test_a_code_that_reads_as_absent_until_revealed_is_written_in_the_same_apply(tui):
    user = tui(f"{SIM}&hidden=absent&unused=refuse")
    user.edit("PRT-12", "dec").edit("PRT-13", "2.5").wait_for("2 staged").apply()
    assert (user.drive.stored["PRT-12"], user.drive.stored["PRT-13"]) == (2, 25)


def test_an_ip_address_is_one_field_and_card_codes_show_their_meaning(tui, project):
    user = tui(project).go_to("COM-13")
    assert user.sees("Opt Parameter4", "keypad") and user.sees("IP address, byte 4")
    user.press("enter").wait_for("192.168.1.101", pane="keypad")
    user.enter("10.0.0.256").wait_for("Error", pane="help")
    user.press("up", "left", "7", "enter").wait_for("1 staged", "192.168.7.102")
    user.edit("COM-14", "255.0.255.0").wait_for("Error", pane="help").press("escape").apply()
    assert saved(project) == {"DRV-03": 5.0, "ip": "192.168.7.102"}


def test_para_status_and_para_control_are_picked_by_name(tui, tmp_path):
    path = write_project(tmp_path / "dp.toml", "profibus")
    user = tui(path).go_to("COM-31").press("enter").type("dc link")
    user.wait_for("DC Link", pane="edit").press("enter")
    user.edit("COM-32", "0x0311").edit("COM-51", "DRV-03").apply()
    assert saved(path) == {"COM-31": 0x000C, "COM-32": 0x0311, "COM-51": 0x1103}


def test_multi_builds_a_list_that_is_there_at_the_next_start(tui, project):
    user = tui(project).go_to("DRV-04").press("x").go_to("PRT-12").press("x")
    user = tui(project).press("m").wait_for("U&M", "DRV-04", "PRT-12", pane="keypad")
    user.press("enter").enter("9").wait_for("DRV-04", "9.0 s", pane="staged")
    user.press("x").wait_gone("DRV-04", pane="table")
    user.edit("CNF-45", "yes").press("m", "m", "m")
    assert user.sees("CNF", "keypad")


def test_find_takes_a_number_a_name_or_a_meaning(tui, project):
    user = tui(project).press("/")
    for query, code in [("drv 3", "DRV-03"), ("accel", "DRV-03"), ("ip", "COM-10")]:
        user.press("ctrl+u").paste(query)
        assert user.pane("items").startswith(code), user.text
    user.press("ctrl+u").paste("zzzz")
    assert user.sees("Nothing matches") and not user.pane("items")
    user.press("enter", "ctrl+u").type("lost").wait_for("Lost Cmd Mode", "Lost Cmd Time")
    user.click("Lost Cmd Mode").wait_for("PAR →PRT", "PRT-12 Lost Cmd Mode")


def test_edits_are_undone_redone_and_dropped(tui, project):
    user = tui(project).edit("DRV-03", "7").edit("DRV-03", "8").edit("DRV-04", "9")
    user.press("u", "u").wait_for("1 staged", "5.0 s → 7.0 s", pane="staged")
    user.press("U").wait_for("1 staged", "5.0 s → 8.0 s", pane="staged")
    user.press("ctrl+r", "delete").wait_for("1 staged", "DRV-03", pane="staged")
    user.command("discard").wait_for("No staged changes")
    user.press("u").apply()
    assert saved(project) == {"DRV-03": 8.0}


def test_rows_of_a_comparison_with_a_project_are_staged_and_applied(tui, tmp_path):
    write_project(tmp_path / "other.toml", "rapienet", "DRV-03=5 DRV-04=6 DRV-11=10")
    user = tui(SIM).press("c").enter("file").enter("other")
    user.wait_for("2 differences", "Acc Time 20.0 s 5.0 s", "Dec Time 30.0 s 6.0 s")
    user.press("s").wait_for("2 staged").press("enter").wait_for("1 staged").apply()
    assert (user.drive.stored["DRV-03"], user.drive.stored["DRV-04"]) == (200, 60)


def test_a_project_is_compared_with_the_defaults_and_with_a_drive(tui, project, served):
    drive, link = served("tcp", timeout=5)
    drive.preset({"DRV-03": 77})
    user = tui(project).press("c").enter("defaults").wait_for("1 difference", "5.0 s 20.0 s")
    user.press("escape", "c").enter("nowhere.toml").wait_for("nowhere.toml")
    user.wait_for("That did not work").press("escape", "c")
    user.paste(link).press("enter").wait_for("5.0 s 7.7 s").press("enter").apply()
    assert saved(project) == {"DRV-03": 7.7}
    assert not drive.writes


def test_the_palette_lists_only_what_applies_here(tui, project):
    user = tui(project).press("ctrl+p").wait_for("find a command", "Find a code")
    assert not user.sees("Arm") and not user.sees("Simulate")
    user.enter("find a code").wait_for("Find a code", "Type a code", '"wire break".')
    user.press("escape", "b").wait_for("needs a drive")


def test_help_tells_the_range_and_why_the_address_the_evidence_and_the_keys(tui, project):
    user = tui(project).go_to("PRT-14").press("?")
    user.wait_for("Help: PRT-14", "60.00 Hz", "DRV-20", "0h1B0E", "from a manual", "MODE")
    user.press("escape").go_to("COM-07").press("f1").wait_for("needs Comm Update")
    user.press("escape").go_to("DRV-14").press("?").wait_for("must be stopped", "unconfirmed")
    user.press("end").wait_for("Marks")


def test_quit_asks_only_when_edits_are_staged(tui, project):
    tui(project).press("q").wait_quit()
    user = tui(project).edit("DRV-04", "9").press("q").wait_for("Quit?", "1 staged edit")
    user.press("enter", "escape").wait_for("1 staged", pane="staged")
    user.press("ctrl+c").wait_for("Quit?").press("y").wait_quit()

    user = tui(project).wait_for("Edits from last time", "DRV-04 = 9")
    user.press("escape").wait_for("1 staged").press("q", "d").wait_quit()
    assert tui(project).sees("No staged changes")
    assert saved(project) == {"DRV-03": 5.0}


def test_edits_outlive_another_screen_that_discarded_them(tui, project):
    tui(project).edit("DRV-04", "9")
    memory.keep_edits(str(project), [])
    tui(project).wait_for("Edits from last time", "DRV-04 = 9")


@pytest.mark.posix
def test_markup_and_control_characters_in_names_stay_text(tui, tmp_path):
    name = "[red]P[/]\x1b[2J\x07\n펌프"
    path = write_project(tmp_path / "[b]\x1b[31m[link=x].toml", "rapienet", name=name)
    user = tui(path.name, size=(120, 36))
    screens = [user.text]
    assert user.sees("[red]P[/]", "header") and user.sees("펌프", "header")
    assert user.sees("[link=x].toml", "header")
    screens.append(user.edit("DRV-03", "[/]").text)
    assert user.sees("[/]", "help")
    screens.append(user.enter("7").apply().text)
    screens.append(user.press("escape").command("close").wait_for("Recent", "[link=x]").text)
    for screen in screens:
        assert len(lines := screen.split("\n")) == 36
        assert all(line.isprintable() for line in lines), screen
    assert tomllib.loads(path.read_text())["drive"]["name"] == name


def test_a_small_terminal_is_said_and_a_cut_question_scrolls(tui, project):
    user = tui(project, size=(40, 11)).edit("DRV-04", "9").wait_for("needs 80x24")
    user.resize(14, 10).press("q").wait_for("Quit?")
    assert not user.sees("time.", "text")
    user.press("end").wait_for("time.", pane="text")
