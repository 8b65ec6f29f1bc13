"""Small project files."""

import json
from pathlib import Path


def write_project(path, card, settings=None, model="is7", **head):
    """`settings` is a dict, or text such as "DRV-06=4 PRT-12=2"."""
    if isinstance(settings, str):
        settings = dict(pair.split("=") for pair in settings.split())
    lines = ["format = 1", "[drive]"]
    lines += [f"{k} = {json.dumps(v)}" for k, v in {"model": model, "card": card, **head}.items()]
    lines += ["[parameters]", *(f"{k} = {json.dumps(v)}" for k, v in (settings or {}).items())]
    Path(path).write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path
