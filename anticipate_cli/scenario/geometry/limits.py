"""What `design` and `without` do to the doors, flights and lifts."""

from dataclasses import replace

from anticipate_cli.building import Building
from anticipate_cli.design import Design
from anticipate_cli.network.floors import BuiltGeometry
from anticipate_cli.network.rooms import open_part
from anticipate_cli.scenario.losses import Losses
from anticipate_cli.scene import Door


def limited_door(door: Door, layout: BuiltGeometry, design: Design | None, losses: Losses) -> Door:
    """The door with no higher cap than its design flow, and shut for good if it is lost."""
    if design:
        width = open_part(door.line, layout.floors[door.level].area).length
        door = replace(door, flow=min(door.flow, design.flow(width)))
    return replace(door, open=(), every=0.0, lost=True) if door.name in losses.doors else door


def limited_building(building: Building, design: Design | None, losses: Losses) -> Building:
    """The building with no higher cap on a flight than its design flow, and with what is lost marked."""
    surfaces = tuple(replace(surface, lost=surface.name in losses.surfaces) for surface in building.surfaces)
    flights = tuple(
        replace(one, flow=min(one.flow, design.flow(one.width, surfaces[one.surface].kind)))
        if design
        else one
        for one in building.flights
    )
    return replace(building, surfaces=surfaces, flights=flights)
