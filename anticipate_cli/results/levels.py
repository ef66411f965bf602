"""Cutting one surface out of the run of a building."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

import numpy as np

from anticipate_cli.building import Building, Line
from anticipate_cli.errors import InputError
from anticipate_cli.network.named_rooms import NamedRoom
from anticipate_cli.records import Fields, Plans
from anticipate_cli.results.run import TRAJECTORY_ROW, PartOf, Run
from anticipate_cli.results.snapshots import StoredFields
from anticipate_cli.scene import Door, Target, Well, Zone

Item = TypeVar("Item")
Placed = TypeVar("Placed", Target, Zone, Door, Well, NamedRoom)
MOST_NAMES = 60
EDGE_SLACK = 1e-3
"""Metres by which rounding may put a position beyond the edge of its surface."""


def level_index(run: Run, name: str) -> int:
    """The surface of this name. Raises InputError, with the names that there are."""
    if run.building is None:
        raise InputError(f"there is no level {name!r}: {run.name} has no levels")
    return index_of("level", name, run.level_names)


def index_of(kind: str, name: str, names: Sequence[str]) -> int:
    """As in a scenario, a name may be in any letter case."""
    if name in names:
        return names.index(name)
    matches = [index for index, known in enumerate(names) if known.casefold() == str(name).casefold()]
    if len(matches) != 1:
        hint = f"choose from {listed(names)}" if names else "it has none"
        raise InputError(f"there is no {kind} {name!r}; {hint}")
    return matches[0]


def listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - MOST_NAMES} more" if len(names) > MOST_NAMES else ""
    return ", ".join(map(repr, names[:MOST_NAMES])) + more


def openings(building: Building, surface: int) -> tuple[Line, ...]:
    """The stretches of a surface's outline across which people step on and off it."""
    edges = [
        edge
        for flight in building.flights
        for edge, level in zip(flight.edges, flight.levels, strict=True)
        if surface in (flight.surface, level)
    ]
    return (*edges, *(lift.door for lift in building.lifts if surface in (lift.surface, *lift.levels)))


def last_rows(run: Run) -> np.ndarray:
    """For each of `run.agents`, their last row of the trajectory; -1 if there is none."""
    ids, owners = run.agents["id"], run.trajectory["id"]
    known, last = np.flatnonzero(np.isin(owners, ids)), np.full(len(ids), -1)
    np.maximum.at(last, np.searchsorted(ids, owners[known]), known)
    return last


def on_surface(run: Run, surface: int) -> Run:
    """`Run.on_level`, by index."""
    assert run.building is not None
    own = run.building.surfaces[surface]
    rows = run.trajectory[run.trajectory["level"] == surface][list(TRAJECTORY_ROW.names or ())]
    targets, target_index = _placed_on(run.targets, surface)
    doors, door_index = _placed_on(run.doors, surface)
    visits, switches = run.visits.copy(), run.door_switches.copy()
    visits["target"], switches["door"] = target_index[visits["target"]], door_index[switches["door"]]
    return replace(
        run,
        trajectory=rows.astype(TRAJECTORY_ROW),
        agents=_agents_on(run, surface, target_index),
        floor=own.area,
        targets=targets,
        zones=_placed_on(run.zones, surface)[0],
        wells=_placed_on(run.wells, surface)[0],
        named_rooms=_placed_on(run.named_rooms, surface)[0],
        doors=doors,
        visits=visits[visits["target"] >= 0],
        door_switches=switches[switches["door"] >= 0],
        plans=_Lazy(range(len(run.plans)), lambda index: _plans_on(run.plans[index], surface)),
        fields=_fields_on(run.fields, surface),
        fluctuations=None,
        census=None,
        travellers=None,
        building=None,
        group_levels=(),
        part_of=PartOf(run, surface, own.name, own.kind, openings(run.building, surface)),
    )


def _placed_on(things: Sequence[Placed], surface: int) -> tuple[tuple[Placed, ...], np.ndarray]:
    """Those on the surface, and the new index of each old one. It is -1 for the others, and for -1."""
    everywhere = [getattr(thing, "direction", None) is not None for thing in things]
    kept = np.flatnonzero(np.equal([thing.level for thing in things], surface) | np.array(everywhere, bool))
    index = np.full(len(things) + 1, -1)
    index[kept] = np.arange(len(kept))
    return tuple(replace(things[old], level=0) for old in kept.tolist()), index


def stay_on(run: Run, *, last: bool) -> np.ndarray:
    """For each of the agents of one surface of a building, their first or their last stay there."""
    assert run.part_of is not None
    stays = run.whole.stays[run.whole.stays["level"] == run.part_of.surface]
    return stays[np.searchsorted(stays["id"], run.agents["id"], "right" if last else "left") - last]


def _agents_on(run: Run, surface: int, target_index: np.ndarray) -> np.ndarray:
    stays = run.stays[run.stays["level"] == surface]
    agents = run.agents[np.isin(run.agents["id"], stays["id"])]
    for column in ("target", "sealed_target", "turned_away"):
        agents[column] = target_index[agents[column]]
    moved_on = ~np.isin(agents["id"], stays["id"][np.isnan(stays["until"])])
    agents["t_stuck"][moved_on] = agents["t_no_route"][moved_on] = np.nan
    return agents


def _plans_on(plans: Plans, surface: int) -> Plans:
    """The plans that start on the surface. Atoms beyond it are put on the last one that is on it."""
    assert plans.level is not None
    here = plans.level[:, 0] == surface
    on_it = np.logical_and.accumulate(plans.level[here] == surface, axis=1)
    atoms = np.cumsum(on_it, axis=1) - 1
    return Plans(plans.time, plans.ids[here], np.take_along_axis(plans.xy[here], atoms[..., None], axis=1))


def _fields_on(fields: Sequence[Fields], surface: int) -> Sequence[Fields]:
    levels = fields.levels if isinstance(fields, StoredFields) else [one.level for one in fields]
    indices = [index for index, level in enumerate(levels) if level == surface]
    return _Lazy(indices, lambda index: replace(fields[index], level=0))


@dataclass(frozen=True, repr=False)
class _Lazy(Sequence[Item], Generic[Item]):
    """Items that are made when they are asked for, because their sources stay on disk until then."""

    indices: Sequence[int]
    make: Callable[[int], Item]

    def __len__(self) -> int:
        return len(self.indices)

    def __getitem__(self, which: Any) -> Any:
        chosen = self.indices[which]
        return replace(self, indices=chosen) if isinstance(which, slice) else self.make(chosen)
