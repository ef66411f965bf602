"""The Jülich archive's text format: one line per person and frame, under an optional header."""

import bz2
import csv
import gzip
import io
import lzma
import re
import zipfile
import zlib
from array import array
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from anticipate_cli.errors import InputError
from anticipate_cli.results.recordings.columns import cells_of, find_columns, numbers_of, separator_of

MOST_CHARACTERS = 2**31
LONGEST_LINE = 2**20
LONGEST_HEADER = 10_000

_UNIT = re.compile(r"(?:\bx\s*[/\[(_]\s*|\bin\s+|\bunits?\s*[:=]\s*)(mm|cm|m)\b(?!\s*/)", re.IGNORECASE)
_FPS = re.compile(
    r"(?:frame[ _-]?rate|fps)[\s:=,;]+(\d+(?:[.,]\d+)?)|(\d+(?:[.,]\d+)?)\s*fps\b", re.IGNORECASE
)
_NUMBER_FIRST = re.compile(r"""["']?[-+]?[\d.]+(?:e[-+]?\d+)?["']?[\s,;]+["']?[-+.\d]""", re.IGNORECASE)
_BLANK_CHARACTERS = " \t\r\n\u00a0\ufeff,;\"'\x1a"


class TextRecording(NamedTuple):
    rows: np.ndarray
    """Columns id, frame, x, y as written."""
    unit: str | None
    fps: float | None


def read_text(path: Path) -> TextRecording:
    try:
        with _opened(path) as file:
            return _parse(path, _lines(path, file))
    except (
        OSError,
        EOFError,
        UnicodeError,
        csv.Error,
        lzma.LZMAError,
        zlib.error,
        zipfile.BadZipFile,
    ) as error:
        raise InputError(f"{path} is damaged or cut short: {error}") from error


@contextmanager
def _opened(path: Path) -> Iterator[io.TextIOWrapper]:
    """Compression and encoding are told by the first bytes, whatever the name says."""
    with ExitStack() as stack:
        stream: Any = stack.enter_context(path.open("rb"))
        magic = stream.peek(8)
        if magic.startswith(b"PK\x03\x04"):
            archive = stack.enter_context(zipfile.ZipFile(stream))
            names = [n for n in archive.namelist() if not n.endswith("/") and not n.startswith("__MACOSX")]
            if len(names) != 1:
                raise InputError(f"{path} holds {len(names)} files; unpack it and name those that you want")
            try:
                stream = stack.enter_context(archive.open(names[0]))
            except RuntimeError as error:  # encrypted, or packed by a method that Python lacks
                raise InputError(f"{path} cannot be unpacked here: {error}") from error
        for mark, module in ((b"\x1f\x8b", gzip), (b"BZh", bz2), (b"\xfd7zXZ", lzma)):
            if magic.startswith(mark):
                stream = stack.enter_context(module.open(stream))
        # Other code pages differ from UTF-8 only in comments.
        encoding = "utf-16" if stream.peek(2)[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        yield stack.enter_context(io.TextIOWrapper(stream, encoding, errors="replace"))


def _lines(path: Path, file: io.TextIOWrapper) -> Iterator[tuple[int, str]]:
    """Numbered lines that hold anything."""
    size = 0
    for number, line in enumerate(iter(lambda: file.readline(LONGEST_LINE), ""), start=1):
        size += len(line)
        if size > MOST_CHARACTERS:
            raise InputError(f"{path} holds more than {MOST_CHARACTERS >> 30} GB of text; split it")
        if "\0" in line or len(line) == LONGEST_LINE:
            raise InputError(f"{path} is neither an HDF5 result nor a text file of trajectories")
        if line.strip(_BLANK_CHARACTERS):
            yield number, line.strip(" \r\n\u00a0\ufeff\x1a")


def _parse(path: Path, lines: Iterable[tuple[int, str]]) -> TextRecording:
    header: list[str] = []
    values = array("d")
    columns: list[int] = []
    for number, line in lines:
        if not columns:
            if not _NUMBER_FIRST.match(line.strip()):
                header.append(line)
                if len(header) > LONGEST_HEADER:
                    break
                continue
            separator = separator_of(line)
            width = len(cells_of(line.rstrip(",;"), separator))
            try:
                columns, titles = find_columns(header, width, separator)
            except InputError as error:
                raise InputError(f"{path}: {error}") from None
        elif line.lstrip(_BLANK_CHARACTERS).startswith("#"):
            continue
        cells = cells_of(line, separator)
        if separator == "," and any(cell.strip() for cell in cells[titles or width :]):
            raise InputError(
                f"{path}, line {number}: more than {titles or width} cells in {line[:60]!r}. "
                "Is there a comma within a number?"
            )
        try:
            values.extend(numbers_of([cells[column] for column in columns], separator))
        except (ValueError, IndexError):
            raise InputError(
                f"{path}, line {number}: expected the numbers id, frame, x and y, found {line[:60]!r}"
            ) from None
    if not values:
        raise InputError(f"{path} is no result file, and has no lines of the form 'id frame x y'")
    text = "\n".join(header)
    units = {unit.lower() for unit in _UNIT.findall(text)}
    rates = {float((after or before).replace(",", ".")) for after, before in _FPS.findall(text)}
    # A header that states two units or rates counts as stating none, so the user must give the option.
    return TextRecording(np.reshape(values, (-1, 4)), _only(units), _only(rates))


def _only(found: set[Any]) -> Any:
    return next(iter(found)) if len(found) == 1 else None
