"""Door swings: the arcs that leaves sweep, however they are drawn."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.importing import planar

LEAF_WIDTHS = (0.4, 1.6)
"""Metres."""
_SWEEPS = np.radians([28, 125])
_SHARPEST_TURN = np.radians(25)
"""Between two chords of an arc."""
_NEAR = 0.15
_LEAF_THICKNESS = 0.08


class Swing(NamedTuple):
    hinge: np.ndarray
    radius: float
    arc: Geometry

    @property
    def radii(self) -> np.ndarray:
        """The lines from the hinge to both ends of the arc: the leaf open and shut, in either order."""
        return np.array([shapely.LineString([self.hinge, self.arc.coords[end]]) for end in (0, -1)])


def find_swings(lines: list[Geometry]) -> list[Swing]:
    """The circular arcs that sweep as far as a door does, in any unit and of any size."""
    swings = []
    for line in lines:
        for points in _bends(shapely.get_coordinates(line)):
            local = points - points[0]
            # On a circle through the origin with centre c, each point p has 2 p . c = p . p.
            centre = np.linalg.lstsq(2 * local, (local**2).sum(axis=1), rcond=None)[0]
            distances = np.hypot(*(local - centre).T)
            arc, radius = shapely.LineString(points), float(distances.mean())
            if np.ptp(distances) < 0.03 * radius and _SWEEPS[0] < arc.length / radius < _SWEEPS[1]:
                swings.append(Swing(points[0] + centre, radius, arc))
    return swings


def _bends(points: np.ndarray) -> Iterator[np.ndarray]:
    """The runs of three or more chords of like length that turn gently."""
    if len(points) < 4:
        return
    points = points[np.r_[True, np.diff(points, axis=0).any(axis=1)]]
    chords = np.diff(points[:, 0] + 1j * points[:, 1])
    change = chords[1:] / chords[:-1]
    breaks = np.flatnonzero((abs(np.angle(change)) > _SHARPEST_TURN) | (abs(np.log(abs(change))) > 1.5)) + 1
    for first, last in zip([0, *breaks], [*breaks, len(chords)], strict=True):
        if last - first >= 3:
            yield points[first : last + 1]


def has_leaf(swing: Swing, pieces: shapely.STRtree) -> np.ndarray:
    """For each of the two radii, whether one of some straight pieces is a leaf along it."""
    return np.array([len(_leaves(swing, radius, pieces)) > 0 for radius in swing.radii])


def _leaves(swing: Swing, radius: Geometry, pieces: shapely.STRtree) -> np.ndarray:
    near = pieces.query(planar.grown(radius, _LEAF_THICKNESS * swing.radius), "contains")
    return near[shapely.length(pieces.geometries[near]) > 0.8 * swing.radius]


def without_swings(lines: list[Geometry], swings: list[Swing]) -> list[Geometry]:
    """The straight pieces of some lines, less the arcs and the leaves of these swings."""
    pieces = shapely.STRtree(shapely.linestrings(planar.segments(lines)))
    kept = np.ones(len(pieces), bool)
    for swing in swings:
        kept[pieces.query(swing.arc.buffer(1e-4), "contains")] = False
        for radius in swing.radii:
            if len(leaves := _leaves(swing, radius, pieces)):
                leaf = shapely.union_all(pieces.geometries[leaves]).convex_hull.buffer(1e-3)
                kept[pieces.query(leaf, "contains")] = False
    return list(pieces.geometries[kept])


def shut_leaves(swings: list[Swing], lines: list[Geometry], walls: Geometry) -> list[Geometry]:
    """The line that each door takes when it is shut; the two leaves of a double door give one.

    Args:
        swings: In metres.
        lines: The lines among which their leaves are drawn.
        walls: A swing whose hinge is not at a wall is no door.
    """
    pieces = shapely.STRtree(shapely.linestrings(planar.segments(lines)))
    outline = shapely.STRtree(planar.edges(walls))
    shapely.prepare(walls)
    swings = [swing for swing in swings if shapely.dwithin(walls, shapely.Point(swing.hinge), 2 * _NEAR)]
    hinges = np.array([swing.hinge for swing in swings]).reshape(-1, 2)
    tips = np.array([shapely.get_coordinates(swing.arc)[[0, -1]] for swing in swings]).reshape(-1, 2, 2)
    found = []
    for swing, own in zip(swings, tips, strict=True):
        # The other leaf of a double door meets this one's tip, and has its hinge straight on from there.
        meets = np.linalg.norm(tips[:, :, None] - own, axis=3).min(axis=1) < _NEAR
        straight_on = ((hinges[:, None] - own) * (own - swing.hinge)).sum(axis=2)
        paired = meets & (straight_on > 0.9 * swing.radius * np.linalg.norm(hinges[:, None] - own, axis=2))
        if paired.any():
            found.append(shapely.LineString([swing.hinge, hinges[np.argwhere(paired)[0, 0]]]))
            continue
        at_jamb = shapely.dwithin(walls, shapely.points(own), _NEAR)
        middles = shapely.centroid(swing.radii)
        clear = outline.query_nearest(middles, return_distance=True, all_matches=False)[1]
        # A leaf that opens against a wall has both tips at one. Leaves are drawn open, and doorways clear.
        ranks = list(zip(at_jamb, clear > 2 * _NEAR, ~has_leaf(swing, pieces), clear, strict=True))
        if at_jamb.any():
            found.append(swing.radii[ranks.index(max(ranks))])
        elif clear.max() > _NEAR:  # a door beside a fixed light, in a wider gap
            found.append(swing.radii[ranks.index(max(ranks, key=lambda rank: rank[2]))])
    return found
