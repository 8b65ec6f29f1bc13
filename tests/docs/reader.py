"""Types the manual's examples as a reader would, with a simulator in place of each real drive.

The examples of a page run in order, in one empty folder:

- In a shell block, each line that starts with `keypad` runs, and questions are answered yes.
  It must exit 0, or as its comment says: `keypad diff a.toml b.toml  # exits 1`.
- A real port or host is swapped for a simulator on that bus, which lasts to the end of the page.
- `keypad sim` and `keypad simplant` stay running to the end of the page.
- A line with a placeholder such as DRIVE, or a scan of anything real, only has its command and
  flags checked. So has a command in running text.
- A Python block runs. A block that starts with `# NAME.toml` or `# NAME.csv` becomes that file.
"""

import re
import shlex
import socket
import subprocess
from contextlib import ExitStack
from pathlib import Path

import click
import pytest

from keypad_tui.cli.commands.simplant import USUAL_PORT
from keypad_tui.cli.main import keypad
from keypad_tui.links.address import is_drive, parse_drive
from keypad_tui.sim.drive import simulate
from keypad_tui.sim.servers import serve
from tests.support.cli import KEYPAD, run_keypad

_COMMAND = re.compile(r"\s*(?:\$ )?(?:\S*/)?(keypad(?:\s.*)?)")
_PLACEHOLDER = re.compile(r"\b(DRIVE|TARGET|FILE|FOLDER|HOST|PORT|CODE|VALUE|NAME|ID)\b|…")
_SHELL_OPERATOR = re.compile(r"[|&;>]+|2>.*")
_REAL_DRIVE_IN_TEXT = re.compile(r'(?<=")(?:(?!sim:)[\w+]+://|/dev/|COM\d)[^"]*(?=")')
_CARDS = {"canopen": "canopen", "profibus": "profibus"}
_SERVERS = ("sim", "simplant")


def check_spelling(words):
    """Fail on a command or a flag that does not exist."""
    command, context = keypad, click.Context(keypad, help_option_names=["-h", "--help"])
    for word in (word.strip("[]") for word in words):
        if re.match(r"--?[a-z]", word):
            known = [n for p in command.get_params(context) for n in (*p.opts, *p.secondary_opts)]
            assert word.partition("=")[0] in known, f"{command.name} has no flag {word}"
        elif isinstance(command, click.Group) and re.fullmatch("[a-z-]+", word):
            command = command.get_command(context, word)
            assert command, f"there is no command {word}"


def example_lines(text):
    lines = map(_COMMAND.fullmatch, text.replace("\\\n", " ").splitlines())
    return [line[1] for line in lines if line]


class Reader(ExitStack):
    def __init__(self):
        super().__init__()
        self.stand_ins = {}
        self.ports = {}  # the free port that stands for each one that the page serves

    def follow(self, block):
        if block.language in ("sh", "bash", "console"):
            for line in example_lines(block.text):
                self.type(line)
        elif block.language == "python":
            exec(self._without_real_drives(block.text), {})
        elif name := re.match(r"# (\S+\.(toml|csv))\b", block.text):
            Path(name[1]).parent.mkdir(exist_ok=True)
            Path(name[1]).write_text(self._without_real_drives(block.text), "utf-8")

    def type(self, line):
        words = shlex.split(line, comments=True)[1:]
        words = words[
            : next((i for i, w in enumerate(words) if _SHELL_OPERATOR.fullmatch(w)), None)
        ]
        check_spelling(words)
        scans_real_line = words[:1] == ["scan"] and not any(map(self._is_simulated, words))
        if not words or words[0] == "--ascii" or scans_real_line:
            return
        if _PLACEHOLDER.search(" ".join(words)):
            return
        if words[0] in _SERVERS and "--help" not in words:
            self._leave_running(words)
            return
        if words[0] == "watch" and "--count" not in words:
            words += ["--count", "1"]
        words = [self._swapped(word) for word in words]
        if any(re.match("(tcp|enip)://", word) for word in words):
            # The tool would follow the drive to its new address.
            words = [re.sub(r"^(ip|gateway)=\d+", r"\1=127", word) for word in words]
        expected = re.search(r"#.*\bexits (\d)", line)
        run = run_keypad(*words)
        assert run.code == (int(expected[1]) if expected else 0), f"{line}\n{run.text}"

    def _leave_running(self, words):
        if words[0] == "simplant" and "--port" not in words:
            words += ["--port", str(USUAL_PORT)]
        if "--port" in words:
            index = words.index("--port") + 1
            with socket.create_server(("127.0.0.1", 0)) as probe:
                self.ports[words[index]] = str(probe.getsockname()[1])
            words[index] = self.ports[words[index]]
        process = subprocess.Popen(
            [*KEYPAD, *words],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        self.enter_context(process)
        self.callback(process.terminate)
        said = ""
        while "Ctrl+C" not in said:
            said += (line := process.stdout.readline())
            if "Windows has no pseudo-terminals" in line:
                pytest.skip("needs a pseudo-terminal")
            assert line, f"keypad {shlex.join(words)}\n{said}"

    def _is_simulated(self, word):
        """Whether this is sim://, or a DRIVE that a `keypad sim` of this page serves."""
        if served := re.match(r"(?:[\w+]+://)?127\.[\d.-]+:(\d+)", word):
            return served[1] in self.ports
        path = re.match(r"(?:\w+://)?(?:slcan\?channel=)?([\w.][\w./-]*)(?:$|[?&])", word)
        return word.startswith("sim://") or bool(path and Path(path[1]).is_symlink())

    def _swapped(self, word):
        if word.startswith("--") and "=" in word:
            flag, _, value = word.partition("=")
            return f"{flag}={self._swapped(value)}"
        if self._is_simulated(word):
            return re.sub(r"(?<=\d:)\d+", lambda port: self.ports.get(port[0], port[0]), word)
        return self._substitute(parse_drive(word)) if is_drive(word) else word

    def _without_real_drives(self, text):
        return _REAL_DRIVE_IN_TEXT.sub(lambda drive: self._swapped(drive[0]), text)

    def _substitute(self, address):
        place = (address.scheme, address.line, address.option("id"))
        if place not in self.stand_ins:
            model, card = address.option("model") or "is7", _CARDS.get(address.scheme, "")
            drive = simulate(model, card=card if model == "is7" else "", restart="0.05")
            link = parse_drive(self.enter_context(serve(address.scheme, drive)).link)
            quick = {"listen": "0"} if link.option("listen") else {}
            self.stand_ins[place] = str(link.with_options({"timeout": "3", **quick}))
        return self.stand_ins[place]
