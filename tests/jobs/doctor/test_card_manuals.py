"""What the cards' manuals say, as the commands give it."""

import pytest

from keypad_tui.sim.ls.profibus import Is7Slave
from tests.support.projects import write_project


def diagnose(keypad, *arguments):
    document = keypad("doctor", *arguments, "--quick", "--json").json
    return ({entry["id"]: entry for entry in document[kind]} for kind in ("findings", "notes"))


@pytest.mark.parametrize(
    ("card", "waits"),
    [
        ("rapienet", ["5 s on Modbus TCP", "1 s on EtherNet/IP", "watchdog"]),
        ("profibus", ["watchdog"]),
        ("canopen", ["Operational"]),
    ],
)
def test_the_lost_command_remedy_gives_the_cards_own_wait(keypad, card, waits):
    findings, _ = diagnose(keypad, write_project("p.toml", card, "DRV-06=4"))
    assert all(text in findings["lost-command"]["remedy"] for text in [*waits, "PRT-07", "PRT-13"])


@pytest.mark.parametrize(
    ("name", "card", "faulty", "sound"),
    [
        ("no-run-word", "rapienet", "DRV-06=4 COM-24=4", "DRV-06=4 COM-24=5"),
        ("no-run-word", "rapienet", "DRV-06=4 COM-24=5 COM-52=0x7", "DRV-06=4 COM-24=1 COM-52=0x7"),
        ("no-run-word", "canopen", "DRV-06=4 COM-11=1 COM-52=0x7", "COM-11=1 COM-52=0x7"),
        ("no-speed-word", "canopen", "DRV-07=8 COM-11=1 COM-51=0x7", "COM-11=1 COM-51=0x7"),
    ],
)  # fmt: skip
def test_a_list_must_hold_what_the_drive_waits_for(keypad, name, card, faulty, sound):
    assert name in next(diagnose(keypad, write_project("faulty.toml", card, faulty)))
    assert not any(name in kind for kind in diagnose(keypad, write_project("p.toml", card, sound)))


def test_a_profibus_list_needs_a_run_word_only_in_the_vendor_telegram(keypad, served):
    drive, link = served("rtu+tcp", card="profibus", timeout=5)
    drive.preset({"DRV-06": 4, "COM-52": 0x0007, "COM-10": 100, "COM-11": 0})
    assert "no-run-word" in next(diagnose(keypad, link))
    drive.preset({"COM-10": 101, "COM-11": 1})
    assert not any("no-run-word" in kind for kind in diagnose(keypad, link))


def test_each_word_that_clashes_with_a_ppo_is_noted(keypad, served):
    drive, link = served("rtu+tcp", card="profibus", timeout=5)
    for address in (0x000A, 0x0015, 0x0381, 0x0007):
        drive.preset({"COM-10": 105, "COM-51": address, "COM-52": 0x0008})
        _, notes = diagnose(keypad, link)
        assert ("commands-twice" in notes) == (address != 0x0007)


def test_findings_that_no_manual_gives_are_not_marked_manual(keypad):
    file = write_project("p.toml", "rapienet", "COM-23=8 COM-32=0xA COM-24=8 COM-53=0x5")
    findings, _ = diagnose(keypad, file)
    findings |= next(diagnose(keypad, write_project("q.toml", "none", "DRV-06=4")))
    names = [f"cyclic-to-{end}-{kind}" for end in ("plc", "drive") for kind in ("unset", "twice")]
    assert {findings[name]["evidence"] for name in [*names, "source-without-card"]} == {"partial"}


def test_word_counts_that_connecting_set_are_not_taken_for_the_drives(keypad, served):
    _, link = served("profibus", card="profibus", timeout=1)
    link += "&module=ppo2&access=dpv1"
    findings, notes = diagnose(keypad, link, "--yes")
    assert not [name for name in findings if name.startswith("cyclic")]
    assert "COM-30, COM-50" in notes["set-by-connecting"]["cause"]
    assert "save also stores COM-30, COM-50" in keypad("save", link, "--yes").text
    assert "save also stores" not in keypad("set", link, "DRV-03=5", "--no-save", "--yes").text
    note = keypad("backup", link, "b.toml", "--yes", "--json").json["note"]
    assert "COM-30, COM-50" in note


def test_info_gives_the_identification_record(keypad, served, monkeypatch):
    _, link = served("profibus", card="profibus", timeout=1)

    def details(access):
        return keypad("info", f"{link}&access={access}", "--yes", "--json").json["details"]

    assert "access=dpv1" in details("pkw")["I&M0"]
    assert details("dpv1")["Profile (I&M0)"] == "3A00h"
    # Laid out by hand from the manual's table.
    record = bytes(10) + b"\x03\x51" + b"ORDER-7".ljust(20) + b"SN42".ljust(16)
    record += bytes.fromhex("0002 56030001 0005 3A00 0000 0101 0001")
    requests = []

    def serve_call(_, pdu):
        requests.append(pdu.hex(" "))
        return pdu[:4] if pdu[0] == 0x5F else pdu[:3] + bytes([len(record)]) + record

    monkeypatch.setattr(Is7Slave, "_serve_call", serve_call)
    given = [text for label, text in details("dpv1").items() if "I&M0" in label]
    assert given == ["0351h", "ORDER-7", "SN42", "2", "V3.0.1", "5", "3A00h"]
    assert requests == ["5f 00 ff 04 08 00 fd e8", "5e 00 ff 44"]
    monkeypatch.setattr(Is7Slave, "_serve_call", lambda *_: None)
    assert details("dpv1")["I&M0"] == "the card does not give it"


def test_idle_mode_says_what_it_needs(keypad):
    assert "support IDLE" in keypad("set", "sim://is7", "COM-28=Dec", "--yes").text


def test_the_manuals_spellings_are_taken(keypad):
    findings, _ = diagnose(keypad, "sim://f7", "--card", "si-p1", "--led", "COM=off")
    assert "led-comm-off" in findings
    file = write_project("p.toml", "canopen", "COM-10=0")
    for text, word in (("500Kbps", 2), ("1Mbps", 0)):
        assert keypad("set", file, f"COM-10={text}", "--yes").code == 0
        assert keypad("get", file, "COM-10", "--json").json["COM-10"]["raw"] == word


def test_a_silent_simulator_is_not_taken_for_a_serial_server(keypad):
    run = keypad("info", "sim://is7?id=7&ip=127.0.0.9&timeout=0.05")
    assert run.code == 3
    assert "rtu+tcp" not in run.text


@pytest.mark.parametrize(
    "arguments", [("set", "H2-01=15", "--raw", "--yes"), ("set", "h4-01=0x1F"), ("get", "H1")]
)
def test_a_terminal_function_with_no_address_says_so(keypad, arguments):
    run = keypad(arguments[0], "sim://f7", *arguments[1:])
    assert run.code == 2
    assert "No available manual gives the address" in run.text
    assert "Did you mean" not in run.text


def test_an_address_that_the_profile_lacks_says_how_to_add_it(keypad):
    run = keypad("set", "sim://f7", "0h0700=15", "--raw", "--yes")
    assert (run.code, "import a table" in run.stderr) == (2, True)


def test_a_terminal_function_can_be_set_once_its_address_is_given(keypad, served, tmp_path):
    drive, link = served("rtu+tcp", "f7", timeout=2)
    # Any free address will do, since the test supplies both sides.
    (tmp_path / "h.csv").write_text("code,address\nH1-02,0x0700\n")
    run = keypad("profile", "import", "h.csv", "--model", "f7")
    assert run.code == 0, run.text
    drive.profile.by_address[0x0700] = drive.profile.parameters["F6-04"]
    try:
        run = keypad("set", link, "H1-02=0x14", "--yes")
    finally:
        del drive.profile.by_address[0x0700]
    assert (run.code, drive.writes[0]) == (0, (0x0700, 0x14)), run.text
    assert "can start the motor" in run.text
