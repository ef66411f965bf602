"""The parts of the page. They are built as a tree, so that no name of a user's can become markup."""

import base64
import io
from collections.abc import Iterable, Mapping, Sequence
from xml.etree.ElementTree import Element

from matplotlib.figure import Figure

from anticipate_cli.plotting import style
from anticipate_cli.reporting.numbers import UNKNOWN

DPI = 170
WIDEST = 8.0
"""Inches. A wider figure is laid out again, since shrinking its picture would make its text unreadable."""
SHORT_TABLE = 12
"""A table with more rows than this is set smaller, and may run over the end of a page."""
PAGE_WIDTH, FIGURE_WIDTH, TEXT_WIDTH = 50, 4.5, 7
"""In ems: the width of a page, of a column of figures, and the least for a column of text that needs it."""
Content = Element | str | None


def element(tag: str, *contents: Content, **attributes: str) -> Element:
    """Strings become text, and None is left out. `class_` gives the attribute `class`."""
    node = Element(tag, {name.rstrip("_").replace("_", "-"): value for name, value in attributes.items()})
    for content in contents:
        if isinstance(content, Element):
            node.append(content)
        elif content and len(node):
            node[-1].tail = (node[-1].tail or "") + content
        elif content:
            node.text = (node.text or "") + content
    return node


def section(title: str, *contents: Content) -> Element:
    return element("section", element("h2", title), *contents)


def paragraph(*contents: Content, **attributes: str) -> Element:
    return element("p", *contents, **attributes)


def name(text: str) -> Element:
    """A user's name within a sentence. Right-to-left script must not reorder the figures around it."""
    return element("bdi", text)


def bullets(items: Iterable[Content], **attributes: str) -> Element | None:
    listed = [element("li", item) for item in items]
    return element("ul", *listed, **attributes) if listed else None


def table(
    header: Sequence[str], rows: Iterable[Sequence[str]], caption: Content = None, text_columns: int = 1
) -> Element | None:
    """The first `text_columns` are set flush left, and the figures after them flush right. None if empty."""

    def line(tag: str, cells: Sequence[str]) -> Element:
        kinds = ["text" if index < text_columns else "number" for index in range(len(cells))]
        return element("tr", *(element(tag, name(c), class_=k) for c, k in zip(cells, kinds, strict=True)))

    listed = list(rows)
    if not listed:
        return None
    head, body = line("th", header), [line("td", row) for row in listed]
    # Names may break anywhere, so without a least width a browser would squeeze them for the figures' sake.
    share = (PAGE_WIDTH - FIGURE_WIDTH * (len(header) - text_columns)) / (text_columns + 2)
    for index, cell in enumerate(head[:text_columns]):
        widest = max(share * (2 if index == 0 else 1), TEXT_WIDTH)
        cell.set("style", f"min-width: {min(0.75 * max(len(row[index]) for row in listed), widest):.1f}em")
    title = None if caption is None else element("caption", caption)
    whole = element("table", title, element("thead", head), element("tbody", *body))
    return element("div", whole, class_="table together" if len(body) <= SHORT_TABLE else "table long")


def tidy_table(
    rows: Iterable[Mapping[str, str]], caption: Content = None, text_columns: int = 1
) -> Element | None:
    """A `table` from rows that give each cell under its heading. Columns that hold nothing are left out."""
    listed = list(rows)
    titles = list(listed[0]) if listed else []
    header = [title for title in titles if any(row[title] not in ("", UNKNOWN) for row in listed)]
    texts = sum(title in header for title in titles[:text_columns])
    return table(header, ([row[title] for title in header] for row in listed), caption, texts)


@style.styled
def picture(figure: Figure, caption: str, tallest: float = 8.0) -> Element:
    """The figure as a PNG within the page, at most `tallest` inches high."""
    width, height = figure.get_size_inches()
    factor = min(WIDEST / width, tallest / height, 1)
    # Titles, labels and legends keep their size, and take about an inch and a half of the height.
    figure.set_size_inches(max(factor * width, min(width, 5)), factor * height + 1.5 * (1 - factor))
    png = io.BytesIO()
    figure.savefig(
        png, format="png", dpi=DPI, bbox_inches="tight", pad_inches=0.05, metadata={"Software": None}
    )
    figure.clear()  # Its artists refer to each other, and would otherwise stay until the next collection.
    inches = int.from_bytes(png.getvalue()[16:20]) / DPI  # the width in the PNG's header
    image = element("img", src=data_url("image/png", png.getvalue()), alt=caption, width=f"{96 * inches:.0f}")
    return element("figure", image, element("figcaption", caption))


def data_url(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"
