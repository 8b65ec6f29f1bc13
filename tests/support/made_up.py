"""A card and an LS model that do not exist, as a user would describe them."""

from keypad_tui.model.folders import config_folder

CARD = {
    "models.toml": """
        cards.loopnet = "LoopNet"
        slot_numbers.loopnet = 41
    """,
    "cards/loopnet.toml": """
        [COM-10]
        meaning = "LoopNet speed"
        choices = ["Fast", "Slow"]
        default = 0
    """,
}

MODEL = {
    "models.toml": """
        maker = "ls"
        models.zx9 = "LS Electric ZX9"
        model_codes.zx9 = 77
    """,
    "drive.toml": """
        group = [
            { name = "RMP", title = "Ramps", base = 0x2100 },
            { name = "NET", title = "Network", base = 0x2200 },
        ]
        roles = { save = "0h03E0", frequency = "0h0041" }
        steps.save = { label = "Save", by_hand = "Save on the keypad." }

        RMP-01 = { name = "Speed", unit = "Hz", decimals = 2, evidence = "unconfirmed" }
        0h0040 = { name = "State", access = "read-only", evidence = "unconfirmed" }
        0h0041 = { name = "Output Speed", access = "read-only", evidence = "unconfirmed" }
        0h0300 = { name = "Model Code", access = "read-only", evidence = "unconfirmed" }
        0h0301 = { name = "Size Code", access = "read-only", evidence = "unconfirmed" }
        0h03E0 = { name = "Save", access = "action", max = 1, evidence = "unconfirmed" }

        [RMP-02]
        name = "Ramp Up"
        unit = "s"
        decimals = 1
        max = 600.0
        default = 10.0
        evidence = "unconfirmed"

        [NET-01]
        name = "Station"
        min = 1
        max = 250
        default = 1
        link = { port = "serial", option = "id" }
        evidence = "unconfirmed"
    """,
    "tables/words.toml": """
        status = [{ code = "0h0040", moving = 0x06, reverse = 0x04, tripped = 0x08 }]
    """,
    "tables/simulator.toml": """
        roles = { setpoint = "RMP-01", acc_time = "RMP-02", run_status = "0h0040" }
        monitors.frequency = ["0h0041"]
    """,
}


def write_files(folder, files):
    for name, text in files.items():
        path = config_folder() / "profiles" / folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")


def add_card():
    write_files("is7", CARD)


def add_model():
    write_files("zx9", MODEL)
