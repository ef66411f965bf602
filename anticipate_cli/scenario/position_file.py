"""Tables of x and y, as people and spreadsheets write them."""

import csv
import re
from collections import Counter
from pathlib import Path

import numpy as np

from anticipate_cli.errors import InputError
from anticipate_cli.scenario.faults import shortened
from anticipate_cli.scenario.language.group import MOST_PEOPLE
from anticipate_cli.scenario.language.section import FARTHEST
from anticipate_cli.scenario.text_file import read_text

_METRES = {"": 1.0, "m": 1.0, "cm": 0.01, "mm": 0.001}
_HEADING = re.compile(r"(?:pos(?:ition)?[ _.]?)?([xy])(?:[ _/(\[]+([a-z]+)[)\]]?)?")
_NUMBER = re.compile(r"[-+]?([0-9]+([.,][0-9]*)?|[.,][0-9]+)(e[-+]?[0-9]+)?")
_SEPARATORS = ("\t", ";", "|", ",", " ")
_MOST_TITLE_LINES = 100

Line = tuple[int, str]


def read_positions(path: Path) -> np.ndarray:
    """(n, 2) metres: from the columns headed x and y or, with no such header, from the only two."""
    text = read_text(path).replace("\u2212", "-").replace("\xa0", " ").lower()
    if text.count("\n") > 10 * MOST_PEOPLE:
        raise InputError(f"{path} has more rows than the limit of {MOST_PEOPLE:,} people")
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip(' \t,;|"')]
    try:
        positions = _with_header(lines, path) or _without_header(lines, path)
    except csv.Error as error:
        raise InputError(f"{path} is not a table: {error}") from None
    if len(positions) > MOST_PEOPLE:
        raise InputError(f"{path} has more rows than the limit of {MOST_PEOPLE:,} people")
    return np.array(positions)


def _with_header(lines: list[Line], path: Path) -> list[list[float]] | None:
    for index, (number, line) in enumerate(lines[:_MOST_TITLE_LINES]):
        for separator in _SEPARATORS:
            cells = _cells(re.sub(r" +(?=[(\[])", "", line.lstrip("#")), separator)
            found = [
                (m[1], column, m[2]) for column, cell in enumerate(cells) if (m := _HEADING.fullmatch(cell))
            ]
            if {axis for axis, _, _ in found} != {"x", "y"}:
                continue
            if len(found) > 2:
                raise InputError(f"{path}, line {number}: more than one column is headed x or y")
            rows = _data(lines[index + 1 :])
            if line.startswith("#") and not (rows and _is_numeric(rows[0][1], separator)):
                continue  # a comment that only mentions x and y
            if not rows:
                raise InputError(f"{path} holds no positions")
            if unknown := [unit for _, _, unit in found if (unit or "") not in _METRES]:
                raise InputError(f"{path}, line {number}: unknown unit {unknown[0]!r}; use m, cm or mm")
            columns = [(column, _METRES[unit or ""]) for _, column, unit in sorted(found)]
            return [_position(row, separator, columns, len(cells), path) for row in rows]
    return None


def _without_header(lines: list[Line], path: Path) -> list[list[float]]:
    rows = _data(lines)
    # Titles are left behind, but not a first row with a slip in it.
    while (
        rows
        and not re.match(r"[\s\"]*[-+.]?[0-9]", rows[0][1])
        and len(lines) - len(rows) < _MOST_TITLE_LINES
    ):
        rows = rows[1:]
    if not rows:
        raise InputError(f"{path} holds no positions; it needs columns headed x and y")
    votes = Counter(
        next((mark for mark in _SEPARATORS if mark != "," and _is_pair(line, mark)), ",")
        for _, line in rows[:50]
    )
    separator = votes.most_common(1)[0][0]
    number, line = rows[0]
    if len([cell for cell in re.split(r"[\s;|]+" if separator != "," else r"[\s;|,]+", line) if cell]) > 2:
        raise InputError(
            f"{path}, line {number}: cannot tell which values are x and y; add a header that names them, "
            "and with decimal commas put semicolons between the columns"
        )
    return [_position(row, separator, [(0, 1.0), (1, 1.0)], 2, path) for row in rows]


def _data(lines: list[Line]) -> list[Line]:
    return [(number, line) for number, line in lines if not line.lstrip().startswith("#")]


def _cells(line: str, separator: str) -> list[str]:
    if separator == " ":
        return [cell.strip('"') for cell in line.split()]
    return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])]


def _is_numeric(line: str, separator: str) -> bool:
    return sum(bool(_NUMBER.fullmatch(cell)) for cell in _cells(line, separator)) >= 2


def _is_pair(line: str, separator: str) -> bool:
    """`1, 2` is a pair split by its comma, not `1,` and `2` split by a space."""
    return _is_numeric(line, separator) and not _cells(line, separator)[0].endswith(",")


def _position(
    row: Line, separator: str, columns: list[tuple[int, float]], width: int, path: Path
) -> list[float]:
    number, line = row
    cells = _cells(line, separator)
    if any(cells[width:]):
        hint = "; with decimal commas, put semicolons between the columns" if separator == "," else ""
        raise InputError(f"{path}, line {number}: more values than the {width} columns{hint}")
    position = []
    for axis, (column, metres) in zip("xy", columns, strict=True):
        cell = cells[column] if column < len(cells) else ""
        if not _NUMBER.fullmatch(cell):
            found = repr(shortened(cell)) if cell else "nothing"
            raise InputError(f"{path}, line {number}: expected a number for {axis}, got {found}")
        position.append(float(cell.replace(",", ".")) * metres)
        if abs(position[-1]) > FARTHEST:
            raise InputError(f"{path}, line {number}: {axis} must be within {FARTHEST:g} m of the origin")
    return position
