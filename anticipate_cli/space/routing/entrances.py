"""A flight with a cap on its flow has a capped door at its entrance."""

import math
from dataclasses import replace

import numpy as np
import shapely

from anticipate_cli.building import Building, Flight
from anticipate_cli.constants import ESCALATOR_SHOULDERS, ESCALATOR_STEP, ESCALATOR_USE
from anticipate_cli.scene import Door, Scene

_ON_THE_EDGE = 0.05
"""m. A door whose line lies within this distance of an escalator's edge is its entrance."""
_INSIDE = 0.6
"""m. The cap of any other flight lies this far inside it, clear of a door on its edge."""


def with_entrances(scene: Scene) -> Scene:
    """The scene as the engine works on it: after its own doors come those that cap its flights."""
    if scene.building is None:
        return scene
    doors = list(scene.doors)
    for flight in scene.building.flights:
        if flight.speed:
            _cap_escalator(flight, doors)
        elif flight.flow < math.inf:
            doors.append(_near_the_top(flight, scene.building))
    return replace(scene, doors=tuple(doors))


def cap_of(flight: Flight) -> float:
    """The most people per second that a flight passes. On an escalator, they leave some steps empty."""
    if not flight.speed:
        return flight.flow
    per_step = max((math.dist(*flight.edges[0]) - ESCALATOR_SHOULDERS / 2) / ESCALATOR_SHOULDERS, 1)
    return min(ESCALATOR_USE * per_step * flight.speed / ESCALATOR_STEP, flight.flow)


def _cap_escalator(flight: Flight, doors: list[Door]) -> None:
    """A door that is already on the edge takes the cap, since nobody can hold the permits of two doors."""
    flow, edge = cap_of(flight), shapely.LineString(flight.edges[0]).buffer(_ON_THE_EDGE)
    for number, door in enumerate(doors):
        if door.level == flight.levels[0] and edge.covers(shapely.LineString(door.line)):
            doors[number] = replace(door, flow=min(door.flow, flow))
            return
    doors.append(Door("", flight.edges[0], flow, level=flight.levels[0]))


def _near_the_top(flight: Flight, building: Building) -> Door:
    """Those who go down, as most do when they leave a building, then wait on the floor above."""
    top, foot = np.array(flight.edges if building.rise(flight) <= 0 else flight.edges[::-1])
    share = min(_INSIDE / math.hypot(*flight.run), 0.5)
    start, end = map(tuple, (top + share * (foot - top)).tolist())
    return Door("", (start, end), flight.flow, level=flight.surface)
