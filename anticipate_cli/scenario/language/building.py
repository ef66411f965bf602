"""Levels, and the flights and lifts that join them."""

import math
from typing import Annotated, Any, Self, TypeAlias

from pydantic import Field, model_validator

from anticipate_cli.scenario.faults import Fault, shortened, suggestion
from anticipate_cli.scenario.language.places import Plan, Shape
from anticipate_cli.scenario.language.section import XY, Flow, Line, Name, Section
from anticipate_cli.scenario.reading.yaml_file import plain_value

MOST_LEVELS = 500
_LIMITS = {"levels": MOST_LEVELS, "flights": 2000, "lifts": 200, "doors": 2000, "rooms": 5000}
FLIGHTS = ("stairs", "ramps", "escalators")
"""The keys of a scenario that hold flights."""

Stops: TypeAlias = Annotated[tuple[Name, ...], Field(min_length=1, max_length=MOST_LEVELS)]


def name_form(name: str) -> str | float:
    """What two spellings of a name share. YAML reads `level: 01` as a number, but keeps the key `01:`."""
    value = plain_value(name.strip())
    return value if type(value) in (int, float) else name.strip().casefold()


class Repetition(Section):
    count: int = Field(ge=1, le=MOST_LEVELS, description="How many storeys there are.")
    height: float = Field(ge=-100, le=100, description="From each floor to the next, m. Negative goes down.")
    first: int = Field(1, ge=0, le=10_000, description="The number in the name of the first.")

    @property
    def numbers(self) -> range:
        """Those in the names of the storeys."""
        return range(self.first, self.first + self.count)


class Level(Plan):
    elevation: float = Field(0.0, ge=-1e4, le=1e4, description="The height of its floor, m.")
    repeat: Repetition | None = Field(
        None, description="Makes storeys NAME-1, NAME-2, ... with all that is on it."
    )

    @model_validator(mode="before")
    @classmethod
    def _is_not_periodic(cls, given: Any) -> Any:
        if isinstance(given, dict) and "periodic" in map(str.casefold, given):
            raise Fault("a level cannot be periodic; that needs `geometry`", "periodic")
        return given

    @model_validator(mode="after")
    def _has_walls(self) -> Self:
        if not self.given("walkable", "raster"):
            raise Fault("needs `walkable` or `raster`: a level cannot be an open plane")
        return self


class FlightEnd(Section):
    level: Name | None = Field(None, description="The level that the flight meets here.")
    edge: Line = Field(description="[[x, y], [x, y]]: the line across which people step on and off.")


class Flight(Section):
    """The four-sided surface between two edges, with a wall along each side."""

    from_: FlightEnd = Field(alias="from", description="One end. An escalator is boarded here.")
    to: FlightEnd = Field(description="The other end.")
    flow: Flow | None = Field(None, description="At most so many people per second pass.")
    part_of: Name | None = Field(None, description="The stair that it belongs to, with other flights.")

    @property
    def ends(self) -> dict[str, FlightEnd]:
        """Both ends, by their keys."""
        return {"from": self.from_, "to": self.to}


class Escalator(Flight):
    """A flight that carries people from `from` to `to`. A level one is a moving walkway."""

    speed: float = Field(0.5, ge=0.05, le=3, description="Along the slope, m/s.")
    walking: float | None = Field(
        None, ge=0, le=1, description="The share who walk on it. Default: 0.25 on a slope, 0.75 on the level."
    )


class Lift(Section):
    car: Shape = Field(description="Its floor: the same place on every level, beside the floor or within it.")
    door: Line = Field(description="[[x, y], [x, y]] on one side of the car.")
    levels: Stops = Field(description="Where it stops. It starts at the first of these.")
    capacity: int = Field(8, ge=1, le=200, description="The most people that it carries.")
    speed: float = Field(1.0, ge=0.05, le=25, description="Top speed, m/s.")
    acceleration: float = Field(1.0, ge=0.05, le=10, description="Also for braking, m/s2.")
    door_time: float = Field(3.0, ge=0, le=60, description="Seconds to open, and again to close.")


class Stairwell(Section):
    """U stairs: from each level a flight rises to a landing, and a second comes back beside it."""

    levels: Stops = Field(description="The levels that it joins.")
    edge: Line = Field(description="Where both flights meet each floor. The flight up is at its first end.")
    run: XY = Field(description="[dx, dy] from that edge to the landing.")
    width: float | None = Field(
        None, ge=0.1, le=100, description="Of each flight, m. Default: half the edge."
    )
    landing: float | None = Field(None, ge=0.1, le=100, description="Its depth, m. Default: the width.")
    flow: Flow | None = Field(
        None, description="At most so many people per second pass from storey to storey."
    )

    @property
    def flight_width(self) -> float:
        """The width of each flight, m."""
        half = math.dist(*self.edge) / 2
        return min(self.width or half, half)

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        (x0, y0), (x1, y1), length = *self.edge, math.dist(*self.edge)
        if self.width and 2 * self.width > length + 0.01:
            raise Fault(
                f"two flights of {self.width:g} m do not fit along an edge of {length:.3g} m", "width"
            )
        away = abs((x1 - x0) * self.run[1] - (y1 - y0) * self.run[0]) / length
        if away < max(0.1, math.hypot(*self.run) / 2):
            raise Fault("must lead away from the edge, by the length of a flight seen from above", "run")
        return self


def level_among(names: list[str], name: str | None) -> int:
    """The index of the level that something names. With only one, it need not name any."""
    if name is None:
        if len(names) > 1:
            raise Fault(f"this key is required, since there are several levels. {suggestion('', names)}")
        return 0
    if not names:
        raise Fault(f"there is no level {shortened(name)!r}: the scenario has no `levels`")
    if name in names:
        return names.index(name)
    if (form := name_form(name)) not in (forms := list(map(name_form, names))):
        raise Fault(f"there is no level {shortened(name)!r}. {suggestion(name, names)}")
    return forms.index(form)


def check_sections(sections: dict[str, Any]) -> None:
    """Refuse top-level keys of a scenario that do not make a building, or that exceed a limit."""
    if sections["levels"] and sections["geometry"]:
        raise Fault("cannot go with geometry; write that floor as one of the levels", "levels")
    for key in (*FLIGHTS, "stairwells", "lifts"):
        if sections[key] and not sections["levels"]:
            raise Fault("needs `levels`, in place of `geometry`", key)
    for what, most in _LIMITS.items():
        keys = [key for key in (FLIGHTS if what == "flights" else [what]) if sections[key]]
        if (count := sum(len(sections[key]) for key in keys)) > most:
            raise Fault(f"this makes {count:,} {what}; the limit is {most:,}", keys[0])
    # Results and pictures list all surfaces together.
    for together in (("levels", *FLIGHTS, "lifts"), ("doors",), ("rooms",)):
        seen: dict[str | float, str] = {}
        for key, name in ((one, name) for one in together for name in sections[one] or ()):
            if (form := name_form(name)) in seen:
                raise Fault(f"this name is taken by {seen[form]}; choose another", key, name)
            seen[form] = f"{key}.{shortened(name)}"
