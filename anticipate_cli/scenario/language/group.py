"""One item of `agents`: who they are, where they start and where they go."""

import math
from typing import Annotated, Any, Literal, Self, TypeAlias

from pydantic import Field, model_validator

from anticipate_cli.model import Motivation
from anticipate_cli.scenario.faults import Fault
from anticipate_cli.scenario.language.distribution import LIMITS, Varying, check_limits
from anticipate_cli.scenario.language.foresight import Foreseeing
from anticipate_cli.scenario.language.journey import Choice, Journey, Repeat, Stop, keyed, stop_counts
from anticipate_cli.scenario.language.places import Circle, Names, Shapes
from anticipate_cli.scenario.language.profiles import Mix
from anticipate_cli.scenario.language.section import (
    LONGEST,
    XY,
    Coordinate,
    FileName,
    Name,
    Seconds,
    Section,
    either,
)
from anticipate_cli.scenario.language.shares import check_shares

MOST_PEOPLE = 200_000
MOST_WAYPOINTS = 100_000
FASTEST_DRIVEN = 50.0
"""m/s. A body that is driven faster has probably been given the wrong units."""
STAY, ANTIPODE, EXITS = "stay", "antipode", "exits"
PLACES = ("positions", "file", "region", "rooms", "ring", "recording", "path")
"""The keys that say where a group starts. It has one of them."""

_NEEDS_ONE_OF = {
    "density": ("region", "rooms"),
    "area_per_person": ("region", "rooms"),
    "rate": ("region",),
    "interval": ("region",),
    "arrivals": ("rate",),
    "repeat": ("journey",),
    "timetable": ("region",),
    "spacing": ("region", "rooms"),
    "driven": ("recording",),
    "start": ("rate", "recording", "interval"),
    "velocity": ("positions", "file", "ring"),
}


def _velocity_form(value: Any) -> str:
    is_nested = isinstance(value, list | tuple) and any(isinstance(item, list | tuple) for item in value)
    return "each" if is_nested else "one"


Velocity: TypeAlias = either(_velocity_form, one=XY, each=tuple[XY, ...])  # type: ignore[valid-type]


Waypoint = Annotated[tuple[Coordinate, ...], Field(min_length=3, max_length=3)]


class Recording(Section):
    file: FileName = Field(description="Trajectories, in any format that `analyze` reads.")
    unit: Literal["m", "cm", "mm"] | None = Field(None, description="Of lengths, if the file states none.")
    fps: float | None = Field(None, ge=1e-3, le=1e4, description="Frames per second, if it states none.")
    own_speeds: bool = Field(False, description="Whether each one's free speed is taken from their track.")
    driven: bool | None = Field(None, description="Whether each is driven along their track.")


class Batch(Section):
    time: Seconds = Field(description="When they come, s.")
    count: int = Field(ge=0, le=MOST_PEOPLE, description="How many.")


class Impatience(Section):
    T_close: float = Field(ge=0.01, le=LONGEST, description="Urgency triples by this time, s.")


class Assistance(Section):
    helpers: Names = Field(alias="group", description="The group that the helpers come from.")
    count: int = Field(1, ge=1, le=10, description="How many helpers each person needs.")
    preparation: Varying = Field(0.0, description="Seconds from when all have come until they set off.")

    @model_validator(mode="after")
    def _is_within_limits(self) -> Self:
        check_limits(self)
        return self


class Group(Foreseeing):
    name: Name | None = Field(None, description="Shown in plots and tables. Default: group-0, group-1, ...")
    level: Name | None = Field(None, description="The level on which they start, if there are several.")
    positions: tuple[XY, ...] | None = Field(None, description="[[x, y], ...]")
    file: FileName | None = Field(None, description="A table of x and y, one person per row.")
    region: Shapes | None = Field(None, description="Where people are put at random.")
    rooms: Names | None = Field(None, description="Names or patterns of the rooms that they fill.")
    ring: Circle | None = Field(None, description="A circle on which people stand evenly spaced.")
    recording: Recording | None = Field(None, description="Each enters when, where and as first seen.")
    path: Annotated[tuple[Waypoint, ...], Field(min_length=1, max_length=MOST_WAYPOINTS)] | None = Field(
        None, description="[[t, x, y], ...] along which one body is driven, whatever happens."
    )
    driven: bool | None = Field(None, description="With recording: each is driven along their track.")
    velocity: Velocity | None = Field(None, description="At the start, m/s: [vx, vy], or one per position.")
    count: int | None = Field(None, ge=0, le=MOST_PEOPLE, description="How many people.")
    density: float | None = Field(None, ge=0, le=1e3, description="People per m2 of the region's floor.")
    area_per_person: float | None = Field(
        None, ge=0.05, le=1e6, description="m2 of floor for each. The load of each room is rounded up."
    )
    spacing: float | None = Field(None, ge=0, le=100, description="Least distance between centres, m.")
    rate: float | None = Field(None, ge=1e-6, le=1e6, description="People per second who enter the region.")
    arrivals: Literal["even", "poisson"] | None = Field(
        None, description="With rate: at even intervals, which is the default, or at random."
    )
    interval: Varying | None = Field(None, description="Seconds between those who enter, in place of a rate.")
    start: Seconds | None = Field(None, description="When a rate, an interval or a recording begins, s.")
    timetable: tuple[Batch, ...] | None = Field(
        None, description="[{time, count}, ...] who enter the region."
    )
    target: Choice | None = Field(
        None, description="A name, a target, or a list; or exits, stay or antipode."
    )
    journey: Journey | None = Field(
        None, description="Targets to visit in turn, each perhaps as {target, wait} or as a split."
    )
    repeat: Repeat | None = Field(None, description="How many times the journey is made, or forever.")
    static: bool = Field(False, description="Whether they never move.")
    profile: Mix | None = Field(None, description="The name of a profile, or names with their shares.")
    radius: Varying | None = Field(None, description="Body radius, m. Default: model.radius.")
    speed: Varying | None = Field(None, description="Free speed, m/s. Default: spread around model.speed.")
    stairs_up: Varying | None = Field(None, description="Free speed up stairs, along the slope, m/s.")
    stairs_down: Varying | None = Field(None, description="Free speed down stairs, along the slope, m/s.")
    stairs: bool | None = Field(None, description="False for those who take neither stairs nor escalators.")
    lifts: bool | None = Field(None, description="False for those who never take a lift.")
    motivation: Motivation | None = Field(None, description="low for a drill. Default: normal.")
    delay: Varying = Field(0.0, description="Seconds that they stand still before they set off.")
    party_size: int = Field(1, ge=1, le=50, description="So many in a row keep together.")
    impatience: Impatience | None = Field(None, description="Urgency that grows with time.")
    helped_by: Assistance | None = Field(None, description="They cannot leave until helpers fetch them.")

    @property
    def is_source(self) -> bool:
        """Whether its members enter a region over time."""
        return bool(self.given("rate", "interval", "timetable"))

    @property
    def is_driven(self) -> bool:
        """Whether its members are driven along a path or along their tracks."""
        return bool(self.path or (self.recording and (self.driven or self.recording.driven)))

    @model_validator(mode="after")
    def _can_be_driven(self) -> Self:
        for index, (time, *xy) in enumerate(self.path or ()):
            before, *start = self.path[index - 1] if self.path and index else (-math.inf, *xy)
            if not (before < time and 0 <= time <= LONGEST):
                raise Fault(
                    f"each row is [t, x, y], and the times must rise from 0 to at most {LONGEST:,.0f} s",
                    "path",
                    index,
                )
            if (speed := math.dist(start, xy) / (time - before)) > FASTEST_DRIVEN:
                raise Fault(
                    f"getting here takes {speed:,.0f} m/s; the limit is {FASTEST_DRIVEN:g} m/s", "path", index
                )
        is_given = {"delay": self.delay != 0, "party_size": self.party_size > 1}
        is_given |= dict.fromkeys(self.given("target", "journey"), self.recording is not None)
        if self.is_driven and (keys := [key for key in is_given if is_given[key]]):
            raise Fault("cannot apply to bodies that are driven", keys[0])
        return self

    @model_validator(mode="after")
    def _has_a_start(self) -> Self:
        place = self.one_of(*PLACES)
        for key in self.given(*_NEEDS_ONE_OF):
            if not self.given(*_NEEDS_ONE_OF[key]):
                wanted = " or ".join(_NEEDS_ONE_OF[key])
                raise Fault(f"needs {wanted if key == 'velocity' else 'a ' + wanted}", key)
        if self.count is None and (counted := self.given("ring", "rate", "interval")):
            raise Fault("needs a count", counted[0])
        if self.given("rate", "interval"):
            self.one_of("rate", "interval")
        if place in ("region", "rooms"):
            self.one_of("count", "density", "area_per_person", *["timetable"] * (place == "region"))
        if self.is_source and self.spacing is not None:
            raise Fault("is for people who are there from the start, not for a rate or timetable", "spacing")
        if self.recording and self.party_size > 1:
            raise Fault("cannot go with a recording, in which each enters on their own", "party_size")
        if self.recording and self.recording.own_speeds and self.speed is not None:
            raise Fault("cannot go with the recording's own_speeds; give only one of them", "speed")
        return self

    @model_validator(mode="after")
    def _has_a_target_unless_static(self) -> Self:
        if not self.static:
            if not self.given("target", "journey", "recording", "path"):
                raise Fault(
                    "needs a target or a journey; for people who stand, `target: stay` or `static: true`"
                )
            if self.given("target", "journey"):
                self.one_of("target", "journey")
        elif moving := self.given(
            "journey", "rate", "interval", "timetable", "recording", "path", "velocity"
        ):
            raise Fault("static people never move, so this cannot apply to them", moving[0])
        elif str(self.target or STAY).casefold() != STAY:
            raise Fault("static people never move, so they take no target", "target")
        return self

    @model_validator(mode="after")
    def _can_be_helped(self) -> Self:
        if self.helped_by is None:
            return self
        if keys := self.given("rate", "interval", "timetable", "recording", "path", "velocity"):
            raise Fault("cannot go with `helped_by`, which is for people who wait from the start", keys[0])
        if self.party_size > 1:
            raise Fault("cannot go with `helped_by`, since each is fetched on their own", "party_size")
        if self.target is None or str(self.target).casefold() == STAY:
            raise Fault("needs a `target` to which the helpers take them", "helped_by")
        return self

    @model_validator(mode="after")
    def _has_a_sound_journey(self) -> Self:
        fewest, most = stop_counts(keyed(None, self.journey))
        if self.journey and fewest == 0:
            raise Fault(
                "leaves a share with nowhere to go; give each branch a target, or add a stage", "journey"
            )
        if self.repeat not in (None, 1) and most < 2 and isinstance(keyed(None, self.journey)[0][1], Stop):
            raise Fault("needs a journey with at least two targets to go between", "repeat")
        return self

    @model_validator(mode="after")
    def _is_within_limits(self) -> Self:
        check_limits(self)
        if isinstance(self.profile, dict):
            check_shares(list(self.profile.items()), "profile")
        if self.velocity:
            each = self.velocity if _velocity_form(self.velocity) == "each" else [self.velocity]
            if (fastest := max(math.hypot(*velocity) for velocity in each)) > LIMITS["speed"][1]:
                raise Fault(f"must be at most {LIMITS['speed'][1]:g} m/s, got {fastest:g}", "velocity")
        return self
