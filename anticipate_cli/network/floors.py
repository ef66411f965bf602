"""The surfaces and doors of a scenario, alike whether it has `geometry` or `levels`."""

from dataclasses import dataclass
from functools import cached_property

import shapely
from shapely import Geometry

from anticipate_cli.building import Building
from anticipate_cli.network.areas import unite
from anticipate_cli.network.portals import Opening, declared_openings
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
    def openings(self) -> list[Opening]:
        """The doors, the ends of the flights and the stops of the lifts."""
        return declared_openings(self.building, self.doors)

    @property
    def joints(self) -> list[Opening]:
        """The openings that join two surfaces."""
        return self.openings[len(self.doors) :]

    def edges(self, surface: int) -> Geometry:
        """The parts of a surface's outline that are no walls."""
        lines = {one.line: None for one in self.joints if surface in (one.level, one.beyond)}
        return shapely.MultiLineString(list(lines))

    def barriers(self, level: int) -> dict[str, Geometry]:
        """The lines on a level that may be closed to someone, each with words that name it."""
        lines = {
            f"door {door.name!r}": door.line for door in self.doors if door.level == level and door.is_barrier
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
