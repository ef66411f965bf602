"""The area of each person's Voronoi cell. It needs no grid.

A cell is the floor that is nearer to that person than to anyone else, in their sight and within `REACH`.
Its area is half the integral of r(angle)^2, where r is the distance to the cell's edge along a ray. Each
neighbour and each wall gives a straight line with the normal n at the distance h, which the ray u meets at
1 / r = (n . u) / h. So the largest such value is the edge, and all rays of all people are one array.
"""

import numpy as np
import shapely
from scipy.spatial import KDTree

from anticipate_cli import periodic

REACH = 2.0
"""The largest radius of a cell, m. Someone alone in a corner or a narrow corridor is still at level A."""
FIRST_NEIGHBOURS = 12
MOST_NEIGHBOURS = 1000
"""More than fit within twice the reach, unless a recording has the wrong unit."""
RAYS = 64
PEOPLE_AT_ONCE = 2000
WALLS_AT_ONCE = 50_000
"""Pairs of a person and a stretch of wall."""

_ANGLES = 2 * np.pi * (np.arange(RAYS) + 0.5) / RAYS
_RAYS = np.array([np.cos(_ANGLES), np.sin(_ANGLES)], "f4")
_TOUCHING = 1e-4
"""Metres. Anything nearer counts as this far, which keeps 1 / r finite."""


def areas_within(
    segments: np.ndarray, xy: np.ndarray, frame: np.ndarray, period: float = 0.0, wanted: int | None = None
) -> np.ndarray:
    """The m2 of the cell of each position, among the others of its frame and between these walls.

    With `wanted`, only that many positions at the front get a cell. The others are just their neighbours.
    """
    walls, areas = shapely.STRtree(shapely.linestrings(segments)), np.empty(len(xy[:wanted]))
    by_frame = np.argsort(frame, kind="stable")
    cuts = np.unique(np.searchsorted(frame[by_frame], frame[by_frame[::PEOPLE_AT_ONCE]]))
    for whole_frames in np.split(by_frame, cuts)[1:]:
        # The frame is a third coordinate, spaced beyond the search, so that one tree serves many frames.
        points = np.c_[xy[whole_frames], frame[whole_frames] * 3 * REACH]
        laps = [points + np.r_[shift, 0] for shift in periodic.lap_shifts(period)]
        tree, chosen = KDTree(np.concatenate(laps)), np.flatnonzero(whole_frames < len(areas))
        for first in range(0, len(chosen), PEOPLE_AT_ONCE):
            own = chosen[first : first + PEOPLE_AT_ONCE]
            to_walls = _nearness_of_walls(points[own, :2], segments, walls)
            nearness = _nearness_of_edges(points[own], tree, to_walls)
            areas[whole_frames[own]] = np.pi * np.mean(nearness**-2, axis=1)
    return areas


def _nearness_of_edges(points: np.ndarray, tree: KDTree, to_walls: np.ndarray) -> np.ndarray:
    """(people, rays): 1 / r to the edge of the cell.

    Neighbours are taken from the nearest outward, until the next is over twice as far as any part of the
    edge, and so cannot cut the cell. That takes a dozen inside a crowd, and many more beside one.
    """
    nearness = np.maximum(to_walls, 1 / REACH)
    unsure, ranks = np.arange(len(points)), range(2, 2 + FIRST_NEIGHBOURS)  # Rank 1 is the person.
    while len(unsure) and ranks.start <= MOST_NEIGHBOURS:
        distance, index = tree.query(points[unsure], ranks, distance_upper_bound=2 * REACH)
        offset = tree.data[index.clip(max=tree.n - 1), :2] - points[unsure, None, :2]
        nearness[unsure] = np.maximum(
            nearness[unsure], _nearness_of_bisectors(offset, distance, to_walls[unsure])
        )
        unsure = unsure[distance[:, -1] * nearness[unsure].min(axis=1) < 2]
        ranks = range(ranks.stop, 3 * ranks.stop)
    return nearness


def _nearness_of_bisectors(offset: np.ndarray, distance: np.ndarray, to_walls: np.ndarray) -> np.ndarray:
    """(people, rays), from (people, neighbours). Those who are infinitely far or behind a wall have none."""
    ray = np.floor(np.arctan2(offset[..., 1], offset[..., 0]) * RAYS / (2 * np.pi)).astype(int) % RAYS
    seen = np.take_along_axis(to_walls, ray, axis=1) < 1 / distance.clip(min=_TOUCHING)
    normals = offset * (2 * seen / distance.clip(min=_TOUCHING) ** 2)[..., None]
    nearness = np.zeros_like(to_walls)
    for neighbour in np.flatnonzero(seen.any(axis=0)):
        np.maximum(nearness, _along(normals[:, neighbour]), out=nearness)
    return nearness


def _nearness_of_walls(xy: np.ndarray, segments: np.ndarray, walls: shapely.STRtree) -> np.ndarray:
    """(people, rays): 1 / r to the nearest wall, or 0. A wall is seen only from the floor, on its left."""
    nearness = np.zeros((len(xy), RAYS), "f4")
    pairs = walls.query(shapely.box(*(xy - REACH).T, *(xy + REACH).T))
    for first in range(0, pairs.shape[1], WALLS_AT_ONCE):
        person, wall = pairs[:, first : first + WALLS_AT_ONCE]
        start, end = (segments[wall, side] - xy[person] for side in (0, 1))
        along = end - start
        length = np.hypot(*along.T)
        height = (start[:, 0] * along[:, 1] - start[:, 1] * along[:, 0]) / length
        facing = height > -_TOUCHING
        # Someone right on a wall is taken to stand a little way off it, or it would bound no ray.
        normal = np.c_[along[:, 1], -along[:, 0]] / length[:, None]
        inward = (_TOUCHING - height).clip(min=0)[:, None] * normal
        person, start, end = person[facing], (start + inward)[facing], (end + inward)[facing]
        hits = (_left_of(start) >= 0) & (_left_of(end) <= 0)
        values = hits * _along((normal / height.clip(min=_TOUCHING)[:, None])[facing])
        people, firsts = np.unique(person, return_index=True)
        if len(people):
            nearness[people] = np.maximum(nearness[people], np.maximum.reduceat(values, firsts))
    return nearness


def _along(vectors: np.ndarray) -> np.ndarray:
    """(vectors, rays): the dot products."""
    vectors = vectors.astype("f4")
    return vectors[:, :1] * _RAYS[0] + vectors[:, 1:] * _RAYS[1]


def _left_of(vectors: np.ndarray) -> np.ndarray:
    """(vectors, rays): positive where the ray points to the left of the vector."""
    return _along(np.c_[-vectors[:, 1], vectors[:, 0]])
