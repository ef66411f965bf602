"""What an import understands of a building. Shapes are seen from above, in metres."""

from dataclasses import dataclass, field, replace
from enum import Enum, IntEnum
from typing import Literal, NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.importing import planar

NOTHING = shapely.Polygon()
STEP = 0.45
"""Metres by which a surface may lie above or below a storey's elevation and still be its floor."""


class Filling(Enum):
    """What the plan shows in an opening of a wall."""

    DOOR = "door"
    WINDOW = "window"
    UNCLEAR = "door or window"
    """Taken for a door between two rooms, and for a window in an outer wall."""
    NONE = "nothing"


@dataclass(frozen=True)
class Opening:
    line: Geometry
    """From jamb to jamb, along the middle of the wall."""
    depth: float
    """The thickness of the wall."""
    filling: Filling

    @property
    def area(self) -> Geometry:
        return self.line.buffer(self.depth / 2, cap_style="flat")

    def lengthened(self, by: float) -> Geometry:
        """Its line, with so many metres more at each end."""
        middle, along, _ = planar.frame(self.line)
        reach = along * (self.line.length / 2 + by)
        return shapely.LineString([middle - reach, middle + reach])


class Standing(IntEnum):
    """How good a text is as the name of a room, from the worst up."""

    NOTE = 0
    NUMBER = 1
    WORDS = 2
    ROOM_NAME = 3
    """Words on a layer, or in a block, that is meant for rooms."""


class Label(NamedTuple):
    """A text in a drawing."""

    text: str
    place: Geometry
    height: float
    """Of its letters."""
    standing: Standing


class Space(NamedTuple):
    """A room as a model states it."""

    name: str
    """Empty if it has none."""
    use: str
    outline: Geometry
    bottom: float
    top: float
    stated_area: float
    """By the model's quantities, m2; 0 if it has none."""
    is_external: bool
    absence: str
    """Why such spaces can be no rooms, if the model alone shows that."""
    global_id: str


class ModelDoor(NamedTuple):
    """A door as a model states it."""

    name: str
    """Its mark or name, if no other door shares that."""
    called: str
    """What the model calls it in any case, for notes."""
    place: Geometry
    openings: dict[str, Opening]
    """By the names of the storeys on which people can pass it."""
    overall_width: float
    """With its lining; 0 if it is not stated."""
    clear_width: float
    """As it is stated, or follows from the lining; else 0."""
    is_on_its_side: bool
    """Whether its stated width is plainly its height, and the other way round."""
    absence: str
    """Why such doors are not in the scenario, if the model alone shows that."""
    global_id: str


@dataclass(frozen=True)
class Backdrop:
    """The plan as it was sent, to lie under the picture of the import."""

    lines: list[Geometry] = field(default_factory=list)
    pixels: np.ndarray | None = None
    pixel_size: float = 0.0
    origin: tuple[float, ...] = (0.0, 0.0)
    """Where the lower left corner of the pixels lies."""


@dataclass(frozen=True)
class Storey:
    """One floor, or a landing, as a reader finds it."""

    name: str
    floor: Geometry
    """All the room inside, whether or not it has a way out."""
    walls: Geometry = NOTHING
    doors: tuple[Opening, ...] = ()
    gaps: tuple[Opening, ...] = ()
    """The empty openings indoors, at which one room may end and the next begin."""
    labels: tuple[Label, ...] = ()
    windows: Geometry = NOTHING
    exits: tuple[Geometry, ...] = ()
    """Places on the floor: just outside the outer doors, or where the plan marks an exit."""
    stairs: Geometry = NOTHING
    """Stairs that the plan shows on this floor, without saying where they lead."""
    stair_lines: list[Geometry] = field(default_factory=list)
    """The lines in which a drawing shows them."""
    obstacles: Geometry = NOTHING
    """What stands in the way but encloses no room, such as railings, and stairs where they are low."""
    outdoors: Geometry = NOTHING
    """Where people come to outside stairs, or step off them. Nobody starts there."""
    stair_feet: tuple[Geometry, ...] = ()
    """Places on the floor where outside stairs reach the ground."""
    is_landing: bool = False
    is_declared: bool = True
    """Whether the plan itself has it as a storey."""
    elevation: float = 0.0
    space_area: float = 0.0
    """The area of the rooms by the model's own account, m2; 0 if it gives none."""
    backdrop: Backdrop = field(default_factory=Backdrop)
    notes: list[str] = field(default_factory=list)
    """The guesses and doubts that concern only this storey."""

    @property
    def is_outdoors(self) -> bool:
        """Whether it is only the ground at the foot of outside stairs."""
        return bool(self.stair_feet) and self.walls.is_empty

    @property
    def outline(self) -> Geometry:
        """The convex hull of its floor and walls."""
        return shapely.GeometryCollection([self.floor, self.walls]).convex_hull


class End(NamedTuple):
    """The foot or the head of a flight."""

    edge: np.ndarray
    """(2, 2): its two corners."""
    outward: np.ndarray
    """The unit vector that is square to the edge, and points away from the flight."""
    z: float

    @property
    def line(self) -> Geometry:
        return shapely.LineString(self.edge)

    def strip(self, near: float, far: float) -> Geometry:
        """The ground between two distances before the edge. Negative ones lie on the flight."""
        return shapely.Polygon([*(self.edge + near * self.outward), *(self.edge[::-1] + far * self.outward)])


@dataclass(frozen=True, eq=False)
class Flight:
    """The four-sided surface between two edges. A side joins `foot[k]` to `head[k]`."""

    foot: np.ndarray
    head: np.ndarray
    bottom: float
    """The elevation of its foot."""
    top: float
    kind: Literal["stairs", "ramps"] = "stairs"
    levels: tuple[str, ...] = ()
    """The names of the lower and the upper level, once it is joined to them."""
    part_of: str = ""
    """The name of its stair: the model's own, if it has one, until the stairs are named for the scenario."""

    @property
    def footprint(self) -> Geometry:
        return shapely.Polygon([*self.foot, *self.head[::-1]])

    @property
    def run(self) -> np.ndarray:
        """The vector from the middle of the foot to that of the head."""
        return (self.head - self.foot).mean(axis=0)

    @property
    def ends(self) -> tuple[End, End]:
        foot, head = (planar.frame(shapely.LineString(edge))[2] for edge in (self.foot, self.head))
        return (
            End(self.foot, foot * -np.sign(foot @ self.run), self.bottom),
            End(self.head, head * np.sign(head @ self.run), self.top),
        )

    @property
    def place(self) -> str:
        """For messages."""
        x, y = self.footprint.centroid.coords[0]
        return f"{x:.1f},{y:.1f} from {self.bottom:.1f} m up"

    def reversed(self) -> "Flight":
        return replace(self, foot=self.head, head=self.foot)


class Platform(NamedTuple):
    """A level surface that may be a landing."""

    area: Geometry
    z: float


@dataclass(frozen=True)
class Building:
    storeys: tuple[Storey, ...]
    """From the lowest up."""
    flights: tuple[Flight, ...] = ()
    platforms: tuple[Platform, ...] = ()
    notes: list[str] = field(default_factory=list)
    spaces: tuple[Space, ...] = ()
    doors: tuple[ModelDoor, ...] = ()
