"""What a TEXT, an MTEXT or a block's attribute says, and where."""

from typing import Any, NamedTuple

TEXTS = frozenset({"TEXT", "MTEXT", "ATTRIB"})
_LETTER_WIDTH, _LINE_PITCH = 0.8, 1.67
"""In heights of the text. The true width depends on fonts that are not in the file."""


class Text(NamedTuple):
    """In the drawing's coordinates and units."""

    lines: list[str]
    anchor: tuple[float, float]
    middle: tuple[float, float]
    """An estimate."""
    height: float
    layer: str
    block: str
    """The name of the block that it belongs to, or ""."""
    tag: str
    """That of an attribute, or ""."""


def text_of(entity: Any, matrix: Any, layer: str, block: str) -> Text:
    """Read an entity of one of the kinds `TEXTS`. `matrix` leads from its coordinates to the drawing's."""
    from ezdxf.lldxf.encoding import decode_dxf_unicode
    from ezdxf.math import Vec3

    dxf, tag = entity.dxf, entity.dxf.tag if entity.dxftype() == "ATTRIB" else ""
    written = entity.plain_mtext() if tag and entity.has_embedded_mtext_entity else entity.plain_text()
    lines = decode_dxf_unicode(written).splitlines() or [""]
    if entity.dxftype() == "MTEXT":
        anchor, height, along = dxf.insert, dxf.char_height, entity.get_text_direction().normalize()
        row, column = divmod(dxf.attachment_point - 1, 3)
        right, up = (1 - column) / 2, (row - 1) / 2
    else:
        _, first, second = entity.get_placement()
        anchor = entity.ocs().to_wcs(first if second is None else first.lerp(second))
        height, along = dxf.height, entity.ocs().to_wcs(Vec3.from_deg_angle(dxf.rotation))
        right, up = {0: 0.5, 2: -0.5}.get(dxf.halign, 0), {0: 0.5, 1: 0.5, 3: -0.5}.get(dxf.valign, 0)
    upward = Vec3(dxf.extrusion).cross(along) * height
    middle = anchor + along * (right * height * _LETTER_WIDTH * max(map(len, lines)))
    middle += upward * (up * (1 + _LINE_PITCH * (len(lines) - 1)))
    start, centre = matrix.transform(anchor), matrix.transform(middle)
    size = matrix.transform_direction(upward).magnitude
    return Text(lines, (start.x, start.y), (centre.x, centre.y), size, layer, block, tag)
