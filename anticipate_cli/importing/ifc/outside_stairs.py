"""Outside stairs as a way out: the floor from a door to their head, and the ground at their foot."""

from dataclasses import replace

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.importing import planar
from anticipate_cli.importing.building import NOTHING, STEP, End, Flight, Storey
from anticipate_cli.importing.exits import EXIT_SIZE, Grounds
from anticipate_cli.importing.stairs.landings import may_share_a_landing

_HIGHEST_FOOT = 1.0
"""Metres above the ground storey. A flight that begins higher up does not stand on the ground."""
_GROUND = 1.5
"""Metres of ground that are laid before a foot, since models seldom have a slab there."""
_NEAR = 2.0
"""Metres. Floors that are nearer in height belong to split levels, or to buildings on a slope."""


class Indoors:
    """What lies within the walls of some storeys, with their stairwells and shafts."""

    def __init__(self, storeys: list[Storey]) -> None:
        self._areas = []
        for storey in storeys:
            parts = planar.parts(planar.united([storey.floor, planar.grown(storey.walls, 0.01)]))
            filled = planar.united(shapely.polygons(shapely.get_exterior_ring(parts)))
            self._areas.append((storey.elevation, filled))

    def around(self, z: float) -> list[Geometry]:
        """That of the storey which a height belongs to, and of those that are less than a storey away."""
        below = max((elevation for elevation, _ in self._areas if elevation < z + STEP), default=z)
        return [area for elevation, area in self._areas if below - _NEAR < elevation < z + _NEAR]

    def holds(self, area: Geometry, z: float) -> bool:
        """Whether the middle of an area at a height is indoors."""
        return any(inside.contains(area.representative_point()) for inside in self.around(z))


def with_outside_stairs(
    storeys: list[Storey], decks: dict[str, Geometry], flights: list[Flight]
) -> list[Storey]:
    """Give an exit to each stair that comes down to the ground out of doors, and join it to the storeys.

    Args:
        storeys: As they are read, with floor only indoors.
        decks: For each storey's name, the floor out of doors at which a flight ends.
        flights: All of the model's.

    Returns:
        The storeys, and a new one for a foot that fits on none.
    """
    grounds, indoors = Grounds(storeys), Indoors(storeys)
    outdoors = [f for f in flights if not indoors.holds(f.footprint, f.bottom)]
    lowest, above = list[Flight](), list[End]()
    for flight in outdoors:
        ground = grounds.at(flight.footprint).elevation
        above += [end for end in flight.ends if end.z > ground + _HIGHEST_FOOT]
        if flight.bottom <= ground + _HIGHEST_FOOT < flight.top:
            lowest.append(_first_flight(flight, outdoors, ground))
    if not lowest:
        return storeys
    storeys = [_with_decks(storey, decks[storey.name], above) for storey in storeys]
    for flight in dict.fromkeys(lowest):
        # A flight is cut out of the floor that it begins on, which must not take the exit of a door under it.
        fitting = [
            index
            for index, storey in enumerate(storeys)
            if abs(storey.elevation - flight.bottom) < STEP
            and not any(map(flight.footprint.intersects, storey.exits))
        ]
        if not fitting:
            z = round(float(flight.bottom), 2) + 0.0
            storeys.append(Storey(f"outside at {z:g} m", NOTHING, elevation=z, is_declared=False))
        index = fitting[0] if fitting else -1
        storeys[index] = _with_ground(storeys[index], flight.ends[0], indoors)
    return storeys


def _first_flight(flight: Flight, flights: list[Flight], ground: float) -> Flight:
    """The one with which its stair leaves the ground."""
    foot = flight.ends[0]
    for lower in flights if flight.bottom >= ground + STEP else ():
        head = lower.ends[1]
        if lower.bottom < flight.bottom and abs(head.z - foot.z) < STEP and may_share_a_landing(head, foot):
            return _first_flight(lower, flights, ground)
    return flight


def _with_decks(storey: Storey, decks: Geometry, ends: list[End]) -> Storey:
    steps = planar.united(end.strip(0, 0.3) for end in ends if abs(end.z - storey.elevation) < STEP)
    if steps.is_empty:
        return storey
    own = planar.united(deck - storey.walls for deck in planar.parts(decks) if deck.intersects(steps))
    return replace(storey, floor=planar.united([storey.floor, own]), outdoors=planar.united([own, steps]))


def _with_ground(storey: Storey, foot: End, indoors: Indoors) -> Storey:
    along = planar.frame(foot.line)[1]
    wider = foot._replace(edge=foot.edge + np.outer([-1, 1], along) * EXIT_SIZE / 2)
    ground = wider.strip(0, _GROUND) - planar.united([*indoors.around(foot.z), storey.obstacles])
    if not len(places := planar.parts(ground & foot.strip(0.2, 0.2 + EXIT_SIZE))):
        return storey
    return replace(
        storey,
        floor=planar.united([storey.floor, ground]),
        outdoors=planar.united([storey.outdoors, ground]),
        stair_feet=(*storey.stair_feet, max(places, key=shapely.area)),
    )
