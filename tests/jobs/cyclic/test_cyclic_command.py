"""`keypad cyclic`, against a simulated drive whose card a pretend PLC has."""

import re

import pytest

from keypad_tui.model.profile.parameter import Port

FIELD_BUS = {"DRV-06": 4, "DRV-07": 8}
POINTERS = {"COM-23": 6, "COM-24": 5, "COM-31": 0x000A, "COM-32": 0x000E, "COM-33": 0x0FF0}
POINTERS |= {"COM-51": 0x0005, "COM-52": 0x0006}


def look(keypad, link, *options):
    run = keypad("cyclic", link, "--json", "--yes", *options)
    assert run.code == 0, run.text
    to_drive, to_plc = (message["words"] for message in run.json["messages"][:2])
    return run.json, to_drive, to_plc


def bits(word):
    return {bit["bit"]: bit["on"] for bit in word["bits"]}


def test_pointer_words_are_read_over_rs485_and_nothing_is_written(keypad, served):
    drive, link = served("rtu", plc="forward", timeout=5)
    drive.preset(POINTERS)
    seen, (speed, command), (frequency, status, unknown) = look(keypad, link)
    assert (speed["origin"], speed["raw"], speed["value"], speed["unit"]) == (
        "0h0110",
        3000,
        30,
        "Hz",
    )
    assert (command["position"], command["seen"], command["raw"]) == (2, "read", 0x0002)
    assert (frequency["origin"], frequency["value"]) == ("0h0100", 30)
    assert (bits(status)[1], bits(status)[2]) == (True, False)
    assert (unknown["seen"], unknown["raw"]) == ("not seen", None)
    assert seen["next"] == ["Nothing: the motor runs. 0x0001 in word 2 stops it."]
    assert not drive.writes


@pytest.mark.parametrize(
    ("card", "state"), [("canopen", "Operation enabled"), ("profibus", "S4 Operation")]
)
def test_a_word_that_stays_in_the_card_is_never_given_as_read(keypad, card, state):
    seen, (control, _), (status, _) = look(keypad, f"sim://is7?card={card}&plc=reverse")
    assert (control["seen"], control["raw"]) == ("not seen", None)
    assert set(bits(control).values()) == {None}
    assert (status["seen"], status["raw"]) == ("derived", None)
    assert (bits(status)[0], bits(status)[3]) == (None, False)
    assert (seen["state"]["name"], seen["state"]["seen"]) == (state, "derived")
    assert seen["motor"] == "running in reverse, 30.00 Hz"


@pytest.mark.parametrize(
    ("drive", "step"),
    [
        ("is7?card=canopen&plc=stop", "Send 0x0006, then 0x0007, then 0x007F in word 1."),
        ("is7?card=profibus&plc=stop", "Send 0x047E, then 0x047F in word 1."),
        ("is7?card=profibus", "Send 0x6002 in word 1. For reverse, 0x6004."),
        ("is7?card=canopen&plc=forward&trip=Over Load", "and 0x0080 in word 1 to reset it"),
        ("is7?running=yes", "Set DRV-06 to Field Bus"),
        ("f7", "Set b1-02 to Option card"),
        ("is7?card=none", "No fieldbus card is fitted"),
    ],
)
def test_it_says_what_is_missing_for_the_motor_to_run(keypad, drive, step):
    run = keypad("cyclic", f"sim://{drive}")
    assert run.code == 0
    assert step in run.stdout


def test_an_output_list_with_no_run_word_is_named(keypad, served):
    drive, link = served("tcp", plc="forward", timeout=5)
    drive.preset({"COM-24": 4, "COM-51": 0x0005})
    assert "carries a run command" in look(keypad, link)[0]["next"][0]


def test_following_the_advice_over_canopen_starts_the_motor(keypad, served):
    drive, link = served("canopen", card="canopen", timeout=5)
    drive.preset(FIELD_BUS)
    drive.process_data.take("cia_target", 0xFC7C)
    steps = [("Switch on disabled", 0x06), ("Ready to switch on", 0x07), ("Switched on", 0x7F)]
    for state, word in steps:
        seen, _, _ = look(keypad, link)
        assert seen["state"] == {"standard": "CiA 402", "name": state, "seen": "read"}
        assert seen["next"][0].startswith(f"Send 0x{word:04X}")
        assert not drive.running
        drive.process_data.take("cia_control", word)
    drive.reach_speed()
    seen, (control, target), (_, actual) = look(keypad, link)
    assert (control["origin"], control["raw"]) == ("0x6040", 0x007F)
    assert (target["value"], actual["value"], actual["unit"]) == (-900, -900, "rpm")
    assert not drive.writes


def test_a_motor_that_turns_with_no_run_command_is_not_called_fine(keypad, served):
    drive, link = served("canopen", card="canopen", plc="forward", timeout=5)
    drive.plc.switch("off")
    drive.process_data.take("cia_control", 0x0007)
    (step,) = look(keypad, link)[0]["next"]
    assert step.startswith("The motor turns with no run command in word 1. 0x0006 in word 1 stops")


def test_a_stop_command_and_a_warning_are_told_while_the_motor_slows(keypad, served):
    drive, link = served("tcp", plc="forward", timeout=5)
    drive.preset({"DRV-04": 6000})
    drive.plc.switch("stop")
    drive.ram["0h0334"] = 0x0001
    seen, _, _ = look(keypad, link)
    assert seen["next"] == ["The motor still turns after the stop command in word 2."]
    assert ["Load" in name for name in seen["warnings"]] == [True]


def test_pdo_3_is_read_from_the_cards_own_objects(keypad, served):
    drive, link = served("canopen", card="canopen", plc="forward", timeout=5)
    drive.preset({"COM-11": 1})
    _, to_drive, _ = look(keypad, link)
    found = [(word["origin"], word["raw"]) for word in to_drive]
    assert found == [("0x3010", 3000), ("0x3011", 2), ("", None), ("", None)]


def test_a_pdo_is_shown_with_the_cob_id_and_the_state_that_the_card_holds(keypad, served):
    _, link = served("canopen", card="canopen", timeout=5)
    assert keypad("set", link, "CAN-10=Off", "CAN-31=0x1A1", "--yes").code == 0
    seen, _, _ = look(keypad, link)
    titles = [message["title"] for message in seen["messages"]]
    assert titles == ["RPDO 1, COB-ID 0x201 (switched off)", "TPDO 1, COB-ID 0x1A1"]
    assert "CAN-10 switches their message off" in seen["next"][0]


def test_ethernet_ip_reads_the_command_from_the_card(keypad, served):
    drive, link = served("enip", plc="reverse", timeout=5)
    drive.preset({"COM-23": 1, "COM-24": 1})
    _, (command, speed), (status, _) = look(keypad, link)
    assert (command["seen"], bits(command)[0], bits(command)[1]) == ("read", False, True)
    assert bits(command)[5] is None
    assert (speed["origin"], speed["value"]) == ("0x2A/1/8", 900)
    assert bits(status)[3] is True


def test_over_profibus_it_says_that_the_words_are_its_own(keypad, served):
    _, link = served("profibus", card="profibus", timeout=5)
    seen, (control, _), _ = look(keypad, link)
    assert (control["origin"], control["raw"]) == ("PNU 967", 0)
    assert "this tool is the card's master" in seen["next"][0]


def test_the_si_p1_module_is_chosen_by_name(keypad):
    link = "sim://f7?plc=reverse"
    seen, to_drive, to_plc = look(keypad, link, "--module", "extended data 1")
    assert (len(to_drive), to_drive[0]["seen"]) == (16, "not seen")
    assert (to_plc[5]["origin"], to_plc[5]["value"], bits(to_plc[0])[2]) == ("U1-02", 30, True)
    assert "Extended Data 1" in seen["notes"][-1]


@pytest.mark.parametrize(
    ("drive", "options", "phrase"),
    [
        ("f7", ["--module", "PPO 1"], 'Give "Basic data"'),
        ("f7", ["--module", "extended"], "does not name one module"),
        ("is7?card=canopen", ["--module", "Modbus TCP"], "Leave out --module"),
        ("is7", ["--json", "--follow"], "Leave out --follow"),
        ("is7", ["--count", "0"], "--count"),
        ("is7?plc=jog", [], "Give off or stop or forward or reverse"),
    ],
)
def test_bad_input_is_named(keypad, drive, options, phrase):
    run = keypad("cyclic", f"sim://{drive}", *options)
    assert (run.code, phrase in run.stderr) == (2, True), run.text


def test_a_plc_on_modbus_tcp_is_watched_over_rs485(keypad, served):
    drive, link = served("rtu", timeout=5)
    drive.preset(FIELD_BUS)
    seen, _, _ = look(keypad, link, "--module", "modbus")
    assert seen["next"] == [
        "Send 0x0002 in 0h0006. For reverse, 0x0004.",
        "Send a speed other than zero in 0h0005.",
    ]
    drive.write(0x0005, 1250, Port.CARD)
    drive.write(0x0006, 0x0004, Port.CARD)
    drive.reach_speed()
    seen, (speed, command), (_, frequency, _) = look(keypad, link, "--module", "modbus")
    assert (speed["address"], speed["position"], speed["value"]) == ("0h0005", None, 12.5)
    assert (command["seen"], command["text"], frequency["value"]) == ("read", "Reverse", 12.5)
    assert seen["module"] == "Modbus TCP"


def test_a_ppo_names_its_further_words_but_gives_them_no_position(keypad, served):
    drive, link = served("rtu", card="profibus", plc="forward", timeout=5)
    drive.preset({"COM-10": 104, "COM-30": 1, "COM-31": 0x000A, "COM-50": 0})
    seen, _, _ = look(keypad, link)
    (word,) = seen["messages"][-1]["words"]
    assert (word["position"], word["seen"], word["value"]) == (None, "read", 30)
    assert "at which PZD" in seen["notes"][0]


@pytest.mark.parametrize(
    ("scheme", "model", "card", "only_reads"),
    [
        ("rtu", "is7", "rapienet", lambda frame: frame[1] in (3, 4)),
        ("rtu", "is7", "canopen", lambda frame: frame[1] in (3, 4)),
        ("rtu", "is7", "profibus", lambda frame: frame[1] in (3, 4)),
        ("rtu", "f7", "si-p1", lambda frame: frame[1] in (3, 4)),
        ("tcp", "is7", "rapienet", lambda frame: frame[7] in (3, 4)),
        ("lsbus", "is7", "rapienet", lambda frame: frame[3:4] == b"R"),
        ("canopen", "is7", "canopen", lambda frame: frame[-8] & 0xE0 in (0x40, 0x60)),
        # Modbus reads, the session's start and end, and Get Attribute Single.
        (
            "enip",
            "is7",
            "rapienet",
            lambda f: f[7] == 3 if len(f) == 12 else f[0] in (0x65, 0x66) or f[40] == 0x0E,
        ),
    ],
)
def test_every_frame_is_a_read_and_the_plc_keeps_the_motor(
    keypad, served, scheme, model, card, only_reads
):
    drive, link = served(scheme, model, card=card, plc="forward", timeout=5)
    run = keypad("cyclic", link, "--trace", "--yes")
    sent = [bytes.fromhex(found) for found in re.findall(r"> ((?:[0-9A-F]{2} )+) ", run.stderr)]
    assert (run.code, len(sent) > 5) == (0, True), run.text
    assert [frame.hex(" ") for frame in sent if not only_reads(frame)] == []
    assert "Nothing: the motor runs" in run.stdout
    assert (drive.running, list(drive.writes)) == (True, [])


def test_a_backup_leaves_the_cyclic_words_out(keypad, tmp_path):
    run = keypad("backup", "sim://is7?plc=forward", "drive.toml", "--trace")
    assert 0 < len(re.findall(r"> [0-9A-F]{2} ", run.stderr)) <= 170
    assert "0h01" not in (tmp_path / "drive.toml").read_text(encoding="utf-8")


def test_the_plc_sheet_warns_of_a_swap_where_rapienet_is_on(keypad, served):
    drive, link = served("tcp", timeout=5)
    drive.preset({"COM-25": 2})
    assert "Select hot swap" in keypad("report", link, "-o", "r.md", "--quick", "--json").stdout


def test_a_mirror_leads_to_its_word_but_no_plan_writes_through_it(keypad, served):
    drive, link = served("tcp", timeout=5)
    drive.preset(FIELD_BUS | POINTERS)
    assert keypad("set", link, "0h0111=2", "--raw", "--yes").code == 2
    assert not drive.running
    drive.write(0x0111, 0x0002, Port.CARD)
    assert drive.running


@pytest.mark.parametrize(
    ("drive", "phrases"),
    [
        ("is7", ["5 s on Modbus TCP, 1 s on EtherNet/IP", "PRT-07", "0x0002 to 0h0006"]),
        ("is7?card=canopen", ["0x0007 (Switch on) and 0x007F", "does NOT stop", "0x100C"]),
        ("is7?card=profibus&plc=stop", ["STW1 0x047E", "0x047F"]),
        ("f7", ["By F6-05, now Amperes", "shows BUS", "F6-01 is Coast"]),
        ("g5", ["8192 is the drive's rated current"]),
    ],
)
def test_the_plc_sheet_says_how_to_start_and_when_a_command_is_lost(keypad, drive, phrases):
    card = () if drive.startswith("is7") else ("--card", "si-p1")
    report = keypad("report", f"sim://{drive}", *card, "-o", "r.md", "--quick", "--json").stdout
    assert [phrase for phrase in phrases if phrase not in report] == []
    assert ("By F6-05" in report) is (drive == "f7")
