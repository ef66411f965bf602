"""What holds people back besides the declared doors: caps on flights, necks and exits, and what is lost."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from anticipate_cli.building import Building, Flight, Line
from anticipate_cli.constants import ESCALATOR_SHOULDERS, ESCALATOR_STEP, ESCALATOR_USE
from anticipate_cli.network.exits import exit_openings
from anticipate_cli.network.portals import declared_openings
from anticipate_cli.scene import Door, Scene

_ON_THE_EDGE = 0.05
"""m. A door whose line lies within this distance of an escalator's edge is its entrance."""
_INSIDE = 0.6
"""m. The cap of any other flight lies this far inside it, clear of a door on its edge."""
_ONE_STEP = 0.3
"""m. Doors this close together stand in one opening."""
_ALIKE = 1.0001
"""Two flows within this ratio differ by rounding alone."""


def with_entrances(scene: Scene) -> Scene:
    """The scene as the engine works on it: after its own doors come some that it does not declare.

    They cap its flights and its necks, and shut the flights and the lifts that are lost.
    """
    doors, building = list(scene.doors), scene.building or Building(())
    for flight in building.flights:
        if flight.speed:
            _cap_escalator(flight, doors)
        elif flight.flow < math.inf:
            # A design caps every flight, and the middle is clear of the turn at either end.
            line = flight.middle if scene.design else _near_the_top(flight, building)
            doors.append(Door("", line, flight.flow, level=flight.surface))
    for opening in declared_openings(scene.building, ()):
        if building.surfaces[opening.beyond].lost:
            doors.append(Door("", opening.line, open=(), level=opening.level, lost=True))
    if design := scene.design:
        necks = (portal for portal in scene.network.portals if portal.kind == "neck")
        doors += [Door("", neck.line, design.flow(neck.width), level=neck.level) for neck in necks]
        doors = _alike_in_pairs(doors)
    if scene.building is None and len(doors) == len(scene.doors):
        return scene
    whole = replace(scene, doors=tuple(doors))
    if "network" in vars(scene):
        vars(whole)["network"] = scene.network
    return whole


def _alike_in_pairs(doors: list[Door]) -> list[Door]:
    """Two doors that one step may pass both get the lower of their caps, since one permit serves for both."""
    lines, doors = np.array([shapely.LineString(door.line) for door in doors], object), list(doors)
    for one, other in shapely.STRtree(lines).query(shapely.centroid(lines), "dwithin", _ONE_STEP).T.tolist():
        if doors[one].level == doors[other].level and lines[other].centroid.dwithin(lines[one], _ONE_STEP):
            doors[one] = replace(doors[one], flow=min(doors[one].flow, doors[other].flow))
    return doors


class ExitCap(NamedTuple):
    shape: shapely.Geometry
    flow: float
    """People per second. Infinite if the ways into its room let no more through anyway."""


def exit_caps(scene: Scene, number: int) -> list[ExitCap]:
    """The design flow of each opening of a target. There are none if it is no exit, or without a design."""
    target, design = scene.targets[number], scene.design
    if design is None or not scene.floor.walled:
        return []
    area = scene.building.surfaces[target.level].area if scene.building else scene.floor.area
    caps = [ExitCap(shape, design.flow(width)) for shape, width in exit_openings(target, area)]
    return [
        cap._replace(flow=math.inf) if _inflow(scene, cap.shape, target.level) <= _ALIKE * cap.flow else cap
        for cap in caps
    ]


def _inflow(scene: Scene, shape: shapely.Geometry, level: int) -> float:
    """The most people per second who can come to a place, if nobody starts in the rooms that it lies in."""
    assert scene.design is not None
    network, people, total = scene.network, scene.people, 0.0
    rooms = {
        n for n, room in enumerate(network.rooms) if room.level == level and room.shape.intersects(shape)
    }
    starts = [group.source for group in scene.groups if group.level == level]
    starts.append(
        shapely.multipoints(people.position[(people.level == level) & ~np.isnan(people.position[:, 0])])
    )
    if not rooms or any(shapely.intersects(network.rooms[room].shape, starts).any() for room in rooms):
        return math.inf
    for portal in (one for one in network.portals if len(rooms.intersection(one.rooms)) == 1):
        total += math.inf if portal.kind == "lift" else scene.design.flow(portal.width)
    return total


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


def _near_the_top(flight: Flight, building: Building) -> Line:
    """Those who go down, as most do when they leave a building, then wait on the floor above."""
    top, foot = np.array(flight.edges if building.rise(flight) <= 0 else flight.edges[::-1])
    share = min(_INSIDE / math.hypot(*flight.run), 0.5)
    start, end = map(tuple, (top + share * (foot - top)).tolist())
    return start, end
