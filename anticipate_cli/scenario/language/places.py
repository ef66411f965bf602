"""Shapes, and what is made of them: the floor, zones and targets."""

import math
from typing import Annotated, ClassVar, Literal, Self, TypeAlias

from pydantic import Field, model_validator

from anticipate_cli.scenario.faults import Fault
from anticipate_cli.scenario.language.section import (
    XY,
    Coordinate,
    FileName,
    Length,
    Name,
    Polyline,
    Seconds,
    Section,
    one_or_many,
)

MOST_IN_REFUGE = 2000

Names: TypeAlias = one_or_many(Name)  # type: ignore[valid-type]
AnyNames: TypeAlias = one_or_many(Name, least=0)  # type: ignore[valid-type]


class Circle(Section):
    center: XY = Field(description="[x, y]")
    radius: Length = Field(description="Metres.")


class Dxf(Section):
    file: FileName = Field(description="The drawing.")
    layers: Names | None = Field(None, description="The layers to read. Default: all that are shown.")
    units: Literal["m", "dm", "cm", "mm", "in", "ft"] | None = Field(None, description="Default: the file's.")
    thickness: Length | None = Field(None, description="Read lines as walls so many metres thick.")


class Shape(Section):
    """An area, given in one of several ways."""

    KINDS: ClassVar[tuple[str, ...]] = ("rectangle", "polygon", "circle", "wkt", "file", "dxf")

    rectangle: Annotated[tuple[Coordinate, ...], Field(min_length=4, max_length=4)] | None = Field(
        None, description="[x0, y0, x1, y1]: two opposite corners."
    )
    polygon: Annotated[tuple[XY, ...], Field(min_length=3)] | None = Field(None, description="[[x, y], ...]")
    circle: Circle | None = Field(None, description="{center: [x, y], radius: r}")
    wkt: str | None = Field(None, description="Polygons in well-known text.")
    file: FileName | None = Field(None, description="A WKT or DXF file.")
    dxf: Dxf | None = Field(None, description="Chosen layers of a DXF file.")

    @model_validator(mode="after")
    def _has_one_kind(self) -> Self:
        self.one_of(*self.KINDS)
        return self


Shapes: TypeAlias = one_or_many(Shape)  # type: ignore[valid-type]


class Raster(Section):
    file: FileName = Field(description="An image in which dark is wall.")
    pixel_size: Length = Field(description="Metres per pixel.")
    origin: XY = Field((0.0, 0.0), description="Where the lower left corner lies.")


class Plan(Section):
    walkable: Shapes | None = Field(None, description="A shape, or shapes to unite.")
    obstacles: Shapes | None = Field(None, description="A shape, or shapes, to cut out.")
    raster: Raster | None = Field(None, description="A floor plan as an image.")

    @model_validator(mode="before")
    @classmethod
    def _no_obstacles(cls, given: object) -> object:
        if isinstance(given, dict):
            return {
                key: value for key, value in given.items() if (key.casefold(), value) != ("obstacles", [])
            }
        return given


class Geometry(Plan):
    periodic: Literal["x"] | None = Field(None, description="Join the left and the right end.")

    @model_validator(mode="after")
    def _has_ends_to_join(self) -> Self:
        if self.periodic and not self.given("walkable", "raster"):
            raise Fault("needs a walkable area, whose width is the period", "periodic")
        return self


class Zone(Shape):
    level: Name | None = Field(None, description="Its level, if there are several.")
    speed_factor: float = Field(1.0, ge=0.05, le=3, description="Multiplies the free speed inside.")
    avoid: float = Field(0.0, ge=0, le=100, description="A metre inside counts as 1 + avoid metres.")


class Room(Shape):
    level: Name | None = Field(None, description="Its level, if there are several.")
    use: Name | None = Field(None, description="What it is used for. A group's `rooms` matches this too.")


class Target(Shape):
    """An area, a point, a direction, a point for each person, or a group to follow."""

    KINDS: ClassVar[tuple[str, ...]] = (*Shape.KINDS, "point", "direction", "each", "each_in", "follow")

    point: XY | None = Field(None, description="[x, y], reached within 0.2 m.")
    direction: XY | None = Field(None, description="[dx, dy], followed until the run ends.")
    each: tuple[XY, ...] | None = Field(None, description="One point for each person, in order.")
    each_in: Shapes | None = Field(None, description="A random point in this shape for each person.")
    follow: Names | None = Field(
        None, description="A group. People head for where its nearest member will be."
    )
    level: Name | None = Field(None, description="Its level. Written in place, it is on its group's.")
    exit: bool = Field(False, description="Whether those who end their journey here are removed.")
    opens: Seconds = Field(
        0.0, description="It can be used from this time on, s. Until then people walk up to it and wait."
    )
    closes: Seconds | None = Field(
        None, description="It is shut from this time on, s. People take another target, or else wait at it."
    )
    servers: int | None = Field(
        None, ge=1, le=10_000, description="So many are served at a time. The rest queue."
    )
    queue: Polyline | None = Field(
        None, description="[[x, y], ...]: the line along which they queue, from its head."
    )
    refuge: int | None = Field(
        None, ge=1, le=MOST_IN_REFUGE, description="It is a refuge, in which so many can wait for rescue."
    )
    users: Names | None = Field(
        None, alias="for", description="The groups or profiles that may take it. Default: all."
    )

    @model_validator(mode="after")
    def _can_be_used(self) -> Self:
        if self.direction is not None and math.hypot(*self.direction) < 1e-9:
            raise Fault("[0, 0] points nowhere", "direction")
        if self.direction is not None and self.exit:
            raise Fault("a direction is never reached, so it cannot be an exit", "exit")
        for key in ("level", "exit", "opens", "closes", "servers", "refuge") if self.follow else ():
            if getattr(self, key) != type(self).model_fields[key].default:
                raise Fault("cannot go with `follow`, since a group is no place", key)
        if self.closes is not None and self.closes < self.opens:
            raise Fault(f"must not come before it opens, at {self.opens:g} s", "closes")
        return self

    @model_validator(mode="after")
    def _can_shelter(self) -> Self:
        if self.refuge and not self.given(*Shape.KINDS):
            raise Fault("a refuge needs an area, such as a `rectangle`", "refuge")
        if self.refuge and (self.exit or self.servers):
            raise Fault(f"cannot go with `{'exit' if self.exit else 'servers'}`: people stay in it", "refuge")
        if self.users and self.follow:
            raise Fault("cannot go with `follow`, since a group is no place", "for")
        return self

    @model_validator(mode="after")
    def _can_serve(self) -> Self:
        if self.servers and self.direction:
            raise Fault("a direction is never reached, so nobody can be served there", "servers")
        if self.servers and (personal := self.given("each", "each_in")):
            message = f"`{personal[0]}` gives each person a point of their own, so there is no queue to serve"
            raise Fault(f"{message}; give a point or a shape", "servers")
        if self.queue and not self.servers:
            raise Fault("needs `servers`, the number who are served at a time", "queue")
        if self.queue and len(set(self.queue)) < 2:
            raise Fault("needs two different points", "queue")
        return self
