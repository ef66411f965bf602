"""The least gaps between bodies and to walls, along every step and not only at the frames."""

import math
from collections.abc import Iterator

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely import Geometry

from anticipate_cli import periodic
from anticipate_cli.analysis.inputs.tracks import Steps, Tracks, wrapped
from anticipate_cli.analysis.inputs.walls import opened, outline, outline_of, without_open_edges
from anticipate_cli.results.levels import EDGE_SLACK, openings
from anticipate_cli.results.run import Run

GAP_CAP = 1.0
"""Gaps wider than this many metres are reported as this."""
SAME_HEIGHT = 1.0
"""People who are further apart in height than this, m, cannot touch."""
HIGHEST_STEP, FASTEST_CLIMB = 0.3, 1.0
"""A step from one surface to another that rises or falls by more than these m, and these m/s, is a jump."""
STEPS_AT_ONCE = 20_000


def _whole_frames(steps: Steps) -> Iterator[Steps]:
    """The steps in batches of bounded size that never split a frame."""
    order = np.argsort(steps.frame, kind="stable")
    frames = steps.frame[order]
    cuts = np.unique(np.searchsorted(frames, frames[::STEPS_AT_ONCE]))
    for rows in np.split(order, cuts)[1:]:
        yield steps.where(rows)


def body_gap(run: Run, tracks: Tracks, steps: Steps) -> float:
    least = GAP_CAP
    for batch in _whole_frames(steps):
        radius, move = run.agents["radius"][batch.person], batch.move
        reach = least + 2 * (radius.max() + batch.length.max())
        # The frame is a third coordinate, spaced beyond the reach: one search finds the pairs of all frames.
        points = np.c_[batch.start, batch.frame * (2 * reach + 1)]
        # The tree needs 0 <= x < period, and one wrap rounds a tiny negative x to the period itself.
        for _ in range(2):
            points[:, 0] = periodic.wrapped_from(points[:, 0], 0.0, run.period_x)
        if tracks.z is not None:
            points = np.c_[points, tracks.z[batch.row] * reach / SAME_HEIGHT]
        tree = KDTree(points, boxsize=[run.period_x, 0, 0] if run.period_x else None)
        one, other = tree.query_pairs(reach, p=2 if tracks.z is None else np.inf, output_type="ndarray").T
        offset = periodic.apart(batch.start[one], batch.start[other], run.period_x)
        distance = _closest_to_origin(offset, move[one] - move[other])
        least = float((distance - radius[one] - radius[other]).min(initial=least))
    return least


def _closest_to_origin(start: np.ndarray, move: np.ndarray) -> np.ndarray:
    """The least distance from the origin of each segment from `start` to `start + move`."""
    squared = np.einsum("ij,ij->i", move, move)
    share = np.divide(-np.einsum("ij,ij->i", start, move), squared, np.zeros(len(move)), where=squared > 0)
    return np.hypot(*(start + share.clip(0, 1)[:, None] * move).T)


def wall_gap_and_crossings(run: Run, tracks: Tracks, steps: Steps) -> tuple[float, float]:
    if run.floor is None:
        return math.nan, math.nan
    if run.building is None or tracks.z is None:
        least, crossed = _against_walls(run, steps, without_open_edges(run, run.floor), outline(run))
        return least, len(crossed)
    areas, (start, end) = [surface.area for surface in run.building.surfaces], tracks.levels_of(steps)
    walls = [opened(outline_of(area), openings(run.building, index)) for index, area in enumerate(areas)]
    rise = abs(tracks.z[steps.row + 1] - tracks.z[steps.row])
    least, faults = GAP_CAP, [steps.row[(start != end) & (rise > HIGHEST_STEP + FASTEST_CLIMB / run.fps)]]
    passage = start * len(areas) + end
    for one in np.unique(passage).tolist():
        ends = list(set(divmod(one, len(areas))))
        floor = shapely.union_all([areas[surface] for surface in ends]).buffer(EDGE_SLACK)
        own_walls = np.concatenate([walls[surface] for surface in ends])
        gap, crossed = _against_walls(run, steps.where(passage == one), floor, own_walls)
        least, faults = min(least, gap), [*faults, crossed]
    return least, len(np.unique(np.concatenate(faults)))


def _against_walls(run: Run, steps: Steps, floor: Geometry, segments: np.ndarray) -> tuple[float, np.ndarray]:
    """The least gap, and the rows of the steps that cross a wall."""
    walls, radius = shapely.STRtree(shapely.linestrings(segments)), np.nan_to_num(run.agents["radius"])
    shapely.prepare(floor)
    least, crossed = GAP_CAP, [np.zeros(0, int)]
    for batch in _whole_frames(steps):
        start = wrapped(run, batch.start)
        paths = shapely.linestrings(np.stack([start, start + batch.move], axis=1))
        paths[batch.length == 0] = shapely.points(start[batch.length == 0])
        radii = radius[batch.person]
        (near, _), distance = walls.query_nearest(
            paths, max_distance=max(least + radii.max(), 1e-6), return_distance=True, all_matches=False
        )
        least = float((distance - radii[near]).min(initial=least))
        crosses = ~shapely.covers(floor, paths)
        if run.building:  # The side of a flight has a surface on either hand.
            crosses[near[distance == 0]] = True
        crossed.append(batch.row[crosses])
    return least, np.concatenate(crossed)
