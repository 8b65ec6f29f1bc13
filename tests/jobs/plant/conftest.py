from pathlib import Path

import pytest


@pytest.fixture
def project(keypad):
    """project("a", link, "DRV-03 = 5") writes plant/a.toml."""
    Path("plant").mkdir()

    def write(name, link="", *settings, card="unknown", top=""):
        head = ["format = 1", top, "[drive]", 'model = "is7"', f'card = "{card}"']
        head += [f'link = "{link}"'] if link else []
        path = Path("plant", f"{name}.toml")
        path.write_text("\n".join([*head, "[parameters]", *settings, ""]))
        return path

    return write
