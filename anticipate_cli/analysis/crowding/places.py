"""Dividing the cells of a map into places, each around one peak."""

import numpy as np
import shapely
from scipy.sparse import coo_array, csr_array
from scipy.spatial import KDTree

from anticipate_cli import periodic
from anticipate_cli.analysis.inputs.walls import wall_segments
from anticipate_cli.results.run import Run

LINK = 1.25
"""Spots this close, m, with no wall between them, adjoin. People in a slow file are nearer than this."""
VALLEY = 0.5
"""Two peaks are two places if every way between them falls below this share of the lower one."""


def adjoining(run: Run, xy: np.ndarray) -> csr_array:
    """(spots, spots): 1 for spots that adjoin, and for each with itself."""
    laps = np.concatenate([xy + shift for shift in periodic.lap_shifts(run.period_x)])
    near = KDTree(xy).sparse_distance_matrix(KDTree(laps), LINK, output_type="ndarray")
    one, other = near["i"], near["j"]
    once = one < other % len(xy)
    one, other = one[once], other[once]
    walls = shapely.STRtree(shapely.linestrings(wall_segments(run)))
    parted = walls.query(shapely.linestrings(np.stack([xy[one], laps[other]], axis=1)), "intersects")[0]
    one, other, own = np.delete(one, parted), np.delete(other, parted) % len(xy), np.arange(len(xy))
    links = (np.r_[one, other, own], np.r_[other, one, own])
    return coo_array((np.ones(len(links[0]), int), links), (len(xy), len(xy))).tocsr()


def peaks_of(height: np.ndarray, links: csr_array, least_rise: float = 0.0) -> np.ndarray:
    """For each spot, the highest spot of its place.

    Spots are taken from the highest down, and each joins the place of its highest neighbour. Where two
    places meet they become one, unless the lower peak stands clear of that spot: by `VALLEY`, and by at
    least `least_rise`.
    """
    order = np.argsort(-height, kind="stable")
    rank, parent = np.argsort(order), list(range(len(height)))

    def peak(spot: int) -> int:
        while parent[spot] != spot:
            parent[spot] = parent[parent[spot]]
            spot = parent[spot]
        return spot

    for spot in order.tolist():
        near = links.indices[links.indptr[spot] : links.indptr[spot + 1]]
        higher = near[rank[near] < rank[spot]]
        if not len(higher):
            continue
        parent[spot] = peak(int(higher[rank[higher].argmin()]))
        highest, *others = sorted({peak(other) for other in higher.tolist()}, key=rank.__getitem__)
        for other in others:
            if height[spot] >= VALLEY * height[other] or height[other] - height[spot] < least_rise:
                parent[other] = highest
    return np.array([peak(spot) for spot in range(len(height))], int)


def middle(run: Run, xy: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """The weighted mean of the spots or, if that lies away from them all or in a wall, the nearest spot."""
    xy = periodic.nearest_images(xy, xy[weights.argmax()], run.period_x)
    mean = np.average(xy, axis=0, weights=weights)
    nearest = xy[np.hypot(*(xy - mean).T).argmin()]
    return mean if adjoining(run, np.array([mean, nearest]))[0, 1] else nearest
