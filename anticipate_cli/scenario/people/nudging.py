"""Moving recorded starts clear of walls and of each other. Trackers follow heads, which lean and sway."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from anticipate_cli import periodic
from anticipate_cli.network.standing import Standing
from anticipate_cli.scenario.faults import Fault, Mark, coordinates
from anticipate_cli.scenario.people.packing import Confinement, Discs, Packing
from anticipate_cli.scene import People

FARTHEST_NUDGE = 1.0
"""Metres. A start that has to move farther no longer is the recorded one."""


def onto_standing_room(points: np.ndarray, radius: np.ndarray, standing: Standing) -> np.ndarray:
    """Each of the (n, 2) points, or the nearest spot within `FARTHEST_NUDGE` where its body fits."""
    moved = points.copy()
    for size, rows in standing.size_classes(radius):
        room = standing.off_lines(standing.all_rooms(size), size)
        rows = rows[~shapely.intersects_xy(room, *points[rows].T)]
        ways = shapely.shortest_line(room, shapely.points(points[rows]))
        is_near = shapely.length(ways) <= FARTHEST_NUDGE
        if len(far := points[rows[~is_near]]):
            raise Fault(
                f"someone is seen at {coordinates(far[0])}, where there is no room for a body of "
                f"{2 * size:.3g} m. Check the floor, or lower the radius",
                marks=[Mark(shapely.multipoints(far), "no room for a body")],
            )
        moved[rows] = shapely.get_coordinates(ways)[::2]
    moved[:, 0] = periodic.wrapped_from(moved[:, 0], standing.floor.area.bounds[0], standing.floor.period)
    return moved


def nudge_apart(
    people: People, rows: np.ndarray, fixed: np.ndarray, standing: Standing, rng: np.random.Generator
) -> None:
    """Push apart recorded people who appear at the same time and overlap.

    Args:
        people: Everyone. Their positions are changed in place.
        rows: The recorded people who may be moved.
        fixed: Others who are there whenever those appear, and who are not moved.
        standing: The standing room of the floor.
        rng: The random stream for placing.
    """
    if len(rows) == 0:
        return
    for time in _times_with_overlap(people, rows, fixed, standing.floor.period):
        movable = rows[people.t_request[rows] == time]
        both = np.concatenate([movable, fixed])
        discs = Discs(people.position[both], people.radius[both], np.zeros(len(both)), standing.floor)
        sizes = standing.size_classes(people.radius[movable])
        confinements = [
            Confinement(sized, standing.off_lines(standing.all_rooms(radius), radius))
            for radius, sized in sizes
        ]
        stuck = Packing(discs, confinements, np.full(len(both), -1), rng).push_apart()
        moves = periodic.apart(discs.position, people.position[both], standing.floor.period)
        if len(failed := np.union1d(stuck, np.flatnonzero(np.hypot(*moves.T) > FARTHEST_NUDGE))):
            places = people.position[both[failed]]
            raise Fault(
                f"at {time:g} s, people near {coordinates(places[0])} stand too close for their bodies: "
                f"moving them by {FARTHEST_NUDGE:g} m does not part them. Lower the radius",
                *("agents", int(people.group[both[failed[0]]]), "recording"),
                marks=[Mark(shapely.multipoints(places), "too close together")],
            )
        people.position[movable] = discs.position[: len(movable)]


def _times_with_overlap(people: People, rows: np.ndarray, fixed: np.ndarray, period: float) -> np.ndarray:
    """The times at which any of `rows` may overlap someone."""
    times, batch = np.unique(people.t_request[rows], return_inverse=True)
    touch = 2 * people.radius.max()
    shifts = periodic.lap_shifts(period)
    position = people.position[rows]
    # As a third coordinate, the batch keeps those who appear at different times out of reach.
    spread = [np.column_stack([position + shift, 2 * touch * batch]) for shift in shifts]
    is_near = KDTree(np.vstack(spread)).query(spread[len(shifts) // 2], 2)[0][:, 1] < touch
    if len(fixed):
        is_near |= KDTree(np.vstack(people.position[fixed] + shifts[:, None])).query(position)[0] < touch
    return times[np.unique(batch[is_near])]
