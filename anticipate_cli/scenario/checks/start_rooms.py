"""Which closed-off part of the floor each member of a group starts in."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.network.crossings import StandingRoom
from anticipate_cli.network.reach import Reach, Walker
from anticipate_cli.network.standing import Standing
from anticipate_cli.network.targets import rooms_at


@dataclass(frozen=True, eq=False)
class StartRooms:
    """People in a region count as being in every room of it, so that no verdict depends on the seed."""

    reach: Reach
    levels: np.ndarray
    """That of each member. Only people who are placed exactly may be on several."""
    positions: np.ndarray
    radius: np.ndarray
    means: np.ndarray
    """Rows of `People.means`."""
    region: Geometry | None
    party: np.ndarray
    """Numbers from 0, which those who keep together share."""

    def __len__(self) -> int:
        return len(self.positions)

    @property
    def level(self) -> int:
        """That of the first member."""
        return int(self.levels[0]) if len(self.levels) else 0

    def in_region(self, region: Geometry, level: int) -> "StartRooms":
        """The same people, as if any of them might start anywhere in a region."""
        moved = replace(self, region=region, levels=np.broadcast_to(level, len(self)))
        vars(moved)["walkers"] = self.walkers
        return moved

    @property
    def standing(self) -> Standing:
        """The standing room of their level."""
        return self.reach.standings[self.level]

    @cached_property
    def as_placed(self) -> "StartRooms":
        """The same people, each only in the room where they were placed. Unchanged for a source."""
        return self if np.isnan(self.positions).any() else replace(self, region=None)

    @cached_property
    def walkers(self) -> list[tuple[Walker, np.ndarray]]:
        """Each kind of walker and its members: the least restricted first, and the smallest first."""
        means = self.means | (self.reach.layout.building is None)
        return [
            (Walker(radius, kind[0], kind[1]), own)
            for kind in product((True, False), repeat=2)
            for radius, rows in self.standing.size_classes(self.radius)
            if len(own := rows[(means[rows] == kind).all(axis=1)])
        ]

    @cached_property
    def rooms(self) -> list[tuple[Walker, StandingRoom, np.ndarray]]:
        """A kind of walker, a room, and the members of that kind who may start there."""
        found = []
        for (walker, own), level in product(self.walkers, np.unique(self.levels).tolist()):
            rows = own[self.levels[own] == level]
            points = self.positions[rows] if self._is_exact else self._spots(walker.radius)
            room = rooms_at(self.reach.standings[level], points, walker.radius)
            found += [
                (walker, (level, r), rows[room == r] if self._is_exact else rows)
                for r in np.unique(room).tolist()
            ]
        return found

    def start_in(self, radius: float, room: StandingRoom, row: int) -> np.ndarray:
        """A point in that room at which member `row` starts, or may start."""
        if self._is_exact:
            return self.positions[row]
        spots = self._spots(radius)
        return spots[rooms_at(self.standing, spots, radius) == room[1]][0]

    @property
    def _is_exact(self) -> bool:
        return self.region is None

    def _spots(self, radius: float) -> np.ndarray:
        pieces = shapely.get_parts(self.standing.within(self.region, radius))
        return shapely.get_coordinates(shapely.point_on_surface(pieces))
