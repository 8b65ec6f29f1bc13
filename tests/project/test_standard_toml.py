import tomllib

import pytest

from keypad_tui.project.reading import load_project

HEAD = 'format = 1\n[drive]\nmodel = "is7"\n[parameters]\n'


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        (HEAD + "Acc Time = 5\nDRV-11 = 5\nDRV 04 = 6\n", [5, 7]),
        (HEAD + "DRV-03 = 5\n[raw]\nDRV-90..97 = 0\n[parameters]\nDRV-04 = 5\n", [7, 8]),
        (HEAD + "DRV-03\u00a0= 5\n", [5]),
        (HEAD + "DRV-03 = 5  # \x1b\n", [5]),
        (HEAD.replace("\n", "\r"), [1]),
        ("\ufeff" + HEAD, [1]),
        (HEAD + "\"Acc Time\" = 5\r\nDRV.04 = '5 s'  # ü\nDRV-02 = -1\n", []),
    ],
)
def test_check_warns_just_where_another_reader_would_stop(tmp_path, text, lines):
    path = tmp_path / "pump.toml"
    path.write_bytes(text.encode())
    problems = load_project(path).check()
    assert [p.line for p in problems if "not standard TOML" in p.message] == lines
    assert all(p.level == "warning" for p in problems)
    if lines:
        with pytest.raises(tomllib.TOMLDecodeError):
            tomllib.loads(text)
    else:
        assert tomllib.loads(text)
