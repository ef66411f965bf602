"""A building: levels above one another, and the flights and lifts that join them.

All shapes are in the scenario's own coordinates, seen from above. Lengths are in metres.
"""

import math
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
import shapely
from shapely import Geometry

Line: TypeAlias = tuple[tuple[float, float], tuple[float, float]]
Kind: TypeAlias = Literal["level", "stairs", "ramp", "escalator", "lift"]


@dataclass(frozen=True)
class Surface:
    """Something to stand on. Wherever a `level` is a number, it is an index into `Building.surfaces`."""

    name: str
    kind: Kind
    area: Geometry
    """For a level, its floor without the flights and lift shafts that are taken out of it."""
    elevation: float = 0.0
    """Of a level. A flight has that of its first edge, and a lift that of its first stop."""
    lost: bool = False
    """Whether the case does without this flight or lift."""


@dataclass(frozen=True)
class Flight:
    """Stairs, a ramp or an escalator: the four-sided surface between two edges. Its sides are walls."""

    surface: int
    levels: tuple[int, int]
    """Those of its two edges. An escalator carries people from the first to the second."""
    edges: tuple[Line, Line]
    """Each lies on the outline of its level's area. A side joins `edges[0][k]` to `edges[1][k]`."""
    speed: float = 0.0
    """Of an escalator, along the slope, m/s."""
    walking_share: float = 0.0
    """The share of people who walk on an escalator. The others stand."""
    flow: float = math.inf
    """At most so many people per second pass, both ways together."""
    part_of: str = ""
    """The name of the stair that it belongs to, if that is more than this flight."""

    @property
    def width(self) -> float:
        """The least distance between its sides, m."""
        return width_of(self.edges)

    @property
    def run(self) -> np.ndarray:
        """The vector from the middle of the first edge to that of the second."""
        first, second = np.array(self.edges).mean(axis=1)
        return second - first

    @property
    def middle(self) -> Line:
        """The line across it, halfway between its edges."""
        (x0, y0), (x1, y1) = np.mean(self.edges, axis=0).tolist()
        return (x0, y0), (x1, y1)


@dataclass(frozen=True)
class Lift:
    surface: int
    """Its car."""
    door: Line
    """It lies on the outline of the car, and on that of each level served."""
    levels: tuple[int, ...]
    """Its stops. It starts at the first, with its door shut."""
    capacity: int
    speed: float
    """m/s."""
    acceleration: float
    """m/s2, also for braking."""
    door_time: float
    """Seconds to open, and again to close."""

    def peak_speed(self, distance: float) -> float:
        """The highest speed on a ride of this many metres, m/s."""
        return min(self.speed, math.sqrt(distance * self.acceleration))

    def travel_time(self, distance: float) -> float:
        """Seconds from rest to rest."""
        peak = self.peak_speed(distance)
        return distance / peak + peak / self.acceleration if distance > 0 else 0.0

    def travelled(self, distance: float, time: float) -> float:
        """Metres covered so many seconds into a ride of this length."""
        peak, total = self.peak_speed(distance), self.travel_time(distance)
        time, speeding = min(max(time, 0.0), total), peak / self.acceleration
        if time > total - speeding:
            return distance - self.acceleration * (total - time) ** 2 / 2
        return self.acceleration * time**2 / 2 if time < speeding else peak * (time - speeding / 2)


@dataclass(frozen=True)
class Building:
    surfaces: tuple[Surface, ...]
    """The levels in the scenario's order, then the flights, then the lift cars."""
    flights: tuple[Flight, ...] = ()
    lifts: tuple[Lift, ...] = ()

    def rise(self, flight: Flight) -> float:
        """How much higher the second edge is than the first."""
        first, second = (self.surfaces[level].elevation for level in flight.levels)
        return second - first

    def heights(self, level: np.ndarray, xy: np.ndarray) -> np.ndarray:
        """The elevation of (n, 2) points on these surfaces. A flight rises evenly from edge to edge."""
        z = np.array([surface.elevation for surface in self.surfaces], float)[level]
        for flight in self.flights:
            if (on := level == flight.surface).any():
                behind, ahead = (_distance_to_line(edge, xy[on]) for edge in flight.edges)
                z[on] += self.rise(flight) * behind / (behind + ahead)
        return z


def width_of(edges: tuple[Line, Line]) -> float:
    """The least distance between the sides of a flight with these edges, m."""
    return float(shapely.distance(*shapely.linestrings(np.swapaxes(edges, 0, 1))))


def _distance_to_line(line: Line, xy: np.ndarray) -> np.ndarray:
    start, end = np.array(line)
    return abs((xy - start) @ ((end - start)[::-1] * (1, -1))) / np.hypot(*(end - start))
