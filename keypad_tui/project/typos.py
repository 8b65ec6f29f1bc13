"""The cause and the fix, for each way in which people commonly mistype TOML."""

import re

ESCAPE_ADVICE = (
    "Between double quotes a backslash starts an escape, so a Windows path or port needs "
    "single quotes."
)
_CURLY_QUOTES = tuple("“”„‘’‚«»＂")
_LONGEST_SHOWN = 60


def _shown(text: str) -> str:
    text = text.strip().partition("\n")[0]
    return text if len(text) <= _LONGEST_SHOWN else f"{text[:_LONGEST_SHOWN]}…"


def has_escape(path: str) -> bool:
    return any(character < " " for character in path)


def hides_a_path(source: str) -> bool:
    r"""Whether a valid string is a Windows path all the same: "C:\new" holds a newline."""
    return re.match(r'"(?:[A-Za-z]:|\.\.?)\\[btnfr]', source) is not None


def explain_line(line: str) -> str:
    shown = _shown(line)
    if shown.startswith("["):
        return f"{shown} is not a table's header. Write it alone on its line, as in [parameters]."
    if shown.startswith((";", "//")):
        return "A comment starts with #."
    if shown.startswith(("<<<<<<<", "=======", ">>>>>>>")):
        return "This is the mark of a merge conflict. Choose one side, and remove the marks."
    return f"{shown} is not an entry. Write KEY = VALUE, or start a comment with #."


def explain_value(source: str) -> str:
    shown = _shown(source)
    if not shown:
        return "The value is missing. Give one after the =, or remove the line."
    if re.fullmatch(r"[+-]?\d+,\d+", shown):
        whole = f" or {shown.replace(',', '')}" if re.search(r",\d{3}$", shown) else ""
        return f"{shown} is a bare number with a comma. Write {shown.replace(',', '.')}{whole}."
    if shown.startswith('"') and "\\" in source:
        if re.search(r"[^\0-\x7f]\\", source):
            return f"{ESCAPE_ADVICE} If you typed none, the file is in Shift-JIS: save it as UTF-8."
        path = shown[1:].partition('"')[0]
        return f"{ESCAPE_ADVICE} Write '{path}'."
    if shown.startswith(_CURLY_QUOTES):
        return f'{shown} has curly quotes, as a word processor makes them. Use straight ones: "'
    if shown.startswith(('"', "'")):
        if source.count(source[0]) < 2:
            return f"{shown} lacks its closing quote."
        return f"{shown} is not one text. Put one entry on a line, and # before a comment."
    if shown.startswith(("[", "{")):
        return f"{shown} is not valid. Check its quotes and commas."
    if ";" in shown or "//" in shown.replace("://", "") or "=" in shown.partition("?")[0]:
        return f"{shown} is not one value. Put one entry on a line, and # before a comment."
    quote = "'" if "\\" in shown else '"'
    return f"{shown} is not a plain number, so it needs quotes: {quote}{shown}{quote}"
