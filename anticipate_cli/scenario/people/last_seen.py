"""Exits at the places where recorded people were last seen. Each costs a route field, so they are shared."""

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely import Geometry

from anticipate_cli.model import POINT_REACH
from anticipate_cli.network.areas import polygons_of
from anticipate_cli.scenario.checks.start_rooms import StartRooms
from anticipate_cli.scenario.faults import Note
from anticipate_cli.scenario.language.group import Group
from anticipate_cli.scenario.people.nudging import onto_standing_room
from anticipate_cli.scene import Target

MOST_EXITS = 48
_REACHES = 0.3 * 1.25 ** np.arange(13)
"""Ends within so many metres of one of them share an exit. The first that gives few enough exits is used."""


def exits_where_last_seen(
    group: Group, last: np.ndarray, where: StartRooms, notes: list[Note]
) -> tuple[list[Target], np.ndarray]:
    """Merge the ends of tracks into exits. Ends with a wall between them never share one.

    Args:
        group: The recorded group.
        last: (members, 2) places where they were last seen, m.
        where: The rooms in which they start.
        notes: Gets a note if the exits had to grow to stay few.

    Returns:
        The exits, and the index of each member's.
    """
    standing = where.standing.walls_only
    ends = onto_standing_room(last, where.radius, standing)
    tree = KDTree(ends)
    for reach in _REACHES:
        own = _clusters(tree, reach, standing.area, give_up=reach < _REACHES[-1])
        if own is not None:
            break
    assert own is not None
    shapes = [_exit(ends[own == number], standing.floor.area) for number in range(own.max() + 1)]
    if reach > _REACHES[0]:
        widest = 2 * shapely.minimum_bounding_radius(shapes).max()
        text = f"Group {group.name!r} leaves by {len(shapes)} exits, up to {widest:.1f} m across"
        notes.append(Note(f"{text}, which cover the places where its members were last seen."))
    name = f"target of {group.name}"
    return [Target(f"{name} {n}", shape, exit=True, level=where.level) for n, shape in enumerate(shapes)], own


def _clusters(tree: KDTree, reach: float, floor: Geometry, give_up: bool) -> np.ndarray | None:
    """The cluster of each point, or None if `give_up` is set and there are more than `MOST_EXITS`."""
    points, own, count = tree.data, np.full(tree.n, -1), 0
    # In the order of x, so that clusters tile a line of ends without leaving scraps between them.
    for centre in np.lexsort(points.T[::-1]).tolist():
        if own[centre] >= 0:
            continue
        if give_up and count == MOST_EXITS:
            return None
        near = np.array(tree.query_ball_point(points[centre], reach))
        near = near[own[near] < 0]
        lines = shapely.linestrings(np.stack(np.broadcast_arrays(points[centre], points[near]), axis=1))
        own[near[shapely.covers(floor, lines) | (shapely.length(lines) == 0)]] = count
        count += 1
    return own


def _exit(ends: np.ndarray, floor: Geometry) -> Geometry:
    """The floor around these ends, without what lies behind a wall."""
    points = shapely.multipoints(ends)
    parts = shapely.get_parts(points.convex_hull.buffer(POINT_REACH, quad_segs=4).intersection(floor))
    return polygons_of(shapely.GeometryCollection(list(parts[shapely.dwithin(parts, points, 1e-6)])))
