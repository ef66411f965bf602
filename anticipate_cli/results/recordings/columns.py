"""The cells of a text recording: which column is which, and how its numbers are written."""

import csv
import re

from anticipate_cli.errors import InputError

_TITLES = (
    re.compile(r"(?:pers(?:on)?|p|ped(?:estrian)?|agent|track)?id|person|ped(?:estrian)?|agent|track"),
    re.compile(r"fr|frame(?:id|no|nr|num|number|index)?"),
    *(re.compile(f"(?:pos|position|coord)?{axis}|{axis}(?:pos|position|coord|coordinate)") for axis in "xy"),
)
"""Of id, frame, x and y, without units and punctuation."""
_UNIT = re.compile(r"\s*(\[.*?\]|\(.*?\))|([/_]|\s+in\s+)(mm|cm|m)\b")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(?:(?:,\d{3})+\.|(?:\.\d{3})+,)\d*")
_AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")


def separator_of(line: str) -> str | None:
    """None stands for white space. A comma that does not separate is a decimal comma."""
    if ";" in line:
        return ";"
    words = line.split()
    return None if len(words) >= 4 and not any(word.strip(",") != word for word in words) else ","


def cells_of(line: str, separator: str | None) -> list[str]:
    if separator and '"' in line:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return line.split(separator)


def numbers_of(cells: list[str], separator: str | None) -> list[float]:
    """Raises ValueError for a cell that is no number, or whose comma could be of either kind."""
    try:
        return [float(cell) for cell in cells]
    except ValueError:
        cells = [cell.strip(" \"'").replace("\u2212", "-") for cell in cells]
    has_decimal_point = any("." in cell and "," not in cell for cell in cells)
    numbers = []
    for cell in cells:
        if _GROUPED.fullmatch(cell):
            cell = cell.replace("," if cell.rfind(".") > cell.rfind(",") else ".", "")
        elif _AMBIGUOUS.fullmatch(cell) and (separator == "," or has_decimal_point):
            raise ValueError(cell)
        numbers.append(float(cell.replace(",", ".")))
    return numbers


def find_columns(header: list[str], count: int, separator: str | None) -> tuple[list[int], int]:
    """Where id, frame, x and y stand: under their titles or, in a file without titles, first.

    Args:
        header: The lines above the numbers.
        count: The number of cells in the first row of numbers.
        separator: What parts those cells.

    Returns:
        The four indices, and how many titles there are (0 for none). Unknown titles raise InputError.
    """
    for line in reversed(header):
        names, found = _titles(line, separator)
        # The names in a sentence such as "we list id, frame, x, y" do not stand above their columns.
        if min(found) >= 0 and (len(names) <= count or min(found) == 0 or not _is_comment(line)):
            return found, len(names)
    for line in header[-1:]:
        names, found = _titles(line, separator)
        known = sum(index >= 0 for index in found)
        is_prose = _is_comment(line) or ":" in line or any(name.isdigit() for name in names)
        if len(names) == count and (known >= 2 or not is_prose):
            lacking = [
                name for name, index in zip(("id", "frame", "x", "y"), found, strict=True) if index < 0
            ]
            raise InputError(
                f"the titles {line[:80]!r} name no column {' or '.join(lacking)}; "
                "title the columns id, frame, x and y, in any order"
            )
    return [0, 1, 2, 3], 0


def _is_comment(line: str) -> bool:
    return line.lstrip(" \"'").startswith(("#", "%", "//"))


def _titles(line: str, separator: str | None) -> tuple[list[str], list[int]]:
    """A line's words as titles, and the index of each of the four among them, or -1."""
    text = _UNIT.sub("", line.lower().rpartition(":")[2]).lstrip("#%/ ")
    # A title may hold spaces, so they part the titles only if nothing else does.
    parting = next((mark for mark in (separator, "\t") if mark and text.count(mark) >= 3), separator_of(text))
    cells = cells_of(text, parting)
    names = [re.sub(r"[\W_]", "", cell) for cell in cells]
    return names, [
        next((i for i, name in enumerate(names) if title.fullmatch(name)), -1) for title in _TITLES
    ]
