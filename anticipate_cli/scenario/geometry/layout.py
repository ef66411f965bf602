"""The surfaces and doors of a scenario, alike whether it has `geometry` or `levels`."""

from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from functools import cached_property

import shapely
from shapely import Geometry

from anticipate_cli.building import Building, Line
from anticipate_cli.scenario.faults import on_level
from anticipate_cli.scenario.geometry.shapes import unite
from anticipate_cli.scene import Door, Floor


@dataclass(frozen=True)
class BuiltGeometry:
    floor: Floor
    """Everything, seen from above."""
    building: Building | None = None
    doors: tuple[Door, ...] = ()

    @classmethod
    def of(cls, building: Building) -> "BuiltGeometry":
        """The layout of a building, without doors."""
        return cls(Floor(unite(list(dict.fromkeys(surface.area for surface in building.surfaces)))), building)

    @cached_property
    def floors(self) -> list[Floor]:
        """One for each surface."""
        return [Floor(surface.area) for surface in self.building.surfaces] if self.building else [self.floor]

    @cached_property
    def joints(self) -> list[tuple[int, int, Line]]:
        """Each flight or lift, a level that it meets, and the line at which it does."""
        if self.building is None:
            return []
        edges = [
            (f.surface, *end) for f in self.building.flights for end in zip(f.levels, f.edges, strict=True)
        ]
        return edges + [
            (lift.surface, stop, lift.door) for lift in self.building.lifts for stop in lift.levels
        ]

    def edges(self, surface: int) -> Geometry:
        """The parts of a surface's outline that are no walls."""
        return shapely.MultiLineString(list({line: None for *both, line in self.joints if surface in both}))

    def barriers(self, level: int) -> dict[str, Geometry]:
        """The lines on a level that may be closed to someone, each with words that name it."""
        lines = {
            f"door {door.name!r}": door.line
            for door in self.doors
            if door.level == level and door != Door(door.name, door.line, level=level)
        }
        for lift in self.building.lifts if self.building else ():
            if level in lift.levels:
                lines[f"the door of {self.described(lift.surface)}"] = lift.door
        return {name: shapely.LineString(line) for name, line in lines.items()}

    def described(self, surface: int) -> str:
        """Such as "level 'ground'" or "stairs 'main'"."""
        assert self.building is not None
        return f"{self.building.surfaces[surface].kind} {self.building.surfaces[surface].name!r}"

    def where(self, level: int) -> str:
        """Words to put after a place, which name its level if there are levels."""
        return f" on {self.described(level)}" if self.building else ""

    def on(self, level: int) -> AbstractContextManager[None]:
        """Name this level in any fault that the block raises, if there are levels."""
        return on_level(level, self.building.surfaces[level].name) if self.building else nullcontext()
