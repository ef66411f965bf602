"""The top level of a scenario file."""

import math
import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from types import MappingProxyType
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, PrivateAttr, TypeAdapter, field_validator, model_validator

from anticipate_cli import scene
from anticipate_cli.design import Design as Flows
from anticipate_cli.model import Model, Motivation
from anticipate_cli.scenario.faults import Fault, Key, Origin, at
from anticipate_cli.scenario.language.building import (
    Escalator,
    Flight,
    Level,
    Lift,
    Stairwell,
    check_sections,
    level_among,
)
from anticipate_cli.scenario.language.design import Design
from anticipate_cli.scenario.language.distribution import LIMITS, SPEEDS, Distribution, stated_values
from anticipate_cli.scenario.language.doors import Door
from anticipate_cli.scenario.language.group import ANTIPODE, STAY, Group
from anticipate_cli.scenario.language.places import AnyNames, Geometry, Room, Target, Zone
from anticipate_cli.scenario.language.profiles import Part, Profile, parts_of
from anticipate_cli.scenario.language.section import LONGEST, Name, Seconds, Section, tidy
from anticipate_cli.scenario.language.terms import MOST_TERMS, Term, Well
from anticipate_cli.scenario.reading.text_file import find_file
from anticipate_cli.scenario.reading.yaml_text import yaml_text

MOST_LINKS = 2000


def _tidy_model(given: Any) -> Any:
    given = tidy(Model, given, extra_keys=("Pe",))
    if not isinstance(given, dict) or "Pe" not in given:
        return given
    if "inverse_Pe" in given:
        raise Fault("cannot go with inverse_Pe; give only one of them", "Pe")
    written = given.pop("Pe")
    try:
        Pe = TypeAdapter(float).validate_python(written)
    except ValueError:
        Pe = math.nan
    if not Pe >= 1:
        comma = "; write a decimal point, not a comma" if "," in str(written) else ""
        raise Fault(f"must be a number of at least 1{comma}. For no noise, give inverse_Pe: 0", "Pe")
    return given | {"inverse_Pe": 1 / Pe}


class Output(Section):
    interval: float | None = Field(None, gt=0, le=LONGEST, description="Seconds between frames. Default: dt.")
    plans: Seconds | None = Field(None, description="Seconds between saved plans; 0 saves none.")
    fields: Seconds | None = Field(None, description="Seconds between saved fields; 0 saves none.")
    probe: float | None = Field(None, ge=0, le=1e5, description="Relaxation times to watch the first plans.")


class Scenario(Section):
    """A scenario for the crowd simulator `anticipate`. Units are metres and seconds."""

    name: Name = Field("scenario", description="Names the result. Default: the file's stem.")
    seed: int = Field(0, ge=0, lt=2**63, description="Decides everything that is random.")
    duration: float = Field(60.0, gt=0, le=LONGEST, description="The longest that the run lasts, s.")
    stop_on_arrival: bool = Field(True, description="End once everyone with somewhere to go has arrived.")
    model: Annotated[Model, BeforeValidator(_tidy_model)] = Field(
        default_factory=lambda: Model.model_validate({}), description="A preset, and keys that override it."
    )
    geometry: Geometry | None = Field(None, description="The floor. Default: an open plane.")
    levels: dict[Name, Level] | None = Field(
        None, min_length=1, description="Floors by name, in place of geometry."
    )
    stairs: dict[Name, Flight] | None = Field(None, description="Straight flights between levels, by name.")
    stairwells: dict[Name, Stairwell] | None = Field(
        None, description="U stairs through several levels, by name."
    )
    ramps: dict[Name, Flight] | None = Field(None, description="Flights without steps, by name.")
    escalators: dict[Name, Escalator] | None = Field(None, description="Flights that move, by name.")
    lifts: dict[Name, Lift] | None = Field(None, description="Lifts, by name.")
    doors: dict[Name, Door] | None = Field(None, description="Lines across openings, by name.")
    rooms: dict[Name, Room] | None = Field(None, description="Parts of the floor, by name.")
    design: Design | None = Field(None, description="sfpe, or flows that cap every opening and flight.")
    without: AnyNames | None = Field(None, description="Exits, doors, stairs or lifts that are lost.")
    zones: dict[Name, Zone] = Field({}, description="Areas that slow people, or that they avoid.")
    targets: dict[Name, Target] = Field({}, description="Places to go, by name.")
    wells: dict[Name, Well] | None = Field(None, description="Places that draw in those who pass, by name.")
    terms: tuple[Term, ...] | None = Field(None, description="Costs that the user has written in Python.")
    profiles: dict[Name, Profile] | None = Field(None, description="Kinds of people, by name.")
    agents: tuple[Group, ...] = Field(min_length=1, description="Groups of people.")
    output: Output = Field(default_factory=lambda: Output.model_validate({}), description="What is saved.")

    _folder: Path = PrivateAttr(Path())
    _origin: Origin = PrivateAttr(Origin())
    _settings: dict[str, Any] = PrivateAttr(default_factory=dict)
    _bound_terms: tuple[scene.Term, ...] | None = PrivateAttr(None)

    @property
    def folder(self) -> Path:
        """What the scenario's paths are relative to."""
        return self._folder

    @property
    def origin(self) -> Origin:
        """The file and the lines that it was read from, for error messages."""
        return self._origin

    @property
    def settings(self) -> Mapping[str, Any]:
        """The values that it was loaded with in place of the file's, by dotted key, without the seed."""
        return MappingProxyType(self._settings)

    def __eq__(self, other: object) -> bool:
        """Scenarios with the same values are equal, whichever files they came from."""
        return isinstance(other, Scenario) and self.model_dump() == other.model_dump()

    def resolved_yaml(self) -> str:
        """The scenario as YAML, with every default filled in. Paths stay as written."""
        return yaml_text(self.model_dump(mode="json", exclude_none=True, by_alias=True))

    def input_files(self) -> list[Path]:
        """The floor plans, sections, position files and recordings that it names, each once."""
        sections = (Path(origin.file) for origin in self._origin.included.values())
        return list(dict.fromkeys([*self.named_files().values(), *sections]))

    def named_files(self) -> dict[str, Path]:
        """Each file that it names, by the path as it is written."""
        keys = {name: key for key, name in _file_names(self, ())}
        paths = {name: find_file(self._folder, name) for name in keys}
        for name, path in paths.items():
            if not os.path.isfile(path):
                raise self._origin.error(keys[name], f"there is no file {path}")
        return paths

    @property
    def design_flows(self) -> Flows | None:
        """The values of `design`."""
        return self.design and Flows(**dict(self.design))

    def level_number(self, name: str | None) -> int:
        """The place in `levels` of the level that something names. With only one, it need not name any."""
        return level_among(list(self.levels or ()), name)

    def parts(self, group: Group) -> list[Part]:
        """The kinds of people in a group, with the radius and the speed that apply to each.

        The group's own values come first, then its profile's, then the model's. The speed is None where it
        comes from a recording.
        """
        unnamed = [Part("", 1.0, Profile.model_construct())]
        mix = parts_of(group.profile, self.profiles or {}) if group.profile else unnamed
        parts = []
        for part in mix:
            given = _traits(part.profile) | _traits(group)
            defaults = _default_traits(group, self.model, given.get("motivation"))
            recorded = {"speed": None} if defaults["speed"] is None else {}
            parts.append(part._replace(profile=Profile.model_construct(**defaults | given | recorded)))
        return parts

    @field_validator("agents")
    @classmethod
    def _fill_groups(cls, groups: tuple[Group, ...], info: Any) -> tuple[Group, ...]:
        if (model := info.data.get("model")) is None:
            return groups
        filled = []
        for index, group in enumerate(groups):
            # Filled in, the model's values would be read back as the group's own and override its profile.
            traits = {} if group.profile else _default_traits(group, model, group.motivation)
            defaults = {"name": f"group-{index}"} | traits
            missing = {key: value for key, value in defaults.items() if getattr(group, key) is None}
            filled.append(group.model_copy(update=missing))
        return tuple(filled)

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        with at("model"):
            self._check_horizon(self.model.T_ant)
        for section, holders in (("agents", dict(enumerate(self.agents))), ("profiles", self.profiles or {})):
            for key, holder in holders.items():
                with at(section, key):
                    self._check_horizon(holder.T_ant or self.model.T_ant)
        for section in self.given("wells", "terms"):
            if (count := len(getattr(self, section))) > MOST_TERMS:
                raise Fault(f"there are {count:,}; the limit is {MOST_TERMS}", section)
        for name in self.targets:
            if name.casefold() in (STAY, ANTIPODE):
                raise Fault("this word has a meaning of its own; choose another name", "targets", name)
        seen = set()
        for name in self.profiles or ():
            if name.casefold() in seen:
                raise Fault("duplicate name, in another letter case", "profiles", name)
            seen.add(name.casefold())
        for index, group in enumerate(self.agents):
            with at("agents", index):
                self._check_speeds(group)
        return self

    @model_validator(mode="after")
    def _has_a_sound_building(self) -> Self:
        check_sections(dict(self))
        return self

    def _check_horizon(self, T_ant: float) -> None:
        if not 2 - 1e-9 <= T_ant / self.model.dt <= MOST_LINKS:
            message = f"a plan has T_ant / dt links, and needs from 2 to {MOST_LINKS}"
            raise Fault(f"{message}; here {T_ant:g} / {self.model.dt:g}", "T_ant")

    def _check_speeds(self, group: Group) -> None:
        v_halt = self.model.v_halt
        with at("profile"):
            parts = self.parts(group)
        for name, _, profile in parts:
            for key in () if group.static else profile.given(*SPEEDS if self.stairs else ["speed"]):
                if (slowest := min(stated_values(getattr(profile, key)))) <= v_halt:
                    whose = f" of {name!r}" if name and not group.given(key) else ""
                    message = f"{slowest:g} m/s{whose} must be above model.v_halt, which is {v_halt:g} m/s"
                    raise Fault(message, "profile" if whose else key)


def _traits(holder: Group | Profile) -> dict[str, Any]:
    return {key: getattr(holder, key) for key in holder.given(*Profile.model_fields)}


def _default_traits(group: Group, model: Model, motivation: Motivation | None) -> dict[str, Any]:
    return {"radius": model.radius, "speed": _default_speed(group, model, motivation)}


def _default_speed(group: Group, model: Model, motivation: Motivation | None) -> float | Distribution | None:
    """The free speed of people who are given none. None if it comes from their group's recording."""
    if group.recording and group.recording.own_speeds:
        return None
    speed = model.speed_for(motivation or "normal")
    if group.path and not group.given("target", "journey"):
        rows = zip(group.path, group.path[1:], strict=False)
        fastest = max((math.dist(a[1:], b[1:]) / (b[0] - a[0]) for a, b in rows), default=0.0)
        return min(max(fastest, speed), LIMITS["speed"][1])
    if group.static or model.speed_spread == 0:
        return speed
    return Distribution.model_validate({"mean": speed, "sd": model.speed_spread * speed})


def _file_names(value: Any, key: Key) -> Iterator[tuple[Key, str]]:
    if isinstance(value, str) and key[-1] == "file":
        yield key, value
    elif isinstance(value, Section | dict | tuple) and not isinstance(value, Term):
        for part, inner in enumerate(value) if isinstance(value, tuple) else dict(value).items():
            yield from _file_names(inner, (*key, part))
