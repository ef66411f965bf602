"""The rooms and portals of a run, and which room a place lies in."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.errors import InputError
from anticipate_cli.network.named_rooms import NamedRoom, all_rooms
from anticipate_cli.network.rooms import NO_ROOM, Network
from anticipate_cli.results.run import Run
from anticipate_cli.scene import Floor


class Area(Protocol):
    """A room of the network, or a named one."""

    @property
    def level(self) -> int: ...

    @property
    def shape(self) -> Geometry: ...


def network_of(run: Run) -> Network:
    """The stored network. The floor of a recording, or of a file of release 0.1 or 0.2, is cut anew."""
    if run.floor is None:
        raise InputError("it has no floor, and so no rooms; give one with --floor")
    if run.period_x:
        raise InputError("a periodic floor has no rooms and no way out")
    return run.network or Network.of(Floor(run.floor, run.walled), run.building, run.doors, run.targets)


def rooms_of(run: Run) -> tuple[NamedRoom, ...]:
    """The named rooms, and after them the rest of the floor under made-up names."""
    return all_rooms(run.named_rooms, network_of(run), run.building)


def floor_of(run: Run, level: int) -> Geometry:
    """The floor of one surface."""
    return run.building.surfaces[level].area if run.building else run.floor


def level_name(run: Run, level: int) -> str:
    """Empty for a run without levels."""
    return run.building.surfaces[level].name if run.building else ""


def nearest_room(rooms: Sequence[Area], level: np.ndarray, xy: np.ndarray, within: float) -> np.ndarray:
    """For each of (n, 2) positions, the index of the nearest room on its level, or else NO_ROOM.

    A room that is over `within` metres away does not count.
    """
    found, levels = np.full(len(xy), NO_ROOM), np.array([room.level for room in rooms], int)
    for surface in np.intersect1d(level, levels):
        own, here = np.flatnonzero(levels == surface), np.flatnonzero(level == surface)
        tree = shapely.STRtree([rooms[index].shape for index in own.tolist()])
        point, room = tree.query_nearest(shapely.points(xy[here]), max_distance=within, all_matches=False)
        found[here[point]] = own[room]
    return found
