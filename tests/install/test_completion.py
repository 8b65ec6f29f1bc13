"""Tab, pressed in real shells, and the words that are offered."""

import os
import select
import shutil
import subprocess
import sys
from types import SimpleNamespace

import pytest

from keypad_tui.cli.completion.protocol import LineComplete
from keypad_tui.cli.main import keypad as root
from keypad_tui.model.profile.loading import load_profile
from tests.support.projects import write_project

SHELLS = {
    "bash": (["bash", "--norc", "-i"], 'eval "$(keypad completion bash)"'),
    "zsh": (
        ["zsh", "-f", "-i"],
        'autoload compinit; compinit -uD; eval "$(keypad completion zsh)"',
    ),
    "fish": (["fish", "--no-config", "-i"], "keypad completion fish | source"),
}
# Stands in for the installed command. It completes for real, and records any other line.
KEYPAD = f"""#!/bin/sh
if [ -n "$_KEYPAD_COMPLETE" ] || [ "$1" = completion ]; then
    exec "{sys.executable}" -m keypad_tui "$@"
fi
echo "$*" > line; echo "line"-"recorded"
"""


@pytest.fixture
def offered(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)

    def complete(line):
        monkeypatch.setenv("_KEYPAD_LINE", f"keypad {line}")
        lines = LineComplete(root, {}, "keypad", "_KEYPAD_COMPLETE").complete().splitlines()
        return [line.partition("\t")[0] for line in lines]

    return complete


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("back", ["backup"]),
        ("set sim://is7 --no", ["--no-save"]),
        ("demo --model g", ["g5", "g7"]),
        ("demo --model f7 --card ", ["none", "si-p1", "unknown"]),
        ("info COM3 --card=ca", ["--card=canopen"]),
        ("info sim://i", ["sim://is7"]),
        ("get pu", ["<files>"]),
        ("check ", ["<files>"]),
        ("get COM3 pr", ["PRT", *load_profile("is7").groups["PRT"].codes]),
        ("get COM3 DRV-01 drv-03", ["DRV-03"]),
        ("get 'rtu://COM3?id=2&model=f7' c1-01", ["C1-01"]),
        ("set sim://g5 C1-01", ["C1-01="]),
        ("watch sim://g5 C1-01", ["C1-01"]),
        ("profile show --model f7 C1-01", ["C1-01"]),
        ("set COM3 DRV-06=fi", ["DRV-06=FieldBus"]),
        ("set COM3 --raw DRV-06=", []),
        ("set COM3 --card rapienet netm", ["netmask="]),
        ("set COM3 --card canopen netm", []),
        ("set missing.toml DRV", []),
        ("set 'sim://nonsense' DRV", []),
        ('get COM3 "DRV-03', ["DRV-03"]),
    ],
)
def test_what_is_offered(offered, line, words):
    assert sorted(offered(line)) == words


def test_serial_ports_are_offered(offered, monkeypatch):
    class Port(SimpleNamespace):
        device, description = "/dev/ttyUSB7", "An adapter"

    monkeypatch.setattr("serial.tools.list_ports.comports", lambda: [Port()])
    assert offered("info /dev/") == offered("set /dev/ttyU") == ["/dev/ttyUSB7"]
    assert offered("info lsbus://") == offered("set lsbus:///d") == ["lsbus:///dev/ttyUSB7"]


@pytest.mark.parametrize("code", ["DRV-06", "DRV-14", "COM-04", "COM-10"])
def test_each_choice_that_is_offered_sets_another_word(offered, keypad, code):
    write_project("fan.toml", "canopen")
    words = []
    for assignment in offered(f"set fan.toml {code}="):
        write_project("fan.toml", "canopen", dict([assignment.split("=")]))
        words.append(keypad("get", "fan.toml", code, "--json").json[code]["raw"])
    assert words == list(load_profile("is7", "canopen").parameters[code].choices)


@pytest.mark.parametrize("shell", SHELLS)
def test_tab_in_a_real_shell(shell, tmp_path):
    if not shutil.which(shell):
        pytest.skip(f"{shell} is not installed")
    (tmp_path / "keypad").write_text(KEYPAD)
    (tmp_path / "keypad").chmod(0o755)
    write_project(tmp_path / "pump3.toml", "canopen")
    command, load = SHELLS[shell]
    environment = {"PATH": f"{tmp_path}:{os.environ['PATH']}", "HOME": tmp_path, "TERM": "dumb"}
    ours, theirs = os.openpty()
    process = subprocess.Popen(
        ["setsid", "--ctty", *command] if shutil.which("setsid") else command,
        **dict.fromkeys(["stdin", "stdout", "stderr"], theirs),
        cwd=tmp_path,
        env=os.environ | environment,
    )

    def enter(keys):
        os.write(ours, f"{keys}\n".encode())
        shown = b""
        while b"line-recorded" not in shown:
            assert select.select([ours], [], [], 60)[0], shown
            shown += os.read(ours, 4096)
        return (tmp_path / "line").read_text().strip()

    try:
        enter(f"{load}; keypad loaded")
        assert enter("keypad set sim://i\tDRV-06\tFi\t") == "set sim://is7 DRV-06=FieldBus"
        assert enter("keypad get pum\t") == "get pump3.toml"
    finally:
        process.kill()
        process.wait()
        os.close(ours)
        os.close(theirs)
