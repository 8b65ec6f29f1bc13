import threading
import time
from contextlib import ExitStack
from pathlib import Path

import pytest

from keypad_tui.cli.console import Console
from keypad_tui.jobs.plant import ask_consent, each_drive, load_plant, running
from keypad_tui.jobs.target.connection import OpenOptions
from keypad_tui.model.errors import Declined
from keypad_tui.sim.drive import simulate
from keypad_tui.sim.servers import Place, serve


@pytest.fixture
def two(project, served):
    """Two Ethernet drives whose projects ask for another DRV-03."""
    drives = []
    for name in "ab":
        drive, link = served("tcp", card="rapienet", timeout=5)
        project(name, link, "DRV-03 = 5")
        drives.append(drive)
    return drives


@pytest.fixture
def answer(monkeypatch):
    """answer(action) says yes to each question, after doing that while it is open."""
    questions = []

    def install(action=lambda: None):
        def confirm(_, question):
            questions.append(question)
            action()
            return True

        monkeypatch.setattr(Console, "confirm", confirm)
        return questions

    return install


def codes(run):
    return [drive["exit_code"] for drive in run.json["drives"]]


def test_lines_run_together_and_drives_on_one_take_turns(project):
    for port in (3, 4):
        for station in (1, 2, 3):
            project(f"{port}-{station}", f"rtu://COM{port}?id={station}")
    both_lines, busy = threading.Barrier(2, timeout=60), set()

    def work(drive):
        assert drive.address.line not in busy
        busy.add(drive.address.line)
        both_lines.wait()
        busy.remove(drive.address.line)

    drive_results = list(each_drive(load_plant(Path("plant")).drives, work))
    assert [drive_result.error for drive_result in drive_results] == [None] * 6


def test_threads_are_bounded(project, monkeypatch):
    monkeypatch.setattr(running, "MOST_LINES", 2)
    for port in range(9):
        project(port, f"rtu://COM{port}")

    def work(_):
        time.sleep(0.002)
        return threading.current_thread()

    threads = [
        drive_result.value for drive_result in each_drive(load_plant(Path("plant")).drives, work)
    ]
    assert len(threads) == 9
    assert len(set(threads)) <= 2


def test_a_stop_leaves_the_rest_of_a_line_untouched(project):
    for station in (1, 2, 3):
        project(station, f"rtu://COM3?id={station}")
    done = []
    drive_results = list(
        each_drive(load_plant(Path("plant")).drives, done.append, lambda: bool(done))
    )
    assert len(done) == 1
    assert [type(drive_result.error) for drive_result in drive_results[1:]] == [Declined, Declined]


def test_a_crash_on_one_drive_stops_no_other(project):
    project("a", "rtu://COM3?id=1")
    project("b", "rtu://COM3?id=2")
    drive_results = list(
        each_drive(load_plant(Path("plant")).drives, lambda drive: {"b": 1}[drive.name])
    )
    assert "KeyError" in str(drive_results[0].error)
    assert drive_results[1].value == 1


def test_profibus_consent_is_asked_once_and_names_the_drives(project):
    for station in (3, 4):
        project(f"mixer{station}", f"profibus://COM3?id={station}")
    questions = []
    drives = load_plant(Path("plant")).drives
    options = ask_consent(drives, OpenOptions(consent=questions.append))
    drive_results = list(each_drive(drives, lambda drive: drive.connect(options)))
    assert len(questions) == 1
    assert "mixer3, mixer4" in questions[0]
    assert [type(drive_result.error) for drive_result in drive_results] == [Declined, Declined]


def test_apply_asks_once_and_then_finds_nothing_to_change(keypad, two, answer):
    questions = answer()
    assert keypad("diff", "plant").code == 1
    first = keypad("apply", "plant", "--json")
    assert (first.code, first.json["changed"], len(questions)) == (0, True, 1)
    assert [drive.stored["DRV-03"] for drive in two] == [50, 50]
    again = keypad("apply", "plant", "--json")
    assert (again.code, again.json["changed"], len(questions)) == (0, False, 1)
    assert keypad("diff", "plant").code == keypad("diff", "plant/a.toml").code == 0


@pytest.mark.parametrize(("flags", "code"), [((), 1), (("--yes", "--read-only"), 2)])
def test_an_unconfirmed_plan_is_shown_and_writes_nothing(keypad, two, flags, code):
    run = keypad("apply", "plant", "--json", *flags)
    assert (run.code, run.json["changed"], run.stderr.count("Acc Time")) == (code, False, 2)
    assert not any(drive.writes for drive in two)


def test_a_dead_drive_and_a_bad_file_stop_no_other(keypad, two, project, free_port):
    project("c", f"tcp://127.0.0.1:{free_port}", "DRV-03 = 5")
    project("d", "sim://is7", "DRV-03 = 9999")
    project("e")
    assert keypad("diff", "plant").code == 3
    run = keypad("apply", "plant", "--yes", "--json")
    assert (run.code, codes(run)) == (4, [0, 0, 3, 2, 2])
    assert [drive.stored["DRV-03"] for drive in two] == [50, 50]


def test_a_drive_that_changes_while_the_plan_is_read_is_left_alone(keypad, two, answer):
    answer(lambda: two[0].preset({"DRV-03": 77}))
    run = keypad("apply", "plant", "--json")
    assert (run.code, codes(run)) == (4, [1, 0])
    assert (len(two[0].writes), two[1].stored["DRV-03"]) == (0, 50)


def test_a_drive_that_is_swapped_while_the_plan_is_read_is_left_alone(
    keypad, project, answer, free_port
):
    spare, place = simulate(card="rapienet", size="15"), Place(port=free_port)
    with ExitStack() as servers:
        first = servers.enter_context(serve("tcp", simulate(card="rapienet"), place=place))
        project("a", f"{first.link}?timeout=5", "DRV-03 = 5")
        answer(lambda: (first.close(), servers.enter_context(serve("tcp", spare, place=place))))
        run = keypad("apply", "plant")
    assert (run.code, "Another drive" in run.text, len(spare.writes)) == (1, True, 0)


@pytest.mark.parametrize(("scheme", "source"), [("tcp", 4), ("rtu", 3)])
def test_a_drive_that_watches_its_link_is_fed_while_the_plan_is_read(
    keypad, project, served, answer, monkeypatch, scheme, source
):
    drive, link = served(scheme, timeout=5)
    project("a", link, "DRV-03 = 5")
    project("not watching", served(scheme, timeout=5)[1], "DRV-03 = 5")
    drive.preset({"DRV-06": source, "PRT-12": 1, "PRT-13": 1200})
    fed = threading.Event()

    def read_the_plan():
        monkeypatch.setattr(drive, "heard", lambda _: fed.set())
        assert fed.wait(60)

    answer(read_the_plan)
    run = keypad("apply", "plant")
    assert (run.code, run.text.count("lost command")) == (0, 1), run.text


def test_a_drive_that_watches_a_shared_line_gets_a_danger(keypad, project):
    drives = [simulate(card="none"), simulate(card="none")]
    drives[1].preset({"COM-01": 2, "DRV-06": 3, "PRT-12": 1})
    with serve("rtu", *drives) as server:
        for station in (1, 2):
            project(station, server.link.replace("id=1", f"id={station}&timeout=5"), "DRV-03 = 5")
        assert keypad("apply", "plant").text.count("disconnected until its turn") == 1


def test_two_files_for_one_drive_write_nothing_to_it(keypad, project, served):
    drive, link = served("tcp", card="rapienet")
    project("a", link, "DRV-03 = 5")
    project("b", link, "DRV-03 = 6")
    run = keypad("apply", "plant", "--yes", "--json")
    assert (codes(run), len(drive.writes)) == ([2, 2], 0)


def test_a_plan_that_would_make_a_clash_is_blocked(keypad, project):
    for name in "ab":
        project(name, "sim://is7?card=canopen", "COM-07 = 9", card="canopen")
    run = keypad("apply", "plant", "--yes", "--json")
    assert (codes(run), run.json["changed"]) == ([2, 2], False)
    assert keypad("apply", "plant", "--yes", "--skip-address").code == 0


def test_a_moved_drive_comes_with_its_new_link(keypad, project, served):
    _, link = served("tcp", card="rapienet", timeout=1)
    project("a", link, 'ip = "127.0.0.77"', card="rapienet")
    run = keypad("apply", "plant", "--yes")
    assert (run.code, 'set link = "tcp://127.0.0.77:' in run.text) == (0, True), run.text


def test_drives_on_one_serial_line_are_applied_in_turn(keypad, project):
    drives = [simulate(card="none"), simulate(card="none")]
    drives[1].preset({"COM-01": 2})
    with serve("rtu", *drives) as server:
        for station in (1, 2):
            link = server.link.replace("id=1", f"id={station}&timeout=5")
            project(station, link, f"DRV-03 = {station}")
        assert keypad("apply", "plant", "--yes").code == 0
    assert [drive.stored["DRV-03"] for drive in drives] == [10, 20]


def test_a_backup_of_a_folder_is_a_plant_that_matches_its_drives(keypad, two):
    assert keypad("backup", "plant", "copies/monday").code == 0
    assert keypad("diff", "copies/monday").code == 0
    two[1].preset({"DRV-04": 11})
    assert codes(keypad("diff", "copies/monday", "--json")) == [0, 1]
    assert keypad("backup", "plant", "copies/tuesday").code == 0
    assert codes(keypad("diff", "copies/monday", "copies/tuesday", "--json")) == [0, 1]


def test_a_backup_replaces_neither_the_projects_nor_an_older_backup(keypad, project):
    path = project("a", "sim://is7")
    before = path.read_text()
    assert keypad("backup", "plant", "./plant", "--force").code == 2
    assert path.read_text() == before
    Path("old").mkdir()
    Path("old/a.toml").write_text("older")
    assert keypad("backup", "plant", "old").code == 2
    assert Path("old/a.toml").read_text() == "older"
    assert keypad("backup", "plant", "old", "--force").code == 0


def test_an_older_backup_in_the_way_is_not_called_a_bad_project(keypad, project):
    project("a", "sim://is7")
    keypad("backup", "plant", "old")
    (drive,) = keypad("backup", "plant", "old", "--json").json["drives"]
    assert drive["summary"] == "backup exists"


def test_a_project_is_held_against_a_backup_only_for_what_it_names(keypad, project):
    project("a", "sim://is7", "DRV-03 = 20", "DRV-04 = 7")
    keypad("backup", "plant", "copy")
    for folders in (("plant", "copy"), ("copy", "plant")):
        (drive,) = keypad("diff", *folders, "--json").json["drives"]
        assert [each["code"] for each in drive["result"]["differences"]] == ["DRV-04"]


def test_a_command_for_one_drive_says_which_commands_take_a_folder(keypad, project):
    run = keypad("report", "plant", "-o", "plant.html")
    assert (run.code, "is a folder. Name one project" in run.text) == (2, True)
