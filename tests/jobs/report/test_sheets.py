import pytest

from keypad_tui.model.profile.parameter import Port
from keypad_tui.sim.drive import simulate
from tests.support.projects import write_project


@pytest.fixture
def report(keypad):
    def make(target):
        run = keypad("report", target, "-o", "r.md", "--force", "--quick", "--json")
        assert run.code == 0, run.text
        return run.json

    return make


def layout(document):
    return {
        message["title"]: (message["size"], [word["name"] for word in message["words"]])
        for message in document["plc_messages"]
    }


def facts(document):
    return " ".join(f"{fact['label']}: {fact['text']}" for fact in document["plc_facts"])


def test_fixed_assemblies(report):
    document = report(write_project("p.toml", "rapienet", "COM-23=3 COM-24=0"))
    assert layout(document) == {
        "Output assembly 20": (4, ["Command", "Speed reference"]),
        "Input assembly 111": (4, ["Status", "Output frequency"]),
    }
    command, status = (message["words"][0]["bits"] for message in document["plc_messages"])
    assert (list(command), status["7"]) == (["0", "2"], "At speed")


def test_smart_scaling_lists_what_each_pointer_names(report):
    settings = "COM-23=19 COM-24=5 COM-25=2 COM-07=5 COM-34=0x330 COM-35=0x317 COM-46=0x1103"
    document = report(write_project("p.toml", "rapienet", settings))
    assert layout(document)["Output assembly 122"] == (4, ["Frequency Command", "Run Command"])
    size, names = layout(document)["Input assembly 156"]
    assert (size, names[5], names[15]) == (32, "Unused", "DRV-03 Acc Time")
    words = document["plc_messages"][1]["words"]
    assert [words[0]["scale"], words[4]["scale"]] == ["0.01 Hz", "0.1 %, signed"]
    assert words[3]["bits"]["10"] == "Over Current1"
    assert "Station (EB) 5," in facts(document)


def test_the_eds_file_follows_the_versions(report):
    assert "IS7_CENT.eds" in facts(report("sim://is7"))
    for old in ("card_version=3.10", "firmware=1.39"):
        text = facts(report(f"sim://is7?{old}"))
        assert "CENT.eds" in text
        assert "IS7_CENT.eds" not in text


def test_canopen_cob_ids_and_maps(report):
    document = report(write_project("p.toml", "canopen", "COM-07=18"))
    assert list(layout(document)) == ["RPDO 1, COB-ID 0x212", "TPDO 1, COB-ID 0x192"]
    assert [w["source"] for w in document["plc_messages"][1]["words"]] == ["0x6041", "0x6044"]
    assert "LSIS_IS7_CANOPEN" in facts(document)
    document = report(write_project("p.toml", "canopen", "COM-07=18 COM-11=1"))
    assert list(layout(document)) == ["RPDO 3, COB-ID 0x412", "TPDO 3, COB-ID 0x392"]
    assert document["plc_messages"][1]["words"][1]["source"] == "0x3001, COM-32 = 0x000D"
    document = report(write_project("p.toml", "canopen", "COM-07=18 CAN-11=0x222"))
    assert list(layout(document)) == ["RPDO 1, COB-ID 0x222", "TPDO 1, COB-ID 0x192"]


def test_profibus_shows_the_masters_choice(report, served):
    drive, link = served("rtu+tcp", card="profibus", timeout=5)
    drive.preset({"COM-10": 1, "COM-11": 1, "DRV-20": 5000})
    document = report(link)
    assert [m["words"][0]["name"] for m in document["plc_messages"]] == [
        "Control word STW1",
        "Status word ZSW1",
    ]
    assert "0x4000 is DRV-20 (50.00 Hz)" in document["plc_messages"][0]["words"][1]["scale"]
    assert "PPO" not in facts(document)
    drive.preset({"COM-10": 0, "COM-11": 0})
    assert not any(message["chosen"] for message in report(link)["plc_messages"])


def test_a_profibus_project_shows_every_telegram(report):
    document = report(write_project("p.toml", "profibus", "COM-07=9 COM-30=2"))
    assert layout(document)["Vendor telegram, Para Status"][0] == 4
    for text in ("Station: 9,", "PPO 5: 4 PKW words, then 10 PZD", "LSIS0A6C.GSD"):
        assert text in facts(document)


@pytest.mark.parametrize(
    ("card", "settings", "last"),
    [
        ("canopen", "COM-31=0x9 COM-11=1 DRV-01=90 DRV-20=120 PRT-14=80 PRT-12=5", "COM-94"),
        ("rapienet", "ip=127.0.0.9 COM-23=6 DRV-06=4 DRV-03=5.25 BAS-09=0", "COM-94"),
        ("none", "DRV-01=90 DRV-20=120", "DRV-01"),
    ],
)
def test_a_factory_drive_accepts_each_step_in_turn(report, keypad, card, settings, last):
    steps = report(write_project("p.toml", card, settings))["keypad_steps"]
    drive = simulate(card=card, hidden="absent")
    for step in steps:
        drive.write(drive.profile.parameter(step["code"]).address, step["raw"], Port.SERIAL)
    assert steps[-1]["code"] == last
    for code in (pair.partition("=")[0] for pair in settings.replace("ip=", "COM-13=").split()):
        assert drive.ram[code] == keypad("get", "p.toml", code, "--json").json[code]["raw"]
    assert all(drive.active[code] == drive.ram[code] for code in drive.card_codes())


def test_a_hidden_code_is_left_out_with_its_reason(report):
    document = report(write_project("p.toml", "none", "PRT-13=4 DRV-03=5"))
    assert [step["code"] for step in document["keypad_steps"]] == ["DRV-03"]
    assert "PRT-12" in document["keypad_left_out"]["PRT-13"]


def test_a_default_that_a_project_names_is_a_step_but_no_change(report):
    document = report(write_project("p.toml", "none", "DRV-19=0.5 DRV-20=70"))
    assert [(c["code"], c["text"], c["default"]) for c in document["changed_parameters"]] == [
        ("DRV-20", "70.00 Hz", "60.00 Hz")
    ]
    assert [step["code"] for step in document["keypad_steps"]] == ["DRV-19", "DRV-20"]


def test_a_default_that_depends_on_the_size_hides_no_change(report):
    document = report(write_project("p.toml", "none", "DRV-03=60 DRV-04=7"))
    assert [(c["code"], c["default"]) for c in document["changed_parameters"]] == [
        ("DRV-03", None),
        ("DRV-04", "30.0 s or 90.0 s"),
    ]


def test_a_backup_gives_every_step_that_its_drive_gives(report, keypad, served):
    drive, link = served("rtu+tcp", card="canopen", timeout=5)
    drive.preset({"DRV-04": 70, "COM-07": 3})
    keypad("backup", link, "b.toml")
    live, stored = report(link), report("b.toml")
    assert live["plc_messages"] == stored["plc_messages"]
    assert all(step in stored["keypad_steps"] for step in live["keypad_steps"])
    assert {"DRV-04", "COM-07", "BAS-13"} <= {step["code"] for step in live["keypad_steps"]}
    assert not drive.writes


def test_the_si_p1_has_three_modules_and_no_comm_update(report):
    document = report(write_project("p.toml", "si-p1", "b1-02=3", model="g7"))
    assert sorted(message["size"] for message in document["plc_messages"]) == [6, 6, 12, 12, 32, 32]
    assert "YASK00CA.GSD" in facts(document)
    assert [step["code"] for step in document["keypad_steps"]] == ["b1-02"]
