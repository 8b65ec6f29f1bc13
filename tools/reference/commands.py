"""The command reference, from what click knows.

It reads the attributes of commands and options, because the text of --help differs between
releases of click.
"""

import inspect
import textwrap
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import click

from keypad_tui.cli.main import keypad
from tools.reference.markdown import fenced, page, paragraph, table

_SHARED_FROM = 4  # commands that have the same option
_INTRODUCTION = """
    This page lists every command and option. `make reference` makes it from the text of `--help`.
    [Commands](commands.md) explains DRIVE names, values, exit codes and JSON.
"""


class _Option(NamedTuple):
    flag: str
    spelling: str
    meaning: str


def command_reference() -> str:
    commands = dict(_walk("keypad", keypad))
    uses = Counter(option for command in commands.values() for option in _options(command))
    shared = sorted(option for option, count in uses.items() if count >= _SHARED_FROM)
    contents = [
        (f"[`{name}`](#{name.replace(' ', '-')})", _summary(command))
        for name, command in commands.items()
    ]
    parts = [
        "# Command reference",
        paragraph(_INTRODUCTION),
        table(("Command", "What it does"), contents),
        "## Shared options",
        "Many commands take these options. Each command below names those that it takes.",
        _option_table(shared),
    ]
    for name, command in commands.items():
        parts += _section(name, command, shared)
    return page(parts)


def _walk(name: str, command: click.Command) -> Iterator[tuple[str, click.Command]]:
    yield name, command
    if isinstance(command, click.Group):
        context = click.Context(command)
        for word in command.list_commands(context):
            if child := command.get_command(context, word):
                yield from _walk(f"{name} {word}", child)


def _section(name: str, command: click.Command, shared: list[_Option]) -> list[str]:
    context, options = click.Context(command), _options(command)
    arguments = [each for each in command.params if isinstance(each, click.Argument)]
    usage = " ".join([name, *(each.make_metavar(context) for each in arguments)])
    flags = ", ".join(f"`{option.flag}`" for option in shared if option in options)
    return [
        f"## {name}",
        fenced(usage) if arguments else "",
        *map(_help_block, _paragraphs(command)),
        _option_table([option for option in options if option not in shared]),
        flags and paragraph(f"[Shared options](#shared-options): {flags}."),
    ]


def _paragraphs(command: click.Command) -> list[str]:
    return inspect.cleandoc(command.help or "").split("\n\n")


def _summary(command: click.Command) -> str:
    return " ".join(_paragraphs(command)[0].split())


def _help_block(text: str) -> str:
    """Click keeps the lines of a paragraph that starts with a backspace."""
    if not text.startswith("\b\n"):
        return paragraph(text)
    lines = text.splitlines()[1:]
    label = f"{lines.pop(0)}\n\n" if lines[0].startswith("Example") else ""
    # Not a shell block, which the tests would run in page order: test_help.py runs each example.
    return label + fenced(textwrap.dedent("\n".join(lines)))


def _options(command: click.Command) -> list[_Option]:
    options = (each for each in command.params if isinstance(each, click.Option))
    return [_describe(option) for option in options if not option.hidden]


def _describe(option: click.Option) -> _Option:
    flags = sorted(option.opts, key=len, reverse=True)
    value = "" if option.is_flag else f" {_value_name(option)}"
    spellings = [flags[0] + value, *flags[1:], *option.secondary_opts]
    meaning = [option.help or ""]
    if option.show_default:
        meaning.append(f"The default is {option.default}.")
    if option.required:
        meaning.append("This option is required.")
    return _Option(flags[0], ", ".join(f"`{each}`" for each in spellings), " ".join(meaning))


def _value_name(option: click.Option) -> str:
    if option.metavar:
        return option.metavar
    if isinstance(option.type, click.Choice):
        return "|".join(map(str, option.type.choices))
    if isinstance(option.type, click.types.IntParamType | click.IntRange | click.FloatRange):
        return "NUMBER"
    return max(option.opts, key=len).lstrip("-").upper()


def _option_table(options: list[_Option]) -> str:
    return table(("Option", "Meaning"), ((each.spelling, each.meaning) for each in options))
