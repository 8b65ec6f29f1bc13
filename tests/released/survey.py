"""What a program can rely on, as seen through the command and the Python API alone.

Each file in record/ is what one of these functions gave with release 0.1.0. A later release may
add to it, and may take nothing away. Never write the record or the samples again.
"""

import inspect
import json
import os
import re
import shutil
from pathlib import Path

import click

import keypad_tui
from tests.support.cli import keypad as root_command

SAMPLES = Path(__file__).parent / "samples"
# Each project, with the overlay that it was written under.
PROJECTS = {
    "pump.toml": None,
    "backup.toml": None,
    "backup-f7.toml": None,
    "backup-under-overlay.toml": "overlay-imported.toml",
    **{f"plant/{name}.toml": None for name in ("conveyor", "fan1", "mixer", "pump1", "winder")},
}
_CODE = re.compile(r"\w+-\d\d")


def recorded(name):
    return json.loads((Path(__file__).parent / "record" / f"{name}.json").read_text("utf-8"))


def install_overlay(name):
    folder = Path(os.environ["KEYPAD_HOME"], "config", "profiles")
    folder.mkdir(parents=True, exist_ok=True)
    shutil.copy(SAMPLES / name, folder / "is7.toml")


def install_journal():
    folder = Path(os.environ["KEYPAD_HOME"], "state", "journal")
    return shutil.copytree(SAMPLES / "journal", folder, dirs_exist_ok=True)


def commands(command=root_command, path="keypad"):
    """For each command: its arguments in order, and its flags with what they take."""
    arguments, flags = [], {}
    for each in command.params:
        if isinstance(each, click.Argument):
            arguments.append({"required": each.required, "many": each.nargs == -1})
            continue
        takes = "nothing" if each.is_flag else "values" if each.multiple else "a value"
        for flag in each.opts + each.secondary_opts:
            choices = list(getattr(each.type, "choices", ()))
            flags[flag] = {"takes": takes, "required": each.required, "choices": choices}
    found = {path: {"arguments": arguments, "flags": flags}}
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            found |= commands(command.get_command(context, name), f"{path} {name}")
    return found


def json_keys(value, path="$"):
    """Such as `$.changes[].code: str`. A null says nothing of its key's type."""
    if value is None:
        return {path}
    kind = "number" if type(value) in (int, float) else type(value).__name__
    keys = {path, f"{path}: {kind}"}
    if isinstance(value, dict):
        for key, inner in value.items():
            keys |= json_keys(inner, f"{path}.{'CODE' if _CODE.fullmatch(key) else key}")
    elif isinstance(value, list):
        for inner in value:
            keys |= json_keys(inner, f"{path}[]")
    return keys


RUNS = """
info DRIVE
info sim://f7
get DRIVE DRV-03 DRV-06 COM-31 ip
get pump.toml DRV-03
set DRIVE DRV-03=5
set DRIVE DRV-03=5 --yes --read-only
set DRIVE DRV-03=99999 --yes
set DRIVE DRV-03=5 --yes
set DRIVE DRV-03=5 --yes --no-save
log
undo DRIVE --yes
set DRIVE DRV-12=60000 --raw --yes
set DRIVE DRV-06=4 ip=192.168.1.105 --yes
save DRIVE --yes
update DRIVE --yes
new new.toml --model is7 --card rapienet
new new.toml
set new.toml DRV-03=7 --yes
check new.toml
check bad.toml
check missing.toml
check plant
apply new.toml DRIVE
apply new.toml DRIVE --skip-address --yes
diff new.toml DRIVE
diff pump.toml defaults
diff plant defaults
backup sim://f7 f7.toml
watch DRIVE DRV-03 --count 1
doctor sim://is7 --quick
doctor pump.toml
report pump.toml -o pump.md
report sim://f7 -o f7.csv --quick
scan sim://is7
diff site
apply site --yes
backup site saved
doctor site --quick
info NOBODY
doctor NOBODY
info
profile list
profile show DRV-03 DRV-06
profile verify sim://f7
profile export f7-table.csv --model f7
profile import table.csv --dry-run
profile reset
""".strip().splitlines()


def runs(keypad, drive, nobody):
    """The exit code and JSON keys of each line of RUNS. They run in order, in an empty folder."""
    shutil.copytree(SAMPLES, ".", dirs_exist_ok=True)
    Path("bad.toml").write_text(Path("pump.toml").read_text().replace("7.5 ", "99999 "))
    Path("site").mkdir()
    winder = Path("plant/winder.toml").read_text()
    Path("site/winder.toml").write_text(re.sub('link = ".*"', 'link = "sim://f7"', winder))
    links = {"DRIVE": drive, "NOBODY": nobody}
    found = {}
    for line in RUNS:
        run = keypad(*(links.get(word, word) for word in line.split()), "--json")
        found[line] = {"exit": run.code, "keys": sorted(json_keys(run.json))}
    return found


def signature(function):
    return [
        [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for each in inspect.signature(function).parameters.values()
    ]


def exports():
    found = {}
    for name in keypad_tui.__all__:
        thing = getattr(keypad_tui, name)
        if inspect.isfunction(thing):
            found[name] = {"arguments": signature(thing)}
        elif issubclass(thing, Exception):
            bases = [base.__name__ for base in thing.__mro__]
            found[name] = {"bases": bases, "exit_code": int(thing.exit_code)}
    return found


def returned_objects():
    """The public attributes of each kind of object that the API hands out."""
    with (
        keypad_tui.open("sim://is7") as drive,
        keypad_tui.open(SAMPLES / "pump.toml", read_only=True) as project,
    ):
        value = keypad_tui.read(drive, "DRV-03")["DRV-03"]
        problem = keypad_tui.plan(drive, {"DRV-03": 99999}).problems[0]
        plan = keypad_tui.plan(drive, {"DRV-03": 5})
        result = keypad_tui.apply(drive, plan)
    objects = {
        **{"drive": drive, "project": project, "value": value, "problem": problem, "plan": plan},
        **{"change": plan.changes[0], "result": result, "row": result.rows[0]},
    }
    return {
        kind: {
            "attributes": [name for name in dir(thing) if not name.startswith("_")],
            "fields": list(getattr(thing, "_fields", ())),
            "keys": sorted(json_keys(json.loads(json.dumps(thing.as_json()))))
            if hasattr(thing, "as_json")
            else [],
        }
        for kind, thing in objects.items()
    }


def words_of(keypad, name, codes):
    values = keypad("get", SAMPLES / name, *codes, "--json").json
    return {code: value["raw"] for code, value in values.items() if value["source"] == "project"}
