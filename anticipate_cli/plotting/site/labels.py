"""Writes names on a map, each where it covers no other."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple
from unicodedata import east_asian_width

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke
from shapely import affinity

from anticipate_cli.plotting import style

LETTER_WIDTH = 0.56
"""Of the font's size, on average."""
LINE_HEIGHT = 1.15
"""Of the font's size."""
LONGEST = 40
"""Letters."""


class Spot(NamedTuple):
    """A place for a label."""

    xy: np.ndarray
    """Metres."""
    along: np.ndarray = np.array([1.0, 0.0])
    """The unit vector along which the text runs, or against which if it would be upside down."""
    away: np.ndarray = np.zeros(2)
    """A unit vector along the text or across it: the text lies on that side of `xy`, not centred on it."""
    gap: float = 3.0
    """Points between `xy` and the text."""
    room: float = np.inf
    """The longest that the text may be, m."""
    depth: float = np.inf
    """The highest that its lines may be together, m."""


class Label(NamedTuple):
    texts: tuple[str, ...]
    """Ever shorter ways to say it."""
    spots: list[Spot]
    """The best first."""
    size: float = 6.5
    always: bool = False
    """Whether it is written, at its best spot, even if none is free."""
    colour: str = style.INK
    zorder: float = 6


def shortened(name: str, ending: str = "") -> str:
    """A name that is cut if it is long, and after it an ending that never is."""
    return (name if len(name) <= LONGEST else name[: LONGEST - 1] + "…") + ending


def write_labels(
    ax: Axes, labels: Iterable[Label], kept_clear: Iterable[shapely.Geometry], walls: shapely.Geometry
) -> None:
    """Write each label where there is room, in their order. The map must be framed first.

    A label that may be left out also keeps off the walls if it can.
    """
    shapely.prepare(walls)
    scale, taken = style.points_per_metre(ax), list(kept_clear)
    (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
    frame = shapely.box(left, bottom, right, top).buffer(4 / scale)

    def free_choices(label: Label) -> Iterator[tuple[str, Spot]]:
        for text in label.texts:
            length, height = _extent(text, label.size) / scale
            fitting = [spot for spot in label.spots if length <= spot.room and height <= spot.depth]
            boxes = [(spot, _box(text, spot, label.size, scale)) for spot in fitting]
            for spot, box in sorted(boxes, key=lambda one: not label.always and walls.intersects(one[1])):
                if frame.contains(box) and not shapely.intersects(box, taken).any():
                    yield text, spot

    for label in labels:
        if chosen := next(free_choices(label), (label.texts[0], label.spots[0]) if label.always else None):
            text, spot = chosen
            taken.append(_box(text, spot, label.size, scale))
            ax.annotate(
                style.literal(text),
                tuple(spot.xy),
                xytext=tuple(_offset(spot, _extent(text, label.size)[0], label.size)),
                textcoords="offset points",
                ha="center",
                va="center",
                rotation=_angle(spot),
                fontsize=label.size,
                linespacing=LINE_HEIGHT,
                color=label.colour,
                zorder=label.zorder,
                path_effects=[withStroke(linewidth=2, foreground="white", alpha=0.7)],
            ).set_in_layout(label.always)


def _extent(text: str, size: float) -> np.ndarray:
    """The length and the height of a text, in points. The letters of East Asian scripts count twice."""
    lines = text.split("\n")
    letters = max(len(line) + sum(east_asian_width(one) in "WF" for one in line) for line in lines)
    return size * np.array([LETTER_WIDTH * letters, 0.9 + LINE_HEIGHT * (len(lines) - 1)])


def _box(text: str, spot: Spot, size: float, scale: float) -> shapely.Geometry:
    extent = _extent(text, size)
    half = extent / 2 / scale
    box = affinity.rotate(shapely.box(*-half, *half), _angle(spot))
    return affinity.translate(box, *(spot.xy + _offset(spot, extent[0], size) / scale))


def _offset(spot: Spot, length: float, size: float) -> np.ndarray:
    return spot.away * (spot.gap + (length if abs(spot.away @ spot.along) > 0.5 else size) / 2)


def _angle(spot: Spot) -> float:
    """Degrees, above -90 and up to 90."""
    return float(90 - (90 - np.degrees(np.arctan2(spot.along[1], spot.along[0])).round(3)) % 180)
