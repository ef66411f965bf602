"""Who has to step where, so that someone can pass.

Each person on the passer's way walks to the cheapest spot beside it. Whoever stands on that walk has to keep
clear of both, and so on down a row. This is priority inheritance, as in path finding for many robots. If the
only way out leads past the passer, as in a row of seats, the passer first steps back.
"""

from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import cdist

from anticipate_cli.constants import (
    ASKING_RANGE,
    DISPLACING_PRICE,
    MOST_WHO_GIVE_WAY,
    OCCUPIED_COST,
    REFUGE_GAP,
    REFUGE_GAP_PRICE,
    REFUGE_RANGE,
    SHUT_IN_PRICE,
    TURN_RANGE,
)
from anticipate_cli.space.grids.grid import Grid
from anticipate_cli.space.grids.passages import Passages
from anticipate_cli.space.routing.eikonal import UNREACHED, Seeds, march
from anticipate_cli.space.routing.local import Window, discs_at, gaps_to_discs

PASSER = 0
_SEARCHES = ((0.15, (0.7, 1.5)), (0.4, (3.0, 6.0)), (1.0, (11.0, 17.0)))
"""Ever wider searches: the share of REFUGE_RANGE, and the metres by which the passer might step back."""
_SHORT_WALK = 6.0
"""Metres. Most refuges are nearer, so a search goes further only if it has to."""
_BRANCHES = 3
"""The number of directions in which the passer tries stepping back."""
_SQUEEZE = 0.9
"""Bodies get past each other at this share of the sum of their radii. It also covers the grid's error."""


class Encounter(NamedTuple):
    """The people near a blockage. The first is the passer, and the second stands first in their way."""

    positions: np.ndarray
    radius: np.ndarray
    size: np.ndarray
    """The size class of each."""
    movable: np.ndarray
    direction: np.ndarray
    """(n, 2): the unit vector along which each wants to walk, or zero."""
    way: np.ndarray
    """(m, 2): points along the passer's route, evenly spaced from where they stand."""
    stays: bool
    """Whether the passer remains at the end of it."""


class Move(NamedTuple):
    path: np.ndarray
    """(n, 2), ending at the refuge."""
    cost: float
    until: np.ndarray
    """The point of the way that the passer must reach before they can return."""


class Clearing(NamedTuple):
    moves: dict[int, Move]
    """By index into the encounter."""
    hold: np.ndarray
    """Where the passer waits meanwhile."""
    cost: float
    """Metres walked by all together, and the prices for crowded spots."""


def clear_way(meeting: Encounter, passages: Passages) -> Clearing | None:
    """The cheapest clearing in the narrowest search that finds one."""
    for share, retreats in _SEARCHES:
        window = Window(passages.grid, meeting.positions[1], share * REFUGE_RANGE)
        found = [_Search(meeting, passages, window).solve(None)]
        if not found[0] or found[0].cost > 2 * retreats[-1] * len(found[0].moves):
            paths = _Search(meeting, passages, window).retreats(retreats)
            found += [_Search(meeting, passages, window).solve(path) for path in paths]
        if clearings := [clearing for clearing in found if clearing]:
            return min(clearings, key=lambda clearing: clearing.cost)
    return None


def way_out_of_lane(
    way: np.ndarray, width: float, start: np.ndarray, free: np.ndarray, grid: Grid, field: np.ndarray
) -> bool:
    """Fill `field` with the distance to the floor that is `width` from a way, negative on that floor.

    It covers only the floor ahead of the way's first point that can be reached from `start`. Returns whether
    there is any such floor.
    """
    window = Window(grid, way[0], 1.5 * TURN_RANGE)
    nodes, ones = np.arange(window.grid.nx * window.grid.ny), np.ones(window.grid.shape, np.float32)
    offset, ahead = window.grid.positions(nodes) - way[0], way[min(5, len(way) - 1)] - way[0]
    own_side = window.cut(free) & (offset @ ahead > 0).reshape(ones.shape)
    own_side &= window.walk_from(start, own_side, ones) < UNREACHED
    inside = -gaps_to_discs(discs_at(way, width), window.grid, width)
    beside = np.flatnonzero(own_side & (inside < 0))
    part = np.empty_like(ones)
    march(Seeds.of(beside, inside.flat[beside]), own_side, ones, grid.cell, part)
    window.paste(part, field, UNREACHED)
    return len(beside) > 0


def _length(path: np.ndarray) -> float:
    return float(np.hypot(*np.diff(path, axis=0).T).sum())


class _Search:
    """One attempt. `spots` holds where everyone will stand if it is carried out."""

    def __init__(self, meeting: Encounter, passages: Passages, window: Window) -> None:
        self._meeting, self._passages, self._window = meeting, passages, window
        self._spots, self._way = meeting.positions.copy(), meeting.way
        self._moves: dict[int, Move] = {}
        self._tries = 0

    def retreats(self, distances: tuple[float, ...]) -> list[np.ndarray]:
        """Paths on which the passer could step back by about these distances."""
        grid, start = self._window.grid, self._spots[PASSER]
        walk = self._window.walk_from(
            start, self._free(self._window, PASSER, self._discs([1])), np.ones(grid.shape, "f4")
        )
        ahead = gaps_to_discs(discs_at(self._way[3:], 0.0), grid, 1.0)
        paths = []
        for distance in distances:
            ring = np.flatnonzero((abs(walk - distance) < grid.cell) & (ahead > REFUGE_GAP))
            for _ in range(_BRANCHES):
                if len(ring):
                    points = grid.positions(ring)
                    furthest = int(np.hypot(*(points - self._spots[1]).T).argmax())
                    paths.append(self._window.path_to(ring[furthest], walk))
                    ring = ring[np.hypot(*(points - points[furthest]).T) > distance]
        return paths

    def solve(self, retreat: np.ndarray | None) -> Clearing | None:
        meeting, radius = self._meeting, self._meeting.radius[PASSER]
        if retreat is not None:
            self._spots[PASSER], self._way = retreat[-1], np.vstack([retreat[::-1], meeting.way])
            route, barred = discs_at(self._way, radius), self._discs([PASSER], meeting.positions)
            if not self._displace(self._on_path(PASSER, retreat, [PASSER, 1]), route, barred, [PASSER], 0):
                return None
        asked = self._asked()
        if not self._displace(asked, discs_at(self._way, radius), self._discs([PASSER]), [PASSER], 0):
            return None
        cost = sum(move.cost for move in self._moves.values())
        if retreat is not None:
            return Clearing(self._moves, retreat[-1], cost + 2 * _length(retreat))
        return Clearing(self._moves, self._furthest_hold(), cost) if self._moves else None

    def _asked(self) -> list[int]:
        """The first in the way, and those close behind who do not go the same way.

        The furthest comes first.
        """
        meeting = self._meeting
        apart = cdist(self._spots, meeting.way)
        place = apart.argmin(axis=1)
        tangent = np.gradient(meeting.way, axis=0)
        spacing = np.hypot(*tangent[0])
        follows = (meeting.direction * tangent[place]).sum(axis=1) > 0.5 * spacing
        near = (place >= place[1]) & ((place - place[1]) * spacing <= ASKING_RANGE)
        asked = (
            near & ~follows & meeting.movable & (apart.min(axis=1) < meeting.radius + meeting.radius[PASSER])
        )
        asked[PASSER], asked[1] = False, True
        return sorted(np.flatnonzero(asked).tolist(), key=lambda person: -place[person])

    def _displace(
        self, people: list[int], keep_clear: np.ndarray, barred: np.ndarray, askers: list[int], until: int
    ) -> bool:
        """Move people off the discs `keep_clear`, without walking through the discs `barred`."""
        for person in people:
            own = self._meeting.radius[person]
            gaps = np.hypot(*(keep_clear[:, :2] - self._spots[person]).T) - keep_clear[:, 2] - own
            if person in self._moves and gaps.min() >= 0:
                continue
            self._tries += 1
            if self._tries > MOST_WHO_GIVE_WAY or not self._meeting.movable[person]:
                return False
            path, cost = self._best_path(person, keep_clear, barred)
            if len(path) == 0:
                return False
            crossed = np.flatnonzero(cdist(self._way, path).min(axis=1) < own + self._meeting.radius[PASSER])
            last = int(crossed.max(initial=until))
            self._moves[person], self._spots[person] = Move(path, cost, self._way[last]), path[-1]
            further = np.vstack([keep_clear, discs_at(path, own)])
            behind = np.vstack([barred, self._discs([person], self._meeting.positions)])
            chain = [*askers, person]
            if not self._displace(self._on_path(person, path, chain), further, behind, chain, last):
                return False
        return True

    def _on_path(self, walker: int, path: np.ndarray, but: list[int]) -> list[int]:
        """Whose spots lie on someone's path, nearest to its start first."""
        apart, radius = cdist(self._spots, path), self._meeting.radius
        hit = (apart.min(axis=1) < _SQUEEZE * (radius + radius[walker])) & (apart.argmin(axis=1) > 0)
        hit[but] = False
        return sorted(np.flatnonzero(hit).tolist(), key=lambda person: apart[person].argmin())

    def _best_path(self, person: int, keep_clear: np.ndarray, barred: np.ndarray) -> tuple[np.ndarray, float]:
        near = self._window.around(self._meeting.positions[person], _SHORT_WALK)
        path, price = self._best_path_in(near, person, keep_clear, barred)
        # A spot costs at least the walk to it.
        if near.part == self._window.part or price < _SHORT_WALK - near.grid.cell:
            return path, price
        return self._best_path_in(self._window, person, keep_clear, barred)

    def _best_path_in(
        self, window: Window, person: int, keep_clear: np.ndarray, barred: np.ndarray
    ) -> tuple[np.ndarray, float]:
        meeting, grid, own = self._meeting, window.grid, self._meeting.radius[person]
        others = np.arange(len(self._spots)) != person
        free = self._free(window, person, np.vstack([barred, self._discs(others & ~meeting.movable)]))
        taken = gaps_to_discs(self._discs(others), grid, own) < own
        walk = window.walk_from(
            meeting.positions[person], free, np.where(taken, OCCUPIED_COST, np.float32(1))
        )
        gap = gaps_to_discs(keep_clear, grid, own + REFUGE_GAP) - own
        nodes = np.flatnonzero((walk < UNREACHED) & (gap >= 0))
        if len(nodes) == 0:
            return np.zeros((0, 2)), np.inf
        price = walk.flat[nodes] + REFUGE_GAP_PRICE * (REFUGE_GAP - gap.flat[nodes])
        price += DISPLACING_PRICE * taken.flat[nodes]
        if meeting.stays:
            # From beyond the spot where the passer stops, one may have to ask them in turn.
            likely = price < price.min() + SHUT_IN_PRICE
            nodes, price = nodes[likely], price[likely]
            beyond = cdist(grid.positions(nodes), self._way[::-3]).argmin(axis=1) == 0
            price += SHUT_IN_PRICE * beyond
        best = int(price.argmin())
        return window.path_to(nodes[best], walk), float(price[best])

    def _furthest_hold(self) -> np.ndarray:
        """The last point of the way from which the passer blocks nobody's walk."""
        radius, blocks = self._meeting.radius, np.zeros(len(self._way), bool)
        for person, move in self._moves.items():
            blocks |= cdist(self._way, move.path).min(axis=1) < radius[person] + radius[PASSER] + REFUGE_GAP
        return self._way[max(int(blocks.argmax()) - 1, 0)]

    def _discs(self, who: list[int] | np.ndarray, places: np.ndarray | None = None) -> np.ndarray:
        return discs_at((self._spots if places is None else places)[who], self._meeting.radius[who])

    def _free(self, window: Window, person: int, barred: np.ndarray) -> np.ndarray:
        own = self._meeting.radius[person]
        free = window.cut(self._passages.free[self._meeting.size[person]])
        return free & (gaps_to_discs(barred * (1, 1, _SQUEEZE), window.grid, own) >= _SQUEEZE * own)
