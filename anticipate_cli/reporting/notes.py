"""The engineer's own basis of design: a Markdown file, set as a section of the report."""

from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element

from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode

from anticipate_cli.errors import InputError
from anticipate_cli.reporting.elements import Content, element, paragraph, section
from anticipate_cli.scenario.reading.text_file import read_text

MOST_BYTES = 1_000_000
DEEPEST = 40
"""Lists, quotations and emphasis may lie so deep in one another. The parser would drop what lies deeper."""
_ATTRIBUTES = ("href", "start", "style")
"""Those that Markdown gives to links, to numbered lists and to the cells of tables."""


def engineers_notes(path: Path) -> Element:
    """Read CommonMark with tables. HTML in it stays text, and a picture is replaced by its description.

    Raises:
        InputError: The file is missing, empty, no text, too large or too deeply nested.
    """
    text = read_text(path, MOST_BYTES, holds_names=True)
    if text.startswith(("%PDF-", "{\\rtf")):
        raise InputError(f"{path} is not Markdown; save the notes as plain text in UTF-8")
    if not text.strip():
        raise InputError(f"{path} is empty; write the basis of design into it, or leave out --notes")
    parser = MarkdownIt("commonmark", {"html": False, "maxNesting": DEEPEST + 1})
    tokens = parser.enable(["table", "strikethrough"]).parse(text)
    if any(one.level >= DEEPEST for token in tokens for one in (token, *(token.children or ()))):
        raise InputError(f"{path} nests lists, quotations or emphasis more than {DEEPEST} deep")
    return section(
        "Basis of design",
        paragraph("These are the author's own notes. The program has not checked them.", class_="method"),
        element("div", *_contents(SyntaxTreeNode(tokens)), class_="notes"),
    )


def _contents(parent: SyntaxTreeNode) -> Iterator[Content]:
    for node in parent.children:
        if node.type == "image":
            yield element("i", f"[Picture not included: {node.content or node.attrs['src']}]")
        elif node.type in ("fence", "code_block", "code_inline"):
            yield element("code" if node.type == "code_inline" else "pre", node.content)
        elif node.type == "softbreak":
            yield "\n"
        elif node.hidden or not node.tag:
            yield from _contents(node) if node.children else [node.content]
        else:
            # The report's own title and sections have the first two ranks of heading.
            tag = f"h{min(int(node.tag[1]) + 2, 6)}" if node.type == "heading" else node.tag
            kept = {key: str(value) for key, value in node.attrs.items() if key in _ATTRIBUTES}
            yield element(tag, *_contents(node), **kept)
