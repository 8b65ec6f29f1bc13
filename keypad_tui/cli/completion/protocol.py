"""Answering the scripts beside this file.

Click's own scripts let bash split `sim://f7` and `DRV-06=Keypad` into three words each, and make
zsh put a space after `DRV-06=`. Ours pass the line up to the cursor, and get back a word and its
help on each line, or `<files>` where the shell should offer file names.
"""

import os

from click.shell_completion import CompletionItem, ShellComplete, split_arg_string

_CURSOR = "\0"


class LineComplete(ShellComplete):
    name = "line"
    source_template = ""

    def get_completion_args(self) -> tuple[list[str], str]:
        *words, last = split_arg_string(os.environ.get("_KEYPAD_LINE", "") + _CURSOR)
        return words[1:], last.removesuffix(_CURSOR)

    def format_completion(self, item: CompletionItem) -> str:
        if item.type != "plain":
            return "<files>"
        return f"{self._replacement(item.value)}\t{' '.join((item.help or '').split())}"

    def _replacement(self, value: str) -> str:
        typed = self.get_completion_args()[1]
        # For --card=ca, click asks for the value alone.
        if typed.startswith("--") and "=" in typed:
            value = f"{typed.partition('=')[0]}={value}"
        replaced = os.environ.get("_KEYPAD_REPLACED", typed)
        return value[len(typed) - len(replaced) :] if typed.endswith(replaced) else value
