"""The places in a refuge at which its people wait."""

from dataclasses import replace
from itertools import product

import numpy as np
import shapely

from anticipate_cli.network.reach import Reach
from anticipate_cli.network.standing import Standing
from anticipate_cli.scenario.faults import Fault, Mark, at
from anticipate_cli.scenario.language.distribution import LIMITS, greatest
from anticipate_cli.scenario.language.group_names import names_in
from anticipate_cli.scenario.language.profiles import parts_of, profile_names
from anticipate_cli.scenario.language.scenario import Scenario
from anticipate_cli.scene import Target

_INSIDE = 0.15
"""m. A place lies at least this far inside the refuge, so that whoever stands near it is in the refuge."""
_GAPS = (0.5, 0.3, 0.15, 0.05, 0.0)
"""m. The gaps between bodies that are tried in turn."""
_MOST_CANDIDATES = 40_000


class RefugePlaces:
    """Gives the refuges among `targets` their places, once it is known who may come. The list may grow."""

    def __init__(self, scenario: Scenario, targets: list[Target]) -> None:
        self._scenario, self._targets, self._largest = scenario, targets, dict[int, float]()

    def expect(self, options: np.ndarray, radii: np.ndarray) -> None:
        """People of these radii may come to the targets in their rows of `options`."""
        for number in (one for one in np.unique(options).tolist() if self._targets[one].refuge):
            radius = float(radii[(options == number).any(axis=1)].max())
            self._largest[number] = max(self._largest.get(number, 0.0), radius)

    def lay_out(self, reach: Reach) -> None:
        """Raises a Fault if a refuge is too small for the largest body that may come, or that it is for."""
        scenario = self._scenario
        for number, target in enumerate(self._targets):
            if target.refuge:
                radii = [self._largest.get(number, 0.0), *self._radii_it_is_for(target.name)]
                with at(*("targets", target.name, "refuge") * (target.name in scenario.targets)):
                    places = _places_in(
                        target, reach.standings[target.level], max(radii) or scenario.model.radius
                    )
                self._targets[number] = replace(target, places=places)

    def _radii_it_is_for(self, name: str) -> list[float]:
        written, defined = self._scenario.targets.get(name), self._scenario.profiles or {}
        users = names_in(written and written.users) & {one.casefold() for one in profile_names(defined)}
        radii = (part.profile.radius for user in users for part in parts_of(user, defined))
        return [greatest(radius, LIMITS["radius"]) for radius in radii if radius]


def _places_in(refuge: Target, standing: Standing, radius: float) -> tuple[tuple[float, float], ...]:
    """As many places as a refuge holds people, as far apart as there is room for.

    Args:
        refuge: The refuge.
        standing: The standing room of its level.
        radius: That of the largest body that may come, m.

    Raises:
        Fault: They do not fit. Each takes a square as wide as their body.
    """
    floor = refuge.shape.intersection(standing.floor.area)  # type: ignore[union-attr]
    most, fitting = int(floor.area / (2 * radius) ** 2 + 1e-6), 0
    for inside in dict.fromkeys((radius, min(radius, _INSIDE))):
        room = standing.within(refuge.shape.buffer(1e-6 - inside), radius)  # type: ignore[union-attr]
        sweeps = _sweeps(room) if not room.is_empty else []
        for gap, points in product(_GAPS, sweeps):
            places = _packed(points, 2 * radius + gap, min(refuge.refuge, most))
            if (fitting := max(fitting, len(places))) == refuge.refuge:
                return tuple((x, y) for x, y in places.round(4).tolist())
    raise Fault(
        f"refuge {refuge.name!r} is too small for {refuge.refuge:,} with bodies of {2 * radius:.2f} m: its "
        f"{floor.area:.3g} m2 of floor hold {fitting:,}. Enlarge it, or lower its capacity",
        marks=[Mark(refuge.shape, "too small for its capacity", refuge.level)],
    )


def _sweeps(room: shapely.Geometry) -> list[np.ndarray]:
    """Close points all over a shape, in rows along each side of the box around it."""
    origin, first, _, second = np.array(shapely.oriented_envelope(room.buffer(1e-7)).exterior.coords[:4])
    sides = np.array([first - origin, second - origin])
    lengths = np.hypot(*sides.T)
    step = max(0.025, (lengths.prod() / _MOST_CANDIDATES) ** 0.5)
    shares = np.meshgrid(*(np.linspace(0, 1, int(length / step) + 2) for length in lengths))
    grid, near = origin + np.stack(shares, axis=-1) @ sides, room.buffer(1e-5)
    in_rows = (rows.reshape(-1, 2) for rows in (grid, grid.swapaxes(0, 1)))
    return [points[shapely.intersects_xy(near, *points.T)] for points in in_rows]


def _packed(points: np.ndarray, spacing: float, count: int) -> np.ndarray:
    """Up to `count` of the points, each the first that keeps the spacing from those before it."""
    places: list[np.ndarray] = []
    while len(points) and len(places) < count:
        places.append(points[0])
        points = points[np.hypot(*(points - points[0]).T) >= spacing - 1e-4]
    return np.reshape(places, (-1, 2))
