"""LS drives other than the iS7: real ones are named and left alone, and a user can add one."""

import pytest

from keypad_tui.jobs.target.connection import connect
from keypad_tui.model.errors import WrongDrive
from keypad_tui.model.folders import config_folder
from tests.support.made_up import MODEL, add_card, add_model, write_files

SIBLINGS = {5: "iV5", 6: "S100", 10: "iG5A", 15: "H100", 16: "G100", 18: "L100"}


def answering(words, offset, most=8):
    """Identifies a drive that holds these words from 0h02FF up."""
    connection = connect(f"sim://is7?offset={offset}")
    drive, held = connection.simulation.drive, dict(enumerate(words, 0x02FF))
    usual, open_link = drive.read_word, connection._open_link
    drive.read_word = lambda address: held[address] if address in held else usual(address)

    def limited(*arguments):
        link = open_link(*arguments)
        link.max_words = most
        return link

    connection._open_link = limited
    return connection.dial(connection.address)


@pytest.mark.parametrize("most", [1, 8])
@pytest.mark.parametrize("offset", [0, -1])
def test_a_neighbouring_word_never_changes_which_model_is_named(offset, most):
    for before in (0, 11, *SIBLINGS):
        drive = answering([before, 11, 0x4075], offset, most)
        assert (drive.identity.model, drive.link.offset) == ("is7", offset)
    for code, name in SIBLINGS.items():
        for before in (0, 6, 11, 16):
            with pytest.raises(WrongDrive, match=f"^This is an LS {name},"):
                answering([before, code, 0x4015], offset, most)


@pytest.mark.parametrize("words", [[16, 400, 0], [0, 99, 0x4015], [16, 16, 16, 16], [0, 11, 16]])
@pytest.mark.parametrize("offset", [0, -1])
def test_a_model_code_without_a_size_code_after_it_names_nothing(offset, words):
    with pytest.raises(WrongDrive, match=r"^The device .* is not an iS7"):
        answering(words, offset)


@pytest.mark.parametrize("scheme", ["rtu", "lsbus", "tcp", "enip", "canopen", "profibus"])
def test_a_sibling_is_named_and_gets_no_write_on_any_link(keypad, served, scheme):
    card = scheme if scheme in ("canopen", "profibus") else "rapienet"
    drive, link = served(scheme, card=card, timeout=2)
    drive.preset({"0h0300": 16})
    run = keypad("set", link, "DRV-03=5", "--yes")
    assert run.code == 3
    assert "This is an LS G100" in run.stderr
    assert not drive.writes
    assert ("lost command" in run.text) == (scheme == "tcp")


def test_every_command_names_the_sibling(keypad, served):
    drive, link = served("tcp", timeout=2)
    drive.preset({"0h0300": 16})
    for command in ("info", "scan", "doctor"):
        run = keypad(command, link)
        assert "This is an LS G100" in " ".join(run.text.split()), command
        assert "model=f7" not in run.text, command
    run = keypad("set", f"{link}&model=f7", "C1-01=5", "--yes")
    assert (run.code, "This is an LS G100" in run.stderr) == (3, True)
    assert not drive.writes


@pytest.mark.parametrize("scheme", ["rtu+tcp", "tcp"])
def test_the_slot_number_finds_a_card_that_the_user_added(keypad, served, scheme):
    add_card()
    drive, link = served(scheme, card="loopnet", timeout=2)
    assert drive.ram["CNF-30"] == 41
    assert keypad("info", link, "--json").json["card"] == "loopnet"
    assert "Fast" in keypad("get", link, "COM-10").stdout


def test_a_card_with_no_cyclic_table_is_not_called_unknown(keypad, tmp_path):
    add_card()
    assert "words of the LoopNet card" in keypad("cyclic", "sim://is7?card=loopnet").stdout
    assert keypad("new", "p.toml", "--card", "loopnet").code == 0
    assert keypad("report", "p.toml", "-o", tmp_path / "p.md").code == 0
    assert "no cyclic data for the LoopNet card" in (tmp_path / "p.md").read_text("utf-8")


def test_set_and_backup_work_on_a_model_that_the_user_added(keypad, served, tmp_path):
    add_model()
    drive, link = served("rtu", "zx9", timeout=2)
    link = link.replace("&model=zx9", "")
    assert keypad("info", link, "--json").json["model"] == "zx9"
    assert keypad("backup", link, "before.toml").code == 0
    assert keypad("set", link, "RMP-02=7.5", "--yes").code == 0
    assert list(drive.writes) == [(0x2102, 75), (0x03E0, 0), (0x03E0, 1)]
    assert drive.stored["RMP-02"] == 75
    assert "RMP-02 = 10.0" in (tmp_path / "before.toml").read_text()
    assert keypad("apply", "before.toml", link, "--yes").code == 0
    assert drive.stored["RMP-02"] == 100
    drive.set_running(True)
    assert "running forward" in keypad("info", link).stdout


def test_a_model_that_gives_no_state_is_not_said_to_have_no_trip(keypad):
    write_files("zx9", {name: text for name, text in MODEL.items() if "tables/" not in name})
    run = keypad("reset", "sim://zx9", "--yes")
    assert (run.code, "does not say whether it is tripped" in run.text) == (4, True), run.text


def test_an_added_model_and_the_is7_are_never_taken_for_each_other(keypad, served):
    add_model()
    is7, is7_link = served("tcp", timeout=2)
    run = keypad("set", f"{is7_link}&model=zx9", "RMP-02=7.5", "--yes")
    assert (run.code, "is an iS7" in run.stderr) == (3, True)
    added, link = served("tcp", "zx9", timeout=2)
    keypad("new", "is7.toml", "--model", "is7")
    keypad("set", "is7.toml", "DRV-03=5", "--yes")
    assert keypad("apply", "is7.toml", link, "--yes").code == 3
    assert not is7.writes
    assert not added.writes


def test_a_save_that_would_write_to_a_setting_is_refused(keypad):
    text = MODEL["drive.toml"].replace('save = "0h03E0"', 'save = "RMP-01"')
    write_files("zx9", MODEL | {"drive.toml": text})
    run = keypad("save", "sim://zx9", "--yes")
    assert (run.code, 'the role "save" must name' in run.stderr) == (2, True)


@pytest.mark.parametrize(
    ("folder", "text", "cause"),
    [
        ("new", 'maker = "ls"\nmodels.x1 = "X"\nmodel_codes.x1 = 11', "belongs to the LS Electric"),
        ("new", 'maker = "ls"\nmodels.x1 = "X"', "a code from 1 to 255"),
        ("new", 'maker = "ls"\nmodels.is7 = "X"', 'a model "is7" already'),
        ("new", 'maker = "abc"', '"maker" must be one of'),
        ("is7", 'cards.x = "X"\nslot_numbers.x = 18', "no other card's"),
        ("is7", 'cards.x = "X"', "needs the file cards/x.toml"),
    ],
)
def test_a_mistake_in_the_users_list_of_models_is_named(keypad, folder, text, cause):
    write_files(folder, {"models.toml": text})
    run = keypad("info", "sim://is7")
    assert run.code == 2
    assert cause in run.stderr
    assert str(config_folder()) in run.stderr
