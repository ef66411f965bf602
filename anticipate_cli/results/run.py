"""A run or a recorded experiment in memory: what plots and analyses work on."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from shapely import Geometry

from anticipate_cli.building import Building, Line, Surface
from anticipate_cli.design import Design
from anticipate_cli.network.named_rooms import NamedRoom
from anticipate_cli.network.rooms import Network
from anticipate_cli.records import (
    DOOR_SWITCH,
    EXTREMES,
    PASSAGE,
    VISIT,
    WAYPOINT,
    Ending,
    Fields,
    Fluctuations,
    Plans,
    Totals,
)
from anticipate_cli.results.provenance import Provenance
from anticipate_cli.results.tables.terms import StoredTerm
from anticipate_cli.scene import Door, Target, Well, Zone

TRAJECTORY_ROW = np.dtype([("id", "i4"), ("frame", "i4"), ("x", "f8"), ("y", "f8")])
BUILDING_ROW = np.dtype([*TRAJECTORY_ROW.descr, ("level", "i4"), ("z", "f8")])
"""A row of a building's trajectory. `level` is an index into `Building.surfaces`, and `z` the elevation."""
AGENT_ROW = np.dtype(
    [
        ("id", "i4"),
        ("group", "i4"),
        ("radius", "f8"),
        ("v0", "f8"),
        ("t_start", "f8"),
        ("t_arrival", "f8"),
        ("t_request", "f8"),
        ("t_enter", "f8"),
        ("target", "i4"),
        ("party", "i4"),
        ("t_stuck", "f8"),
        ("t_no_route", "f8"),
        ("sealed_target", "i4"),
        ("stairs_up", "f8"),
        ("stairs_down", "f8"),
        ("T_ant", "f8"),
        ("inverse_Pe", "f8"),
        ("t_removed", "f8"),
        ("sent_to", "i4"),
        ("turned_away", "i4"),
    ]
)
STAY_ROW = np.dtype([("id", "i4"), ("level", "i4"), ("since", "f8"), ("until", "f8")])
"""Someone's time on one surface. `until` is when they are on the next, or NaN if they go onto no other."""
VERDICT_COLUMNS = ("t_stuck", "t_no_route", "sealed_target")
"""Who was stuck or had no route when the run ended; see `records.Ledger`. Files of release 0.1 lack them."""
STAIR_COLUMNS = ("stairs_up", "stairs_down")
"""Free speeds on stairs, m/s along the slope; NaN if they follow from `v0`. Those files lack them too."""
LATER_COLUMNS = (
    *VERDICT_COLUMNS,
    *STAIR_COLUMNS,
    "T_ant",
    "inverse_Pe",
    "t_removed",
    "sent_to",
    "turned_away",
)
"""All those that the file of an earlier release may lack."""


def unknown_agents(count: int) -> np.ndarray:
    """Rows of `AGENT_ROW` in which nothing is known yet: NaN in every number, and -1 in every index."""
    unknown = tuple(np.nan if AGENT_ROW[name].kind == "f" else -1 for name in AGENT_ROW.names or ())
    return np.full(count, np.array(unknown, AGENT_ROW))


def still_travel(agents: np.ndarray, by_journey: np.ndarray, targets: Sequence[Target]) -> np.ndarray:
    """Who has a place to reach, once it is counted whom a program has sent elsewhere or taken out.

    `by_journey` tells who had one by their group's journey. `targets` are those of the whole run.
    """
    is_place = np.array([*(target.shape is not None for target in targets), False, False])
    is_removed = np.isfinite(agents["t_removed"]) & np.isnan(agents["t_arrival"])
    return np.where(agents["sent_to"] == -1, by_journey, is_place[agents["sent_to"]]) & ~is_removed


class Lost(NamedTuple):
    """What a case does without, as indices into a run's doors, its building's surfaces and its targets."""

    doors: tuple[int, ...]
    surfaces: tuple[int, ...]
    targets: tuple[int, ...]


@dataclass(frozen=True, repr=False)
class Run:
    """Trajectories and what is known about them. A recording leaves the optional parts empty."""

    name: str
    trajectory: np.ndarray
    """Rows of `TRAJECTORY_ROW`, or of `BUILDING_ROW`, in frame order. Periodic positions are unwrapped."""
    fps: float
    agents: np.ndarray
    """Rows of `AGENT_ROW` by rising id. What a recording does not tell is NaN or -1."""
    floor: Geometry | None = None
    """For a building, the outline of all its surfaces together, seen from above."""
    walled: bool = True
    """False on the open plane, where the floor's outer box is no wall."""
    period_x: float = 0.0
    group_names: tuple[str, ...] = ()
    static_groups: tuple[int, ...] = ()
    targets: tuple[Target, ...] = ()
    zones: tuple[Zone, ...] = ()
    scenario: dict[str, Any] = field(default_factory=dict)
    """The resolved scenario; `scenario["model"]` holds every key of `Model`."""
    settings: dict[str, Any] = field(default_factory=dict)
    """The `--set` or sweep values that this run was given, by dotted key."""
    seed: int | None = None
    complete: bool = True
    plans: Sequence[Plans] = ()
    fields: Sequence[Fields] = ()
    fluctuations: Fluctuations | None = None
    census: np.ndarray | None = None
    """Per frame, rows with `frame` and the columns of `Census`."""
    totals: Totals | None = None
    has_verdicts: bool = False
    """Whether the `VERDICT_COLUMNS` of `agents` were stored. If not, they hold NaN and -1."""
    travellers: int | None = None
    """How many have a place to reach, whether or not they have entered. None if the file does not say."""
    path: Path | None = None
    """The result file that it was read from."""
    doors: tuple[Door, ...] = ()
    visits: np.ndarray = field(default_factory=lambda: np.zeros(0, VISIT))
    """Rows of `records.VISIT`: who queued for a server or a lift, and when."""
    door_switches: np.ndarray = field(default_factory=lambda: np.zeros(0, DOOR_SWITCH))
    """Rows of `records.DOOR_SWITCH`: when each door opened and shut."""
    building: Building | None = None
    """The levels, flights and lifts of a scenario with `levels`. None on one level."""
    group_levels: tuple[int, ...] = ()
    """In a building, the surface on which each group starts, or -1 if it fills rooms on several."""
    part_of: "PartOf | None" = None
    """For a run that `on_level` gave, what it is a part of."""
    network: Network | None = None
    """The rooms and portals of the whole floor. None if the file has none, and so no `passages` either."""
    passages: np.ndarray = field(default_factory=lambda: np.zeros(0, PASSAGE))
    """Rows of `records.PASSAGE` in order of time: every crossing of a portal, in whatever frame."""
    flight_passages: np.ndarray = field(default_factory=lambda: np.zeros(0, PASSAGE))
    """The same for the middle of each flight. `portal` is here an index into the building's flights."""
    waypoints: np.ndarray = field(default_factory=lambda: np.zeros(0, WAYPOINT))
    """Rows of `records.WAYPOINT` in order of time, and last one for each person who is present at the end.
    Files of releases 0.1 and 0.2 have none."""
    extremes: np.ndarray = field(default_factory=lambda: np.zeros(0, EXTREMES))
    """A row of `records.EXTREMES` for each surface. Files of releases 0.1 and 0.2 have none."""
    ending: Ending | None = None
    """The last step of the run, or of its last save. Files of releases 0.1 and 0.2 lack it."""
    provenance: Provenance | None = None
    """What a result was made from."""
    wells: tuple[Well, ...] = ()
    terms: tuple[StoredTerm, ...] = ()
    """The user's own terms, as they were when the run was made."""
    named_rooms: tuple[NamedRoom, ...] = ()
    """The rooms that the scenario declares."""
    design: Design | None = None
    """The design flows by which its openings and flights were capped."""

    def __repr__(self) -> str:
        return f"<Run {self.name!r}: people {len(self.agents):,}, positions {len(self.trajectory):,}>"

    @property
    def whole(self) -> "Run":
        """The run that this is one level of, or else the run itself."""
        return self.part_of.run if self.part_of else self

    @property
    def lost(self) -> Lost:
        """The doors, flights, lifts and exits that the scenario's `without` has taken away."""

        def among(things: Sequence[Door | Surface | Target]) -> tuple[int, ...]:
            return tuple(index for index, thing in enumerate(things) if thing.lost)

        return Lost(
            among(self.doors), among(self.building.surfaces if self.building else ()), among(self.targets)
        )

    @property
    def is_thinned(self) -> bool:
        """Whether `output.interval` has left out the frames of some steps."""
        dt = self.scenario.get("model", {}).get("dt")
        return dt is not None and round(1 / (self.fps * dt)) > 1

    @cached_property
    def stays(self) -> np.ndarray:
        """In a building, rows of `STAY_ROW`, person by person and in order of time."""
        points, time = self.waypoints, self.waypoints["time"]
        if not len(points):
            points, time = self.trajectory, self.trajectory["frame"] / self.fps
        order = np.argsort(points["id"], kind="stable")
        ids, level = points["id"][order], points["level"][order]
        firsts = order[(np.diff(ids, prepend=-1) != 0) | (np.diff(level, prepend=-1) != 0)]
        stays = np.zeros(len(firsts), STAY_ROW)
        stays["id"], stays["level"], stays["since"] = (
            points["id"][firsts],
            points["level"][firsts],
            time[firsts],
        )
        stays["until"] = np.where(np.diff(stays["id"], append=-1) == 0, np.roll(stays["since"], -1), np.nan)
        return stays

    @property
    def level_names(self) -> tuple[str, ...]:
        """The names that `on_level` takes: the levels, then the flights, then the lifts."""
        return tuple(surface.name for surface in self.building.surfaces) if self.building else ()

    def on_level(self, name: str) -> "Run":
        """One level, flight or lift car of a building, as a run on one level.

        Args:
            name: One of `level_names`, in any letter case.

        Returns:
            That surface's floor, targets, zones, doors and fields, and the people who were ever on it. A
            track has a gap while its person is elsewhere, and a plan stops where it leaves the surface.
            `agents` keep the times of their whole journeys, but `target` is -1 if it lies elsewhere, and
            only those who were last seen here are stuck or without a route.

        Raises:
            InputError: There is no such level. The message lists those that there are.
        """
        from anticipate_cli.results.levels import level_index, on_surface

        return on_surface(self, level_index(self, name))


@dataclass(frozen=True)
class PartOf:
    """The place of one surface in the run of a whole building."""

    run: Run = field(repr=False)
    surface: int
    name: str
    kind: str
    openings: tuple[Line, ...]
    """The stretches of its outline that are no walls: the edges of flights, and the doors of lifts."""
