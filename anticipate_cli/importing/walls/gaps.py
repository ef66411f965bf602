"""The gaps in walls: from each free end of a wall, straight on to the next wall."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.importing import planar
from anticipate_cli.importing.building import Filling, Opening

WIDEST_DOOR = 3.0
"""Metres. A wider gap counts only between the facing ends of two walls, or if it is marked."""
WIDEST_GAP = 12.0
_THICKEST_WALL = 1.0
_LEAST_BEAM = 0.15
"""The least width of the strip in which the next wall is sought, as single lines seldom align exactly."""
_COLUMN_SIZE = 1.5
_MOST_EDGES_IN_AN_END = 5


class _End(NamedTuple):
    middle: np.ndarray
    direction: np.ndarray
    thickness: float
    of_column: bool


def wall_gaps(
    walls: Geometry, roughness: float = 0.004, is_marked: Callable[[Opening], bool] | None = None
) -> list[Opening]:
    """The gaps, narrowest first, with nothing in them. A gap between two ends is listed from both.

    Args:
        walls: Their area, in metres.
        roughness: The size up to which bumps in the outline are ignored, m.
        is_marked: Whether the plan shows something along a gap, which then may be wide too.
    """
    ends = [end for part in planar.parts(walls) for end in _ends(part, roughness)]
    if not ends:
        return []
    outline = shapely.STRtree(planar.edges(walls))
    middles, directions = np.array([end.middle for end in ends]), np.array([end.direction for end in ends])
    gaps = []
    for end in ends:
        towards = middles - end.middle
        distance = np.maximum(np.hypot(*towards.T), 1e-9)
        # The ends of a curved or cranked wall face each other only roughly.
        facing = np.minimum(towards @ end.direction, -(towards * directions).sum(axis=1)) > 0.7 * distance
        partner = int(np.argmin(np.where(facing, distance, np.inf)))
        apart = distance[partner] if facing[partner] else np.inf
        ahead = _free_ahead(end, outline, roughness)
        in_line = abs(apart - ahead) < 0.1 + 2 * roughness and not (end.of_column or ends[partner].of_column)
        if apart <= WIDEST_DOOR and apart < ahead - 0.1:
            gaps.append(
                Opening(shapely.LineString([end.middle, middles[partner]]), end.thickness, Filling.NONE)
            )
        elif 0 < ahead <= WIDEST_GAP:
            line = shapely.LineString([end.middle, end.middle + ahead * end.direction])
            gap = Opening(line, end.thickness, Filling.NONE)
            if ahead <= WIDEST_DOOR or in_line or (is_marked and is_marked(gap)):
                gaps.append(gap)
    return sorted(gaps, key=lambda gap: gap.line.length)


def _ends(wall: Geometry, roughness: float) -> Iterator[_End]:
    """Wherever the outline, with the wall on its left, turns back within a wall's thickness."""
    of_column = planar.span(wall) < _COLUMN_SIZE
    for ring in shapely.get_rings(shapely.orient_polygons(wall.simplify(roughness))):
        corners = shapely.get_coordinates(ring)[:-1]
        sides = np.roll(corners, -1, axis=0) - corners
        lengths = np.maximum(np.hypot(*sides.T), 1e-12)
        along, count = sides / lengths[:, None], len(corners)
        for out in range(count):
            for steps in range(1, min(_MOST_EDGES_IN_AN_END + 2, count)):
                back = (out + steps) % count
                tip = corners[np.arange(out + 1, out + steps + 1) % count]
                if along[out] @ along[back] > -0.94:
                    continue
                direction = along[out] if lengths[out] > lengths[back] else -along[back]
                left = np.array([-direction[1], direction[0]])
                thickness, sticking_out = (tip[-1] - tip[0]) @ left, np.ptp(tip @ direction)
                shorter, longer = sorted(lengths[[out, back]])
                is_blunt = sticking_out <= thickness + 2 * roughness
                if (
                    0 < thickness <= min(_THICKEST_WALL, 1.5 * longer)
                    and is_blunt
                    and shorter > 2 * roughness
                ):
                    middle = (tip[0] + tip[-1]) / 2
                    yield _End(
                        middle + ((tip - middle) @ direction).max() * direction,
                        direction,
                        thickness,
                        of_column,
                    )
                    break


def _free_ahead(end: _End, outline: shapely.STRtree, roughness: float) -> float:
    """Metres to the next wall; infinite beyond the widest gap."""
    ray = shapely.LineString(
        [end.middle + reach * end.direction for reach in (0.02 + 2 * roughness, WIDEST_GAP)]
    )
    beam = ray.buffer(max(0.8 * end.thickness, _LEAST_BEAM) / 2, cap_style="flat")
    hits = shapely.intersection(outline.geometries[outline.query(beam, "intersects")], beam)
    return float(((shapely.get_coordinates(hits) - end.middle) @ end.direction).min(initial=np.inf))
