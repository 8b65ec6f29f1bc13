import csv
import re
from html.parser import HTMLParser
from pathlib import Path

import pytest

from tests.support.projects import write_project

SETTINGS = "DRV-01=30 DRV-03=5 COM-23=6"


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.attributes, self.text = set(), set(), ""
        self.feed(Path(path).read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.attributes.update(name for name, _ in attrs)

    def handle_data(self, data):
        self.text += data


def rows(path, delimiter=","):
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file, delimiter=delimiter))


@pytest.mark.parametrize("suffix", ["html", "md", "CSV"])
def test_every_format_holds_every_part_with_its_evidence(keypad, suffix):
    write_project("p.toml", "rapienet", SETTINGS, name="펌프 Süd")
    assert keypad("report", "p.toml", "-o", f"r.{suffix}").code == 0
    text = Page("r.html").text if suffix == "html" else Path(f"r.{suffix}").read_text("utf-8")
    for part in ("펌프 Süd", "iS7", "DRV-01?", "5.0 s", "cannot set the speed", "143", "COM-94"):
        assert part in text
    assert "is unconfirmed" in text


@pytest.mark.posix
def test_html_keeps_text_as_text_and_loads_nothing(keypad):
    name = '</title><script>alert("DRV-03")</script><img src=x> &amp;'
    write_project("<i>.toml", "rapienet", SETTINGS, name=name)
    keypad("report", "<i>.toml", "-o", "r.html")
    page = Page("r.html")
    assert name in page.text
    assert 'keypad set "<i>.toml"' in page.text
    assert not page.tags & {"script", "img", "i", "link"}
    assert not page.attributes & {"src", "href"}
    assert not re.search(r"url\(|@import", page.text)


@pytest.mark.posix
def test_markdown_keeps_text_as_text(keypad):
    markdown = pytest.importorskip("markdown_it").MarkdownIt("commonmark").enable("table")
    name = "*a* <b>c</b> [d](e) `f` &amp; \\ #"
    write_project("a|b_c_.toml", "rapienet", SETTINGS)
    keypad("report", "a|b_c_.toml", "-o", "r.md", "--name", f"{name}\n# g")
    Path("r.html").write_text(markdown.render(Path("r.md").read_text("utf-8")), encoding="utf-8")
    page = Page("r.html")
    assert page.text.startswith(f"{name} # g\n")
    assert "Project\na|b_c_.toml\n" in page.text
    assert not page.tags & {"a", "b", "em"}


@pytest.mark.parametrize(
    "name", ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", "\r\n=1", "＝1", "a;=1", 'a;"=1', "007", "3-1"]
)
def test_a_spreadsheet_computes_nothing(keypad, name):
    keypad("report", write_project("p.toml", "none"), "-o", "r.csv", "--name", name)
    for delimiter in ",;":
        cells = [cell.lstrip('" ') for row in rows("r.csv", delimiter) for cell in row]
        assert not [cell for cell in cells if cell.startswith(tuple("=+-@＝"))]
    title = rows("r.csv")[0][1]
    assert "'" in title
    assert title.replace("'", "") == name.strip()


def test_csv_is_rectangular_and_marked_as_utf8(keypad):
    write_project("p.toml", "rapienet", SETTINGS, name='Süd, "2"')
    keypad("report", "p.toml", "-o", "r.csv")
    assert Path("r.csv").read_bytes().startswith(b'\xef\xbb\xbfReport,"S\xc3\xbcd, ""2"""')
    assert len(set(map(len, rows("r.csv")))) == 1
    assert ["DRV-01?", "Cmd Frequency", "30.00 Hz", "0.00 Hz"] in [r[1:5] for r in rows("r.csv")]


def test_a_file_is_replaced_only_with_force(keypad):
    Path("r.md").write_text("mine")
    run = keypad("report", write_project("p.toml", "none"), "-o", "r.md")
    assert (run.code, "--force" in run.stderr, Path("r.md").read_text()) == (2, True, "mine")
    assert keypad("report", "p.toml", "-o", "r.md", "--force").code == 0
    assert Path("r.md").read_text("utf-8").startswith("# p\n")


@pytest.mark.parametrize(
    ("target", "output", "code", "hint"),
    [
        ("p.toml", "p.toml", 2, ".html, .md or .csv"),
        ("p.toml", "missing/r.md", 2, "Cannot save"),
        ("bad.toml", "r.md", 2, "DRV-01"),
        ("/dev/ttyUSB99", "r.md", 3, "ttyUSB99"),
    ],
)
def test_a_failure_leaves_no_file(keypad, target, output, code, hint):
    write_project("p.toml", "none")
    write_project("bad.toml", "none", "DRV-01=70")
    run = keypad("report", target, "-o", output, "--force")
    assert (run.code, hint in run.stderr) == (code, True)
    assert sorted(path.name for path in Path().iterdir()) == ["bad.toml", "p.toml"]
