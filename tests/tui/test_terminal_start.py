"""A target that cannot be opened: a sentence, the right exit code, and no traceback."""

import pytest


@pytest.mark.parametrize(
    ("target", "phrase"),
    [
        ("missing.toml", "missing.toml"),
        ("broken.toml", "broken.toml, line 5"),
        ("tpc://127.0.0.1", "tcp"),
    ],
)
def test_a_bad_file_or_name_is_refused_before_the_screen_is_taken(
    terminal, tmp_path, target, phrase
):
    (tmp_path / "broken.toml").write_text(
        'format = 1\n[drive]\nmodel = "is7"\n[parameters]\nDRV-03 = = 5\n'
    )
    screen = terminal("open", target)
    assert screen.wait_exit() == 2
    assert screen.sees(phrase), screen.text
    assert b"Traceback" not in screen.output
    assert b"\x1b[?1049h" not in screen.output


def test_a_drive_that_does_not_answer_is_named_and_the_exit_code_is_3(terminal, free_port):
    screen = terminal("open", f"tcp://127.0.0.1:{free_port}")
    screen.wait_for("No link", f"127.0.0.1:{free_port}", "Try again").send("nq")
    assert screen.wait_exit() == 3
    assert b"Traceback" not in screen.output


def test_the_demo_opens_a_simulated_drive_and_gives_the_terminal_back(terminal):
    screen = terminal("demo").wait_for("SIMULATED", "RAPIEnet+", "MON")
    assert screen.send("q").wait_exit() == 0
    assert screen.settings == screen.first_settings
    assert screen.output.rindex(b"\x1b[?1049l") > screen.output.rindex(b"\x1b[?1049h")
    assert not screen.screen.cursor.hidden


@pytest.mark.parametrize("arguments", [("demo",), ("open", "sim://is7")])
def test_without_a_terminal_it_says_what_to_use(keypad, arguments):
    run = keypad(*arguments)
    assert run.code == 2
    assert "needs a terminal" in run.stderr
