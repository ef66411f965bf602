"""Which of the texts in a room is its name."""

import shapely
from shapely import Geometry

from anticipate_cli.importing.building import Label, Standing, Storey
from anticipate_cli.importing.names import tidy

_AT_A_DOOR = 0.7
"""Metres. A number that is this near to a door or a window, and to no word, is its mark or its size."""
_LINES_APART = 2.5
"""Heights of the letters, up to which two texts are lines of one label."""
_MOST_NAMES = 6
_ALIKE = 0.97
"""Letters of at least this share of a height are of that size."""


def usable_labels(storey: Storey) -> list[Label]:
    """Those of a storey, without the marks of its doors and windows."""
    openings = shapely.GeometryCollection([storey.windows, *(door.line for door in storey.doors)])
    shapely.prepare(openings)
    words = shapely.MultiPoint([label.place for label in storey.labels if label.standing >= Standing.WORDS])

    def is_a_mark(label: Label) -> bool:
        if label.standing is not Standing.NUMBER or not shapely.dwithin(openings, label.place, _AT_A_DOOR):
            return False
        return not words.dwithin(label.place, openings.distance(label.place))

    return [label for label in storey.labels if not is_a_mark(label)]


def are_rivals(one: list[Label], other: list[Label]) -> bool:
    """Whether the best texts of two places are names of the same kind and size, and so of two rooms."""
    if not one or not other:
        return False
    first, second = (max(labels, key=_rank) for labels in (one, other))
    return first.standing is not Standing.NOTE and _are_alike(first, second)


def names_among(labels: list[Label], room: Geometry) -> list[str]:
    """The best text, with the lines and the number that stand by it, and then any others as good.

    Words are better than a number, and a number is better than a note. Then the largest letters count, and
    then the place nearest to the middle of the room.
    """
    if not labels:
        return []
    top, middle = max(labels, key=_rank), room.centroid
    best = sorted((one for one in labels if _are_alike(one, top)), key=lambda one: one.place.distance(middle))
    if top.standing <= Standing.NUMBER:
        return [best[0].text]
    numbers = [one for one in labels if one.standing is Standing.NUMBER and not _is_the_area(one, room)]
    names: list[str] = []
    while best and len(names) < _MOST_NAMES:
        place, reach = best[0].place, _LINES_APART * best[0].height
        lines = [one for one in best if one.place.distance(place) <= reach]
        best = [one for one in best if one not in lines]
        words = dict.fromkeys(one.text for one in sorted(lines[:3], key=lambda one: -one.place.y))
        near = sorted((one.place.distance(place), one.text) for one in numbers)
        names.append(tidy(" ".join([*words, *(text for far, text in near[:1] if far < 2 * reach)])))
    return list(dict.fromkeys(names))


def _rank(label: Label) -> tuple[Standing, float]:
    return label.standing, label.height


def _are_alike(one: Label, other: Label) -> bool:
    smaller, larger = sorted((one.height, other.height))
    return one.standing is other.standing and smaller >= _ALIKE * larger


def _is_the_area(label: Label, room: Geometry) -> bool:
    """An area is often written without its unit."""
    whole, point, fraction = label.text.replace(",", ".").partition(".")
    is_decimal = bool(point) and whole.isdecimal() and fraction.isdecimal()
    return is_decimal and abs(float(f"{whole}.{fraction}") - room.area) < 0.1 * room.area
