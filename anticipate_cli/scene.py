"""A scenario made concrete: shapes read, people drawn and placed. This is all that the engine sees."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, TypeAlias

import numpy as np
from shapely import Geometry

from anticipate_cli.building import Building
from anticipate_cli.design import Design
from anticipate_cli.model import Model
from anticipate_cli.network.named_rooms import NamedRoom
from anticipate_cli.network.rooms import Network
from anticipate_cli.user_terms.formula import Formula

TRAITS = np.dtype(
    [
        ("inverse_Pe", "f8"),
        ("horizon", "i4"),  # T_ant, in links
        ("room", "f4"),  # multiplies the gap at which they stop and their social term; 1 is normal
        ("view_cos", "f4"),  # they heed those whose angle from their heading has at least this cosine
        ("straight", "?"),  # they expect others to keep their velocity, and do not know their plans
    ],
    align=True,
)
"""The values in which people may differ, beside their size and their speed."""

GroupNames: TypeAlias = frozenset[str]
"""Some groups, by their names in folded case. Groups may share a name, and more may be added to a run."""
SEVERAL_LEVELS = -1


def traits_of(model: Model) -> np.ndarray:
    """One value of TRAITS, for someone who is as the model has it."""
    return np.array((model.inverse_Pe, model.links, 1, -1, False), TRAITS)


@dataclass(frozen=True)
class Floor:
    """Where people can stand."""

    area: Geometry
    """A valid Polygon or MultiPolygon, obstacles removed. On the open plane, a box with room to spare."""
    walled: bool = True
    """False on the open plane, where the outer box is no wall. Holes in it are still obstacles."""
    periodic: bool = False
    """Whether x wraps around, over the width of `area`."""

    @property
    def period(self) -> float:
        """The length of a lap, or 0."""
        left, _, right, _ = self.area.bounds
        return right - left if self.periodic else 0.0


@dataclass(frozen=True)
class Target:
    """A place to go, or a direction to keep."""

    name: str
    shape: Geometry | None = None
    """A Point, Polygon or MultiPolygon; None for a direction."""
    direction: tuple[float, float] | None = None
    """A unit vector."""
    exit: bool = False
    opens: float = 0.0
    closes: float = math.inf
    servers: int = 0
    """So many people are served at a time, and the rest queue. 0 is no limit."""
    queue: Geometry | None = None
    """A LineString along which they queue, from its head. Without one, the queue finds its own place."""
    level: int = 0
    refuge: int = 0
    """For a refuge, the number of people that it holds. Otherwise 0."""
    places: tuple[tuple[float, float], ...] = field(default=(), compare=False)
    """Where each of them stands."""
    lost: bool = field(default=False, compare=False)
    """Whether the case does without this exit."""


@dataclass(frozen=True)
class Door:
    """A line across an opening, which may limit who passes and when."""

    name: str
    line: tuple[tuple[float, float], tuple[float, float]]
    """Its ends, which lie on or in walls."""
    flow: float = math.inf
    """At most so many people per second pass, both ways together."""
    one_way: tuple[float, float] | None = None
    """The unit normal of the line along which it may be passed; None for both ways."""
    open: tuple[tuple[float, float], ...] | None = None
    """Rising, separate spans of time in which it is open; None for always."""
    every: float = 0.0
    """The spans repeat with this period, within which they lie. 0 is never."""
    level: int = 0
    first: tuple[float, float] | None = None
    """The unit normal of the line along which people pass first; None if neither way has precedence."""
    lost: bool = False
    """Whether the case does without this door. It is then never open, and no route leads through it."""

    @property
    def holds_back(self) -> bool:
        """Whether people may have to wait at it."""
        return self.flow < math.inf or self.open is not None or self.first is not None

    @property
    def is_barrier(self) -> bool:
        """Whether it may be closed to someone: it holds people back, or leads only one way."""
        return self.holds_back or self.one_way is not None

    def _phase(self, time: float) -> float:
        """A time, counted from the start of the period in which its spans lie."""
        return (time + 1e-9) % self.every if self.every else time + 1e-9

    def wait_at(self, time: float) -> float:
        """Seconds until it is open: 0 if it is, and infinite if it stays shut."""
        if self.open is None:
            return 0.0
        now = self._phase(time)
        waits = [max(start - now, 0.0) for start, end in self.open if now < end]
        if waits:
            return waits[0]
        return self.open[0][0] + self.every - now if self.every and self.open else math.inf

    def open_for(self, time: float) -> float:
        """Seconds until it shuts, from a time at which it is open."""
        now = self._phase(time)
        return next((end - now for _, end in self.open or () if now < end), math.inf)


@dataclass(frozen=True)
class Leg:
    """One stage of a journey."""

    targets: tuple[int, ...]
    """Indices into `Scene.targets`; the cheapest wins. Empty: stay where you are."""
    wait: float = 0.0
    """Seconds spent there before the next leg."""


@dataclass(frozen=True)
class Zone:
    """A part of the floor that slows people, or that they would rather not cross."""

    name: str
    shape: Geometry
    speed_factor: float = 1.0
    avoid: float = 0.0
    """A metre inside counts as 1 + avoid metres."""
    level: int = 0


@dataclass(frozen=True)
class Well:
    """A place that draws people in as they pass, or with a negative depth keeps them off."""

    name: str
    point: tuple[float, float]
    depth: float
    width: float
    level: int = 0


@dataclass(frozen=True)
class Term:
    """A cost per second along people's plans, beside those that are built in."""

    name: str
    formula: Formula
    reach: float = 0.0
    """For a pair term, the distance between centres up to which it counts, m. Otherwise 0."""
    payers: GroupNames = frozenset()
    """The groups who bear the cost. Empty stands for all."""
    partners: GroupNames = frozenset()
    """The groups with whom a pair term counts. Empty stands for all."""
    level: int | None = None
    """The only surface on which it counts."""
    parameters: tuple[tuple[str, Any], ...] = ()
    source: str = ""
    is_well: bool = False

    @property
    def title(self) -> str:
        """How messages name it."""
        return f"{'well' if self.is_well else 'term'} {self.name!r}"


@dataclass(frozen=True)
class Help:
    """What someone needs who cannot leave alone."""

    helpers: GroupNames
    count: int
    preparation: float
    """Seconds from when all the helpers have come until the party sets off."""
    pickup: int
    """The index of the target to which the helpers come."""


@dataclass(frozen=True)
class Group:
    """One item of the scenario's `agents` list."""

    name: str
    static: bool = False
    T_close: float = math.inf
    """Impatience: urgency triples by this time."""
    source: Geometry | None = None
    """Where its people appear, for a group that enters over time."""
    level: int = 0
    """Where its people start; SEVERAL_LEVELS if they fill rooms on more than one."""
    after_path: Literal["stand", "walk", "leave"] = "stand"
    """What its driven members do where their paths end."""


@dataclass(frozen=True)
class People:
    """Everyone who is ever requested, one row each. The row is the id."""

    group: np.ndarray
    """Index into `Scene.groups`."""
    journey: np.ndarray
    """Index into `Scene.journeys`."""
    position: np.ndarray
    """(n, 2). NaN for those from a source: the engine finds them a free spot. Someone with a position and
    a `t_request` above 0 appears there at that time, or as soon as the spot is free."""
    radius: np.ndarray
    v0: np.ndarray
    t_request: np.ndarray
    """When a source asks for this person; 0 for those who are there from the start."""
    delay: np.ndarray
    """Seconds that they stand still after they appear."""
    party: np.ndarray
    """Shared by those who keep together; -1 for people on their own."""
    velocity: np.ndarray = field(default_factory=lambda: np.zeros((0, 2)))
    """(n, 2) in m/s, with which each appears. If it is left out, all start at rest."""
    stair_speeds: np.ndarray = field(default_factory=lambda: np.zeros((0, 2)))
    """(n, 2): free speeds up and down stairs, along the slope. NaN, or left out, follows from `v0` and the
    slope."""
    takes_stairs: np.ndarray = field(default_factory=lambda: np.zeros(0, bool))
    """False for those who take neither stairs nor escalators. If it is left out, all do."""
    traits: np.ndarray = field(default_factory=lambda: np.zeros(0, TRAITS))
    """Rows of `TRAITS`. If it is left out, a scene takes them from its model."""
    takes_lifts: np.ndarray = field(default_factory=lambda: np.zeros(0, bool))
    """False for those who never take a lift. If it is left out, all may."""
    ignores: np.ndarray = field(default_factory=lambda: np.zeros(0, object))
    """For each, the `GroupNames` of the groups that they do not heed, or None."""
    follows: np.ndarray = field(default_factory=lambda: np.zeros(0, object))
    """For each, the `GroupNames` of the groups whose nearest member they head for, or None."""
    path: np.ndarray = field(default_factory=lambda: np.zeros(0, object))
    """For each, None, or (n, 3) rows of time, x and y along which they are driven."""
    level: np.ndarray = field(default_factory=lambda: np.zeros(0, int))
    """Where each starts. If it is left out, a scene takes that of their group."""
    needs: np.ndarray = field(default_factory=lambda: np.zeros(0, object))
    """For each, the `Help` that they wait for, or None."""
    is_trapped: np.ndarray = field(default_factory=lambda: np.zeros(0, bool))
    """True for those who are known to have no way out. A run does not wait for them."""

    def __post_init__(self) -> None:
        if len(self.velocity) == 0:
            object.__setattr__(self, "velocity", np.zeros((len(self.group), 2)))
        if len(self.stair_speeds) == 0:
            object.__setattr__(self, "stair_speeds", np.full((len(self.group), 2), np.nan))
        for name in ("takes_stairs", "takes_lifts"):
            if len(getattr(self, name)) == 0:
                object.__setattr__(self, name, np.ones(len(self.group), bool))
        for name in ("ignores", "follows", "path", "needs"):
            if len(getattr(self, name)) == 0:
                object.__setattr__(self, name, np.full(len(self.group), None))
        if len(self.is_trapped) == 0:
            object.__setattr__(self, "is_trapped", np.zeros(len(self.group), bool))

    @classmethod
    def joined(cls, parts: Sequence["People"]) -> "People":
        """The rows of several, one after another."""
        return cls(**{name: np.concatenate([vars(part)[name] for part in parts]) for name in vars(parts[0])})

    def __len__(self) -> int:
        return len(self.group)

    @property
    def is_driven(self) -> np.ndarray:
        return np.array([path is not None for path in self.path], bool)

    @property
    def means(self) -> np.ndarray:
        """(n, 2): whether each takes stairs, and lifts. A party takes only what all its members take."""
        own = np.column_stack([self.takes_stairs, self.takes_lifts])
        barred = [np.isin(self.party, self.party[~takes & (self.party >= 0)]) for takes in own.T]
        return own & ~np.column_stack(barred)


@dataclass(frozen=True)
class Scene:
    """Everything that determines a run."""

    model: Model
    """Its `T_ant` and `inverse_Pe` are the largest that anyone has."""
    floor: Floor
    targets: tuple[Target, ...]
    journeys: tuple[tuple[Leg, ...], ...]
    groups: tuple[Group, ...]
    people: People
    zones: tuple[Zone, ...] = ()
    seed: int = 0
    duration: float = 60.0
    stop_on_arrival: bool = True
    """Whether the run ends once everyone with somewhere to go has arrived."""
    doors: tuple[Door, ...] = ()
    building: Building | None = None
    """For a scenario with `levels`. `floor` is then the outline of all its surfaces together, seen from
    above."""
    wells: tuple[Well, ...] = ()
    terms: tuple[Term, ...] = ()
    """The user's own, and one for each well."""
    named_rooms: tuple[NamedRoom, ...] = ()
    design: Design | None = None
    """The `flow` of each door and flight keeps to it already. The engine applies it to necks and exits."""

    def __post_init__(self) -> None:
        if len(self.people.traits) < len(self.people):
            traits = np.full(len(self.people), traits_of(self.model))
            object.__setattr__(self, "people", replace(self.people, traits=traits))
        if len(self.people.level) < len(self.people):
            level = np.array([group.level for group in self.groups], int)[self.people.group]
            object.__setattr__(self, "people", replace(self.people, level=level))

    @property
    def is_static(self) -> np.ndarray:
        """By id, who never moves."""
        return np.array([group.static for group in self.groups], bool)[self.people.group]

    def members_of(self, names: GroupNames) -> np.ndarray:
        """By id, who is in one of these groups. Everyone is, if none is named."""
        is_named = [not names or group.name.casefold() in names for group in self.groups]
        return np.array(is_named, bool)[self.people.group]

    @cached_property
    def network(self) -> Network:
        """The rooms of the floor, and the portals between them."""
        return Network.of(self.floor, self.building, self.doors, self.targets)
