"""Dividing a row of risers, straight or winding, into flights that have four sides and are convex."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from anticipate_cli.importing import planar
from anticipate_cli.importing.building import Flight, Platform

STRAIGHT, _WINDING = np.radians([6, 65])
"""The greatest turn within a flight."""
_STRAYING = 0.15
"""Metres by which the walking line may leave that of the flight."""
_MOST_WINDERS = 4
"""Up to this many treads beside a straight flight are made one flat landing."""
_JOINT = 0.12
"""Metres, along the walking line, of the landing between two flights of winding stairs."""


class Row(NamedTuple):
    risers: np.ndarray
    """(n + 1, 2, 2): the edges before, between and behind n treads, each from right to left going up."""
    z: np.ndarray
    """Half way up each riser."""

    def divided(self) -> tuple[list[Flight], list[Platform], list[int]]:
        """The flights, the landings that join the winding ones, and the treads that are in neither."""
        flights, joints, winders = [], [], list[int]()
        end, done = len(self.risers) - 1, 0
        for first, last in [*self._straight_parts(0, end), (end, end)]:
            if (first - done > _MOST_WINDERS or first - done == end) and (
                places := self._winding(done, first)
            ):
                flights += [self._between(*pair) for pair in zip(places[::2], places[1::2], strict=True)]
                gaps = zip([done, *places[1::2]], [*places[::2], first], strict=True)
                spans = [self._between(*pair) for pair in gaps if pair[1] - pair[0] > 1e-6]
                joints += [Platform(planar.united([s.footprint]), (s.bottom + s.top) / 2) for s in spans]
            else:
                winders += range(done, first)
            if first < last:
                flights.append(Flight(*_full_edges(self.risers[first : last + 1]), *self.z[[first, last]]))
            done = last
        return flights, joints, winders

    def _straight_parts(self, low: int, high: int) -> list[tuple[int, int]]:
        """Their first and last risers: of the longest, and then of those a tread or more away from it."""
        for count in range(high - low, min(3, len(self.risers) - 1) - 1, -1):
            for first in range(low, high - count + 1):
                if _is_one_flight(self.risers[first : first + count + 1], STRAIGHT):
                    last = first + count
                    return [
                        *self._straight_parts(low, first - 1),
                        (first, last),
                        *self._straight_parts(last + 1, high),
                    ]
        return []

    def _winding(self, low: int, high: int) -> list[float]:
        """The start and end, counted in risers, of the fewest equal flights that follow a bend."""
        going = np.hypot(*np.diff(self.risers[low : high + 1].mean(axis=1), axis=0).T).mean()
        joint = _JOINT / going
        start, stop = low + joint * (low > 0), high + joint * (high == len(self.risers) - 1)
        for count in range(1, (high - low) // 2 + 1):
            spans = [(a, b - joint) for a, b in pairwise(np.linspace(start, stop, count + 1))]
            if all(
                _is_one_flight(np.array(list(map(self._at, np.linspace(*span, 9)))), _WINDING)
                for span in spans
            ):
                return [place for span in spans for place in span]
        return []

    def _at(self, place: float) -> np.ndarray:
        index = min(int(place), len(self.risers) - 2)
        return self.risers[index] + (self.risers[index + 1] - self.risers[index]) * (place - index)

    def _between(self, start: float, end: float) -> Flight:
        return Flight(
            self._at(start), self._at(end), *np.interp([start, end], np.arange(len(self.z)), self.z)
        )


def _full_edges(risers: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The first and last. A winder's tip is too narrow to count, so the riser beside it comes out short."""
    along = planar.frame(shapely.LineString(risers[len(risers) // 2]))[1]
    places = risers @ along
    shifts = np.median(places, axis=0) - places[[0, -1]]
    foot, head = risers[[0, -1]] + np.where(abs(shifts) < 0.25, shifts, 0)[..., None] * along
    return foot, head


def _is_one_flight(risers: np.ndarray, turn: float) -> bool:
    right, left = (risers @ [1, 1j]).T
    across, middles = left - right, (left + right) / 2
    if abs(np.angle(across / across[0])).max() > turn or middles[0] == middles[-1]:
        return False
    run = middles[-1] - middles[0]
    if abs(((middles - middles[0]) * abs(run) / run).imag).max() > _STRAYING:
        return False
    corners = np.array([right[0], right[-1], left[-1], left[0]])
    sides = np.roll(corners, -1) - corners
    return bool(abs(sides).min() > 0.04 and ((np.roll(sides, -1) * sides.conj()).imag > 0).all())
