"""Opening a DXF file, with a plain message for one that is foreign, cut off or too large."""

import codecs
import io
import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PureWindowsPath
from typing import Any

from anticipate_cli.errors import InputError
from anticipate_cli.scenario.faults import shortened
from anticipate_cli.scenario.reading.text_file import find_file, read_bytes

MOST_ENTITIES = 200_000
"""With every block written out."""
MOST_BLOCK_DEPTH = 20
METRES = {"m": 1.0, "dm": 0.1, "cm": 0.01, "mm": 0.001, "in": 0.0254, "ft": 0.3048}
_SURVEY_FOOT = 1200 / 3937
_INSUNITS = {
    1: 0.0254, 2: 0.3048, 3: 1609.344, 4: 1e-3, 5: 1e-2, 6: 1.0, 7: 1e3, 8: 2.54e-8, 9: 2.54e-5, 10: 0.9144,
    11: 1e-10, 12: 1e-9, 13: 1e-6, 14: 0.1, 15: 10.0, 16: 100.0, 17: 1e9, 18: 1.495978707e11, 19: 9.4607e15,
    20: 3.0857e16, 21: _SURVEY_FOOT, 22: _SURVEY_FOOT / 12, 23: 3 * _SURVEY_FOOT, 24: 5280 * _SURVEY_FOOT,
}  # fmt: skip
"""Metres per unit, for each value of the header's $INSUNITS."""
_ENTITY_START = re.compile(rb"\n *0\r?\n(?!VERTEX|SEQEND|ATTRIB)[A-Z3][A-Z]")


def open_dxf(path: Path) -> Any:
    """The ezdxf document. Call it within `reporting_damage`."""
    try:
        import ezdxf.recover
    except ImportError:
        raise InputError("reading DXF needs the extra `dxf`: pip install ezdxf") from None
    content = read_bytes(path)
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        content = content.decode("utf-16").encode()
    if b"SECTION" not in content:
        raise InputError(f"{path} is not a DXF file; a CAD program can export one")
    if b"EOF" not in content[content.rfind(b"ENDSEC") :][:1000]:
        raise InputError(f"{path} is cut off: it lacks the EOF that ends a DXF file")
    # Older releases of ezdxf decode an escaped letter only if its digits are capitals.
    content = re.sub(rb"\\U\+[0-9a-fA-F]{4}", lambda escape: escape[0].upper(), content)
    logging.getLogger("ezdxf").addHandler(logging.NullHandler())
    if content.startswith(b"AutoCAD Binary DXF"):
        return _binary_document(content)
    if re.search(rb"SECTION(?:[ \t]+\r?\n|\r(?!\n))", content[:10_000]):
        # ezdxf finds nothing in a file whose lines end in spaces or in a bare carriage return.
        content = b"\n".join(line.rstrip() for line in content.splitlines())
    # Counting takes a moment, whereas parsing so many entities would take a minute.
    if section := re.search(rb"\nENTITIES\r?\n", content):
        entities = _ENTITY_START.findall(content, section.start(), content.find(b"\nENDSEC", section.end()))
        if len(entities) > MOST_ENTITIES:
            raise beyond_limits(path)
    return ezdxf.recover.read(io.BytesIO(_escaped(content)))[0]


def _binary_document(content: bytes) -> Any:
    """Letters beyond the file's code page are written as escapes, which ezdxf decodes only in text files."""
    from ezdxf.document import Drawing
    from ezdxf.lldxf.encoding import decode_dxf_unicode, decode_mif_to_unicode
    from ezdxf.lldxf.tagger import binary_tags_loader
    from ezdxf.lldxf.types import DXFTag

    return Drawing.load(
        DXFTag(tag.code, decode_mif_to_unicode(decode_dxf_unicode(tag.value)))
        if isinstance(tag.value, str) and "\\" in tag.value
        else tag
        for tag in binary_tags_loader(content)
    )


def _escaped(content: bytes) -> bytes:
    """A text file with its letters as DXF's own escapes, which mean the same in every code page.

    Some programs write UTF-8 whatever the header states, and ezdxf does not know the code pages of DOS.
    """
    stated = re.search(rb"(?i)\$DWGCODEPAGE\s+3\s+(?:ANSI_|DOS)(\d+)", content)
    is_older = not re.search(rb"\$ACADVER\s+1\s+AC10[2-9]", content)  # since AutoCAD 2007, DXF is UTF-8
    for encoding in ["utf-8-sig", *([f"cp{stated[1].decode()}"] if stated and is_older else [])]:
        with suppress(UnicodeError, LookupError):
            text = re.sub(
                r"[\x80-\uffff]", lambda letter: f"\\U+{ord(letter[0]):04X}", content.decode(encoding)
            )
            return text.encode()
    return content


def beyond_limits(path: Path) -> InputError:
    limits = f"{MOST_ENTITIES:,} entities and {MOST_BLOCK_DEPTH} levels of blocks"
    return InputError(f"{path} is beyond the limits of {limits}")


@contextmanager
def reporting_damage(path: Path) -> Iterator[None]:
    """Turn the errors of many kinds that ezdxf raises for a damaged file into an InputError."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"{path} is damaged, or is not a DXF file ({shortened(str(error))})") from None


def stated_unit(document: Any) -> float | None:
    """Metres per unit as the header states them, if it does."""
    # R12 has no place for units; ezdxf fills in a default.
    return _INSUNITS.get(document.units) if document.dxfversion > "AC1009" else None


def find_reference(folder: Path, written: str) -> Path | None:
    """The DXF file of an external reference: where it says, or else beside the drawing that refers to it."""
    for name in (written, PureWindowsPath(written).name):
        path = find_file(folder, re.sub(r"(?i)\.dwg$", ".dxf", name))
        if path.is_file():
            return path
    return None
