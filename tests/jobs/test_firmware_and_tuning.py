"""The iS7's two version words, and a backup that lacks what auto-tuning measured."""

from pathlib import Path

import pytest

from keypad_tui.sim.drive import Reason, Refusal

TUNING = range(0x1215, 0x1219)


def lack(drive, addresses, *, reads_as=None):
    read, write = drive.read_word, drive.write_word

    def read_word(address):
        if address in addresses and reads_as is None:
            raise Refusal(Reason.ABSENT)
        return reads_as if address in addresses else read(address)

    def write_word(address, word, port):
        if address in addresses:
            raise Refusal(Reason.ABSENT)
        write(address, word, port)

    drive.read_word, drive.write_word = read_word, write_word


@pytest.fixture
def real(served):
    """With the two words that a real drive gave."""
    drive, link = served("tcp", timeout=5)
    drive.ram |= {"CNF-10": 0x4717, "0h0E0B": 104}
    return drive, link


def test_the_firmware_is_the_version_at_0h0e0b(keypad, real):
    _, link = real
    assert keypad("info", link, "--json").json["firmware"] == "1.04"
    keypad("backup", link, "b.toml")
    assert 'firmware = "1.04"' in Path("b.toml").read_text(encoding="utf-8")
    run = keypad("apply", "b.toml", link, "--yes", "--json")
    assert (run.code, run.json["changes"]) == (0, [])
    assert "firmware" not in run.stderr


@pytest.mark.parametrize("reads_as", [None, 0, 0xFFFF])
def test_a_drive_without_that_word_shows_0h0303(keypad, real, reads_as):
    drive, link = real
    lack(drive, [0x0E0B], reads_as=reads_as)
    assert keypad("info", link, "--json").json["firmware"] == "71.23"


@pytest.mark.parametrize(("version", "warned"), [("71.23", False), ("1.04", False), ("1.05", True)])
def test_a_project_may_hold_either_version(keypad, real, version, warned):
    Path("p.toml").write_text(
        f'format = 1\n[drive]\nmodel = "is7"\ncard = "rapienet"\nfirmware = "{version}"\n'
        "[parameters]\nDRV-03 = 5.0\n"
    )
    run = keypad("apply", "p.toml", real[1], "--yes")
    assert (run.code, "other firmware than this drive's 1.04" in run.stderr) == (0, warned)
    assert keypad("undo", real[1], "--yes").code == 0


def tuned(served):
    drive, link = served("tcp", timeout=5)
    drive.preset({"DRV-09": 3, "BAS-21": 314, "BAS-22": 160, "BAS-23": 5400, "BAS-24": 145})
    return drive, link


@pytest.mark.parametrize("reads_as", [None, 0])
def test_a_backup_without_tuning_results_says_so_and_so_does_its_restore(keypad, served, reads_as):
    drive, link = tuned(served)
    lack(drive, TUNING, reads_as=reads_as)
    backup = keypad("backup", link, "b.toml")
    restore = keypad("apply", "b.toml", "sim://is7", "--skip-address")
    assert backup.code == 0
    for text in (backup.stdout, restore.stderr):
        assert "Auto-tuning is needed" in text
        assert "BAS-20" in text


@pytest.mark.parametrize("reads_as", [None, 0])
def test_a_restore_says_so_only_where_the_results_do_not_arrive(keypad, served, reads_as):
    drive, link = tuned(served)
    assert "tuning" not in keypad("backup", link, "b.toml").stdout
    assert "tuning" not in keypad("apply", "b.toml", "sim://is7", "--skip-address").stderr
    drive.preset({"DRV-09": 0})
    lack(drive, TUNING, reads_as=reads_as)
    run = keypad("apply", "b.toml", link, "--yes")
    assert "Auto-tuning is needed" in run.stdout + run.stderr
