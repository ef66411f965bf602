"""The walls of a run's floor. The edges of flights, the doors of lifts and a periodic seam are none."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli import periodic
from anticipate_cli.building import Line
from anticipate_cli.results.levels import EDGE_SLACK
from anticipate_cli.results.run import Run


def without_open_edges(run: Run, floor: Geometry) -> Geometry:
    """The floor, continued over the edges that are no walls: a periodic seam, or the open plane's box."""
    if not run.walled:
        box = shapely.box(*floor.bounds)
        floor = shapely.union(floor, box.buffer(1e4).difference(box))
    elif run.period_x:
        # The laps overlap by 1 nm, or rounding would leave a wall between them.
        floor = shapely.union_all(periodic.copies(floor, run.period_x - 1e-9))
    return floor


def outline(run: Run) -> np.ndarray:
    """(stretches, 2, 2): where the floor of a run on one level ends, with the floor on the left."""
    return np.zeros((0, 2, 2)) if run.floor is None else outline_of(without_open_edges(run, run.floor))


def wall_segments(run: Run) -> np.ndarray:
    """The `outline`, but for where people step on to flights and into lifts."""
    return opened(outline(run), run.part_of.openings if run.part_of else ())


def outline_of(floor: Geometry) -> np.ndarray:
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(floor)))
    corners, ring = shapely.get_coordinates(rings, return_index=True)
    segments = np.stack([corners[:-1], corners[1:]], axis=1)[np.diff(ring) == 0]
    return segments[(segments[:, 0] != segments[:, 1]).any(axis=1)]


def opened(segments: np.ndarray, openings: Sequence[Line]) -> np.ndarray:
    """The segments without the stretches that lie along these lines. What is left keeps its direction."""
    for origin, end in np.array(openings, float).reshape(-1, 2, 2):
        length = float(np.hypot(*(end - origin)))
        unit = (end - origin) / length
        along, across = (segments - origin) @ unit, (segments - origin) @ (unit[::-1] * (1, -1))
        in_line = (abs(across) <= EDGE_SLACK).all(axis=1) & (along[:, 0] != along[:, 1])
        start, move = segments[in_line, 0], np.diff(segments[in_line], axis=1)[:, 0]
        shares = np.sort(([0, length] - along[in_line, :1]) / np.diff(along[in_line])).clip(0, 1)
        before = np.stack([start, start + shares[:, :1] * move], axis=1)
        after = np.stack([start + shares[:, 1:] * move, start + move], axis=1)
        rest = np.r_[before, after]
        segments = np.r_[segments[~in_line], rest[np.hypot(*(rest[:, 1] - rest[:, 0]).T) > EDGE_SLACK]]
    return segments


def distance_to(line: Line, xy: np.ndarray) -> np.ndarray:
    """From each of (n, 2) points to the nearest point between the line's ends, m."""
    start, move = np.array(line[0]), np.subtract(line[1], line[0])
    share = ((xy - start) @ move / (move @ move)).clip(0, 1)
    return np.hypot(*(xy - start - share[:, None] * move).T)
