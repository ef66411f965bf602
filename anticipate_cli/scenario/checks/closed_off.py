"""Leaving out the parts of a group's region from which there is no route."""

from collections.abc import Callable

import shapely
from shapely import Geometry

from anticipate_cli.network.areas import polygons_of
from anticipate_cli.network.crossings import StandingRoom
from anticipate_cli.network.reach import Reach, Walker
from anticipate_cli.scenario.checks.start_rooms import StartRooms
from anticipate_cli.scenario.faults import Mark, Note, at, coordinates, counted
from anticipate_cli.scenario.geometry.shapes import read_shapes
from anticipate_cli.scenario.language import places
from anticipate_cli.scenario.language.group import Group
from anticipate_cli.scenario.language.scenario import Scenario
from anticipate_cli.scenario.people.stages import (
    OTHER_EXIT,
    look_up,
    options_of,
    shared_target,
    stages_of,
    stops_in,
)
from anticipate_cli.scene import Target

RouteTest = Callable[[StandingRoom, Walker], bool]
"""Whether someone has a route from a room."""

_MOST_NAMED = 3
"""A note gives the places of so many areas, the largest first."""


def without_closed_off(where: StartRooms, group: Group, scenario: Scenario) -> tuple[Geometry, list[Note]]:
    """Take the rooms without a route out of a region.

    Nothing is taken out if no room has a route, nor if most of the region is closed only to the larger
    bodies, or to those who take no stairs. Those are faults of the plan, which the check of routes refuses.

    Args:
        where: The members, and the part of the group's region that lies on the floor.
        group: The group.
        scenario: Its scenario, for the targets.

    Returns:
        What is left of the region, which is the region itself if nothing is taken out, and a note on what
        gets nobody. Pockets are named in the note but left in the region: `Standing.within` skips them.
    """
    region, standing, has_route = where.region, where.standing, None
    assert region is not None
    left_out: list[Geometry] = []
    for size, (walker, _) in enumerate(where.walkers):
        radius, shapes = walker.radius, standing.rooms(walker.radius)
        rooms, pockets = standing.rooms_and_pockets(region, radius)
        if standing.walls_only is not standing:  # those between walls alone have been noted already
            pockets = pockets[shapely.dwithin(standing.static_bodies, shapes[pockets], 1.01 * radius)]
        closed = []
        if len(rooms) > 1:
            has_route = has_route or _route_test(group, scenario, where.reach)
            closed = [shapes[room] for room in rooms.tolist() if not has_route((where.level, room), walker)]
        rest = polygons_of(region.difference(_floor_of(closed, radius))) if closed else region
        if len(closed) == len(rooms) or (size > 0 and rest.area < region.area / 2):
            break
        left_out += [region.intersection(_floor_of([room], radius)) for room in (*closed, *shapes[pockets])]
        region = rest
    return region, [_note(group, left_out, where)] if left_out else []


def _floor_of(rooms: list[Geometry], radius: float) -> Geometry:
    """The floor that bodies cover while their centres are in these rooms, with square corners."""
    return shapely.union_all(shapely.buffer(rooms, radius + 1e-4, join_style="mitre", mitre_limit=1.5))


def _route_test(group: Group, scenario: Scenario, reach: Reach) -> RouteTest:
    stages = []
    for key, stop in stops_in(stages_of(group, scenario)):
        tests = []
        with at(*key):
            options = [one for one in options_of(stop.target, scenario) if one[2] != OTHER_EXIT]
        for index, option, _ in options:
            with at(*key, *index):
                tests.append(_option_test(*look_up(option, group, scenario), scenario, reach))
        stages.append(tests)
    return lambda room, walker: all(any(test(room, walker) for test in tests) for tests in stages)


def _option_test(name: str, written: places.Target, scenario: Scenario, reach: Reach) -> RouteTest:
    with at("level"):
        level = scenario.level_number(written.level)
    if written.each_in is not None:
        with at("each_in"):
            area = read_shapes(written.each_in, scenario.folder)
        return lambda start, walker: any(
            room[0] == level and reach.shape(room, walker.radius).intersection(area).area > 0
            for room in reach.ways(start, walker)
        )
    if written.each is not None:
        target = Target(name, shapely.MultiPoint(written.each), level=level)
    else:
        target = shared_target(name, written, scenario)
    return lambda start, walker: reach.reaches(start, walker, target)


def _note(group: Group, left_out: list[Geometry], where: StartRooms) -> Note:
    whole = polygons_of(shapely.union_all(left_out))
    parts = sorted(shapely.get_parts(whole), key=lambda part: -part.area)
    spots = ", ".join(coordinates(part.representative_point().coords[0]) for part in parts[:_MOST_NAMED])
    by = "" if where.standing.walls_only is where.standing else " behind static people"
    by += where.reach.layout.where(where.level)
    subject = "A room" if group.rooms else "The region"
    text = (
        f"{subject} of group {group.name!r} covers {counted(len(parts), 'closed-off area')}{by} "
        f"({whole.area:,.1f} m2), at {spots}{' and elsewhere' if parts[_MOST_NAMED:] else ''}. "
        "Nobody starts there."
    )
    return Note(text, [Mark(whole, "closed off, left out", where.level)])
