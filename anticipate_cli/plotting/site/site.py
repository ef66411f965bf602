"""All that stands still on one panel, from a scene or from a run."""

from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.building import Building, Lift
from anticipate_cli.design import Design
from anticipate_cli.network.named_rooms import NamedRoom
from anticipate_cli.network.rooms import open_part
from anticipate_cli.plotting.assistance import pickups_of
from anticipate_cli.plotting.floor import Bounds, polylines, solid_parts, wall_lines
from anticipate_cli.plotting.site.doors import own_cap
from anticipate_cli.plotting.site.losses import Loss, lost_surfaces
from anticipate_cli.plotting.storeys.division import around
from anticipate_cli.plotting.storeys.storey import WHOLE, Part, Storey
from anticipate_cli.results.levels import openings
from anticipate_cli.results.run import Run
from anticipate_cli.scene import Door, Scene, Target, Well, Zone

Placed = TypeVar("Placed", Target, Zone, Door, Well, NamedRoom)
ON_EDGE = 0.005
"""Metres within which an outline lies on an opening."""


@dataclass(frozen=True)
class Scenery:
    """Targets and doors are keyed by their index in the scene or the run. Lost ones are only in `losses`."""

    floor: Geometry | None
    walled: bool
    periodic: bool
    targets: dict[int, Target]
    """Without those to which helpers come, which are no places of the building."""
    zones: list[Zone]
    doors: dict[int, Door]
    """Each has only a cap of its own, and not that of `design`."""
    storey: Storey
    wells: dict[str, Geometry]
    """By name, the disc within one width of each well's point."""
    rooms: list[NamedRoom]
    losses: list[Loss]
    design: Design | None

    @classmethod
    def of(cls, place: Scene | Run, storey: Storey = WHOLE) -> "Scenery":
        """What a storey shows. One level that was cut out of a building is drawn with its flights."""

        def shown(things: tuple[Placed, ...]) -> dict[int, Placed]:
            return {index: thing for index, thing in enumerate(things) if storey.shows(thing.level)}

        targets, zones, doors = shown(place.targets), list(shown(place.zones).values()), shown(place.doors)
        rooms = list(shown(place.named_rooms).values())
        wells = {
            well.name: shapely.Point(well.point).buffer(well.width) for well in shown(place.wells).values()
        }
        if isinstance(place, Scene):
            floor, walled, periodic = place.floor.area, place.floor.walled, place.floor.periodic
        else:
            floor, walled, periodic = place.floor, place.walled, place.period_x > 0
            if place.part_of and place.part_of.run.building:
                storey = around(place.part_of.run.building, place.part_of.surface)
        floor = storey.area if storey.building else floor
        losses = [Loss(target.name, target.shape) for target in targets.values() if target.lost]
        losses += [Loss(door.name, shapely.LineString(door.line)) for door in doors.values() if door.lost]
        losses += lost_surfaces(storey)
        pickups, design = pickups_of(place), place.design
        targets = {index: one for index, one in targets.items() if not (one.lost or one.name in pickups)}
        doors = {index: _with_own_cap(door, floor, design) for index, door in doors.items() if not door.lost}
        return cls(floor, walled, periodic, targets, zones, doors, storey, wells, rooms, losses, design)

    @property
    def lifts(self) -> dict[int, Lift]:
        """Those that are in use."""
        lifts = working_lifts(self.storey.building)
        return {index: lift for index, lift in lifts.items() if self.storey.shows(lift.surface)}

    def solid(self, bounds: Bounds) -> Geometry:
        """As `solid_parts`. Around a storey it fills the frame, which all storeys share."""
        if self.storey.building:
            return shapely.box(*bounds).difference(self.floor)
        return (
            shapely.Polygon() if self.floor is None else solid_parts(self.floor, self.walled, self.periodic)
        )

    def walls(self) -> tuple[list[np.ndarray], list[np.ndarray]]:
        """As `wall_lines`, without the edges of flights and the doors of lifts."""
        if building := self.storey.building:
            return [line for part in self.storey.parts for line in walls_of(building, part)], []
        return ([], []) if self.floor is None else wall_lines(self.floor, self.walled, self.periodic)


def working_lifts(building: Building | None) -> dict[int, Lift]:
    """The lifts that are not lost, by their index in the building."""
    if building is None:
        return {}
    return {
        index: lift for index, lift in enumerate(building.lifts) if not building.surfaces[lift.surface].lost
    }


def _with_own_cap(door: Door, floor: Geometry | None, design: Design | None) -> Door:
    if design is None or floor is None:
        return door
    return replace(door, flow=own_cap(door.flow, design.flow(open_part(door.line, floor).length)))


def walls_of(building: Building, part: Part) -> list[np.ndarray]:
    """The outline of a part, but for the stretches across which people step on and off it."""
    gaps = shapely.MultiLineString(openings(building, part.surface)).buffer(ON_EDGE, cap_style="square")
    outline = part.area.boundary
    if part.area is not (whole := building.surfaces[part.surface].area):
        outline = outline.intersection(whole.boundary.buffer(ON_EDGE))
    return polylines(outline.difference(gaps))
