from pathlib import Path

import click

from keypad_tui.cli import completion


@click.command("completion")
@click.argument("shell", type=click.Choice(["bash", "zsh", "fish"]))
def command(shell: str) -> None:
    """Print the script that makes Tab complete commands, ports, codes and choices.

    Load it from the shell's start-up file:

    \b
      ~/.bashrc                   eval "$(keypad completion bash)"
      ~/.zshrc, after compinit    eval "$(keypad completion zsh)"
      ~/.config/fish/config.fish  keypad completion fish | source

    \b
    Example:
      keypad completion bash
    """
    # Bytes, since a shell on Windows would misread CR LF.
    script = Path(completion.__file__).with_name(f"keypad.{shell}").read_text("utf-8")
    click.echo(script.encode(), nl=False)
