"""The manual's examples run, and its links lead somewhere. See reader.py for the convention."""

import re

import pytest

from tests.docs import pages
from tests.docs.reader import check_spelling

each_page = pytest.mark.parametrize("page", pages.PAGES, ids=lambda page: page.name)


@each_page
def test_the_examples_run(page, reader):
    for block in pages.blocks(page):
        try:
            reader.follow(block)
        except Exception as error:
            error.add_note(f"In the block at {page.name}:{block.line}")
            raise


@each_page
def test_commands_in_running_text_exist(page):
    for command in pages.mentioned_commands(page):
        check_spelling(command.split()[1:])


@each_page
def test_relative_links_resolve(page):
    assert broken_links(page) == []


def broken_links(page):
    broken = []
    for link in pages.links(page):
        name, _, anchor = link.partition("#")
        path = page.parent / name if name else page
        if not path.exists() or (anchor and anchor not in pages.anchors(path)):
            broken.append(link)
    return broken


def test_a_broken_link_is_found(tmp_path):
    page = tmp_path / "a.md"
    page.write_text("# A `b`, c\n[x](a.md#a-b-c) [`y`](#d) ![z](b.png) [w](https://example.org)")
    assert broken_links(page) == ["#d", "b.png"]


@pytest.mark.parametrize(
    "example",
    [
        "```sh\nkeypad inf DRIVE\n```",
        "```sh\nkeypad scan COM3 --every-setting\n```",
        "```\nkeypad profile show --everything DRIVE\n```",
        "```sh\nkeypad get COM3 DRV-333\n```",
        "```sh\nkeypad info sim://is7  # exits 1\n```",
        "Text\n\n    keypad check missing.toml\n",
        "1. Text\n   ```sh\n   keypad sim --card nonsense\n   ```",
        "```python\nassert 1 == 2\n```",
    ],
)
def test_a_wrong_example_fails(example, reader, tmp_path):
    (tmp_path / "page.md").write_text(example)
    [block] = pages.blocks(tmp_path / "page.md")
    with pytest.raises(AssertionError):
        reader.follow(block)


def test_a_real_port_is_one_lasting_simulator(reader):
    reader.type("keypad set COM3 DRV-03=5")
    reader.type('keypad undo "rtu://COM3?id=1"')
    reader.type("keypad undo COM3  # exits 2")


def test_the_architecture_names_what_the_code_has():
    package = pages.ROOT / "keypad_tui"
    text = (pages.ROOT / "docs/development/architecture.md").read_text("utf-8")
    source = "".join(path.read_text("utf-8") for path in package.rglob("*.py"))
    defined = set(re.findall(r"(?:class|def) (\w+)", source)) | {"Decimal"}
    paths = re.findall(r"`(\w+/[\w/.]*)`", text)
    names = ".".join(re.findall(r"`([A-Z][a-z][\w.]+|[a-z]+_[a-z_]+)`", text)).split(".")
    assert [p for p in paths if not ((package / p).exists() or (pages.ROOT / p).exists())] == []
    assert [name for name in names if name not in defined] == []
