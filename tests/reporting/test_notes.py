"""The engineer's own notes in a report."""

from xml.etree.ElementTree import tostring

import pytest

from anticipate_cli.errors import InputError
from anticipate_cli.reporting.notes import MOST_BYTES, engineers_notes
from tests.cli.command_line import exit_code

NOTES = "# Loads\n\nBüro: **10 m²**\nfor each.\n\n3. one\n4. `two`\n\n"
NOTES += "| Use | Load |\n|---|--:|\n| office | 10 |\n"


def rendered(tmp_path, content):
    (tmp_path / "notes.md").write_bytes(content if isinstance(content, bytes) else content.encode())
    return engineers_notes(tmp_path / "notes.md").find("div")


def test_markdown_is_set_under_the_report_s_own_headings(tmp_path):
    html = tostring(rendered(tmp_path, NOTES), "unicode")
    assert "<h3>Loads</h3><p>Büro: <strong>10 m²</strong>\nfor each.</p>" in html
    assert '<ol start="3"><li>one</li><li><code>two</code></li></ol>' in html
    assert '<td>office</td><td style="text-align:right">10</td>' in html


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_it_reads_what_windows_saves(tmp_path, encoding):
    saved = NOTES.replace("\n", "\r\n").encode(encoding)
    assert tostring(rendered(tmp_path, saved)) == tostring(rendered(tmp_path, NOTES))


def test_html_stays_text_and_nothing_is_fetched(tmp_path):
    text = "<script>x</script>\n\n![plan](https://x.test/a.png) [a](javascript:x) [b](https://x.test/b)"
    notes = rendered(tmp_path, text)
    assert {node.tag for node in notes.iter()} == {"div", "p", "i", "a"}
    assert [link.get("href") for link in notes.iter("a")] == ["https://x.test/b"]
    assert "".join(notes.itertext()) == "<script>x</script>[Picture not included: plan] [a](javascript:x) b"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (" \n", "is empty"),
        (b"PK\x03\x04\0\0", "not a text file"),
        ("%PDF-1.7", "not Markdown"),
        ("x" * (MOST_BYTES + 1), "limit of 1 MB"),
        (">" * 500 + " deep", "more than 40 deep"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_what_cannot_be_set_is_refused(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        rendered(tmp_path, content)


def test_missing_notes_are_found_before_the_runs_are_read(tmp_path, capsys):
    assert (
        exit_code("report", tmp_path / "no.h5", "--notes", tmp_path / "no.md", "-o", tmp_path / "a.html") == 2
    )
    assert "no.md" in capsys.readouterr().err
