"""Putting everyone who is there from the start on the floor, or saying why they do not fit."""

from collections.abc import Mapping, Sequence

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.network.standing import Standing
from anticipate_cli.scenario.checks.given_positions import NOBODY, Bodies, check_clear_of, check_given
from anticipate_cli.scenario.faults import Fault, Mark, at
from anticipate_cli.scenario.language.group import Group
from anticipate_cli.scenario.people.nudging import nudge_apart, onto_standing_room
from anticipate_cli.scenario.people.packing import Confinement, Discs, Packing
from anticipate_cli.scenario.people.starts import Start
from anticipate_cli.scene import People

_JAMMING_FRACTION = 0.82
"""The share of an area that randomly packed discs cover when they jam."""
_EASY_FRACTION = 0.65
"""A share that packing always reaches. The number that a refusal offers is based on it."""
_SMALLEST_FLOOR = 1.0
"""A floor under so many m2 was probably read in the wrong unit."""


def place_people(
    groups: Sequence[Group],
    starts: Sequence[Start],
    people: People,
    standings: Mapping[int, Standing],
    rng: np.random.Generator,
    others: Bodies = NOBODY,
) -> None:
    """Check given positions, nudge recorded ones, and draw those of people who start in a region.

    Args:
        groups: The scenario's groups. One that fills rooms is there once for each of them.
        starts: Where and when each of these starts.
        people: Everyone, with NaN for the positions still to be drawn. Changed in place.
        standings: The groups of one level, by index, each with the standing room that it finds.
        rng: The random stream for placing.
        others: Those who are on that level already, when people are added to a run.
    """
    walls, is_here = next(iter(standings.values())).walls_only, np.isin(people.group, list(standings))
    is_here &= ~people.is_driven  # they go where they are driven, whoever is there
    is_recorded = is_here & np.array([start.tracks is not None for start in starts])[people.group]
    is_static = is_here & np.array([group.static for group in groups])[people.group]
    is_given, is_late = is_here & ~np.isnan(people.position[:, 0]), people.t_request > 0
    check_given(groups, people, np.flatnonzero(is_given & ~is_recorded), walls)
    check_clear_of(others, groups, people, np.flatnonzero(is_given & ~is_recorded), walls)
    for index in np.unique(people.group[is_recorded]).tolist():
        with at("agents", index, "recording"):
            rows = people.group == index
            people.position[rows] = onto_standing_room(people.position[rows], people.radius[rows], walls)
    nudge_apart(
        people, np.flatnonzero(is_recorded & ~is_late), np.flatnonzero(is_given & ~is_recorded), walls, rng
    )
    _fill_regions(groups, starts, people, standings, rng, others)
    # Whoever appears later waits for a free spot, which one under a static person never is.
    nudge_apart(people, np.flatnonzero(is_recorded & is_late), np.flatnonzero(is_static), walls, rng)


def _fill_regions(
    groups: Sequence[Group],
    starts: Sequence[Start],
    people: People,
    standings: Mapping[int, Standing],
    rng: np.random.Generator,
    others: Bodies,
) -> None:
    is_source = np.array([group.is_source for group in groups])[people.group]
    present = np.flatnonzero(~is_source & (people.t_request == 0) & np.isin(people.group, list(standings)))
    spacing = np.array([*(group.spacing or 0.0 for group in groups), 0.0])
    member, party = (
        np.r_[own[present], np.full(len(others.ids), -1)] for own in (people.group, people.party)
    )
    position, radius = (
        np.vstack([people.position[present], others.position]),
        np.r_[people.radius[present], others.radius],
    )
    discs = Discs(position, radius, spacing[member], next(iter(standings.values())).floor)
    confinements: list[Confinement] = []
    for index, standing in standings.items():
        group, start = groups[index], starts[index]
        if start.region is None:
            continue
        rows = np.flatnonzero(member == index)
        for radius, sized in standing.size_classes(people.radius[people.group == index]):
            room = standing.within(start.region, radius)
            if room.is_empty:
                message = f"no body of group {group.name!r} fits there: it is {2 * radius:.2f} m wide"
                if standing.barriers:
                    message += ", and must be clear of doors"
                if (area := standing.floor.area.area) < _SMALLEST_FLOOR:
                    message += f". The whole floor has {area:.2g} m2: check the units, which are metres"
                raise Fault(message, "agents", index, "region")
            if not group.is_source:
                confinements.append(Confinement(rows[sized], room))
    if not confinements:
        return
    for index in np.unique([member[confined.rows[0]] for confined in confinements]).tolist():
        if _Crowding(index, member, discs, confinements).share > _JAMMING_FRACTION:
            raise _too_dense(index, groups, starts, _Crowding(index, member, discs, confinements))
    if len(stuck := Packing(discs, confinements, party, rng).pack()):
        index = int(np.bincount(member[stuck]).argmax())
        raise _too_dense(index, groups, starts, _Crowding(index, member, discs, confinements), len(stuck))
    people.position[present] = discs.position[: len(present)]


class _Crowding:
    """The area that a group's people take, with all who are confined to the same place."""

    def __init__(self, index: int, member: np.ndarray, discs: Discs, confinements: list[Confinement]) -> None:
        own = member == index
        reach = np.maximum(discs.radius, discs.spacing / 2)
        room: Geometry = next(confined.room for confined in confinements if own[confined.rows[0]])
        space = room.buffer(reach[own].mean())
        if discs.floor.periodic:
            left, _, right, _ = discs.floor.area.bounds
            space = shapely.clip_by_rect(space, left, space.bounds[1] - 1, right, space.bounds[3] + 1)
        shapely.prepare(space)
        sharing = shapely.intersects_xy(room, *discs.position.T)
        for confined in confinements:
            sharing[confined.rows] = space.covers(confined.room)
        # Others keep their spacing from these people, but only these take up all of it.
        self.others = float(np.pi * (discs.radius[sharing & ~own] ** 2).sum())
        self.each, self.count = float(np.pi * (reach[own] ** 2).mean()), int(own.sum())
        self.area = space.area
        alone = self.count == 1 and not self.others
        self.share = 0.0 if alone else (self.others + self.count * self.each) / self.area


def _too_dense(
    index: int, groups: Sequence[Group], starts: Sequence[Start], crowding: _Crowding, stuck: int = 0
) -> Fault:
    group, region = groups[index], starts[index].region
    assert region is not None
    fits = int((_EASY_FRACTION * crowding.area - crowding.others) / crowding.each)
    fits = max(min(fits, crowding.count - max(stuck // 10, 1)), 0 if crowding.others or stuck else 1)
    beside = " beside the others" if crowding.others else ""
    kind = "room" if group.rooms else "region"
    place = f"room {starts[index].room!r}" if starts[index].room else "its region"
    return Fault(
        f"{crowding.count:,} people of group {group.name!r} ({crowding.count / region.area:.3g} per m2) "
        f"do not fit into {place} of {region.area:,.4g} m2{beside}. "
        f"About {fits:,} would fit ({fits / region.area:.2g} per m2). "
        f"Enlarge the {kind}, or lower the number or the {'spacing' if group.spacing else 'radius'}.",
        *("agents", index, group.one_of("count", "density", "area_per_person")),
        marks=[Mark(region, "too small for its people")],
    )
