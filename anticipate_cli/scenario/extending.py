"""A scene with more people or targets, for a program that adds them to a running simulation."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from anticipate_cli.network.reach import Reach
from anticipate_cli.scenario.build import SceneBuilder
from anticipate_cli.scenario.checks.given_positions import Bodies
from anticipate_cli.scenario.checks.memory import check_memory
from anticipate_cli.scenario.checks.start_rooms import StartRooms
from anticipate_cli.scenario.faults import Fault, Origin, at
from anticipate_cli.scenario.geometry.extent import visited
from anticipate_cli.scenario.geometry.floor import widen_plane
from anticipate_cli.scenario.language import places
from anticipate_cli.scenario.language.group import MOST_PEOPLE, PLACES, Group
from anticipate_cli.scenario.language.group_names import MOST_IGNORED, TOO_MANY_IGNORED, check_group_names
from anticipate_cli.scenario.language.scenario import Scenario
from anticipate_cli.scenario.people.journeys import Journeys
from anticipate_cli.scenario.people.traits import model_covering
from anticipate_cli.scenario.reading.settings import plain_copy
from anticipate_cli.scenario.reading.validation import validate
from anticipate_cli.scene import Leg, People, Scene, Target

_STARTS = {*PLACES, "count", "density", "area_per_person", "spacing", "velocity"}
"""Two groups that differ only in these keys are one, if both are placed at once."""


def with_group(
    scenario: Scenario, scene: Scene, written: Mapping[str, Any], present: Bodies, time: float
) -> tuple[Scenario, Scene]:
    """A scenario and its scene with one more group, whose people come last.

    Args:
        scenario: It has an item of `agents` for each group of the scene.
        scene: The scene so far.
        written: The group, as under `agents`.
        present: Those whom its people must keep clear of.
        time: Now, s. Whoever is due earlier is due now.

    Raises:
        InputError: The group would be refused in a scenario, or has no room.
    """
    try:
        alone = _scenario_of(scenario, written, len(scene.people), time)
        if alone.agents[0].count == 0 or alone.agents[0].positions == ():
            return scenario, scene
        own = SceneBuilder(alone, others=present).build()
    except Fault as fault:
        raise Origin().error(
            fault.key[2:] if fault.key[:1] == ("agents",) else fault.key, str(fault)
        ) from None
    if (total := len(scene.people) + len(own.people)) > MOST_PEOPLE:
        raise Fault(f"this makes {total:,} people; the limit is {MOST_PEOPLE:,}")
    (group,), groups = alone.agents, scene.groups
    index = next((n for n, other in enumerate(scenario.agents) if _are_one(group, other)), len(groups))
    if index == len(groups):
        scenario, groups = (
            scenario.model_copy(update={"agents": (*scenario.agents, group)}),
            groups + own.groups,
        )
    targets, numbers = _joined_targets(scene.targets, own.targets)
    journeys = {legs: number for number, legs in enumerate(scene.journeys)}
    renumbered = [
        journeys.setdefault(
            tuple(Leg(tuple(numbers[list(leg.targets)].tolist()), leg.wait) for leg in legs), len(journeys)
        )
        for legs in own.journeys
    ]
    people = replace(
        own.people,
        group=np.full(len(own.people), index),
        journey=np.array(renumbered)[own.people.journey],
        t_request=np.maximum(own.people.t_request, time),
        party=np.where(own.people.party < 0, -1, own.people.party + scene.people.party.max() + 1),
    )
    models, people = [scene.model] + [own.model] * (not group.static), People.joined([scene.people, people])
    model = model_covering(models)
    if len(set().union(*set(people.ignores.tolist()) - {None})) > MOST_IGNORED:
        raise Fault(TOO_MANY_IGNORED)
    people.traits["horizon"] = np.minimum(people.traits["horizon"], model.links)
    return scenario, changed(
        scene, model=model, groups=groups, targets=targets, journeys=tuple(journeys), people=people
    )


def with_target(
    scenario: Scenario, scene: Scene, written: places.Target, people: Bodies
) -> tuple[Scene, np.ndarray]:
    """A scene with a target that is written in place, and for each of these people the index of theirs.

    A target that names no level is on that of the first of them. The target must not be one to follow.
    """
    layout, level = SceneBuilder(scenario).read_layout(), int(people.level[0])
    levels = list(scenario.levels or ())
    if levels and written.level is None and level >= len(levels):
        raise Fault(f"person {people.ids[0]} is on no level, so the target must name its `level`")
    if written.each_in and (people.level != level).any():
        raise Fault("is for people who are all on one level", "each_in")
    name = scene.groups[scene.people.group[people.ids[0]]].name
    group = Group.model_construct(name=name, target=written, level=levels[level] if levels[level:] else None)
    reach = Reach(layout)
    reach.sizes.add(people.radius)
    members = people.position, people.radius, scene.people.means[people.ids]
    where = StartRooms(reach, np.full(len(people.ids), level), *members, None, np.arange(len(people.ids)))
    journeys, rng = Journeys(scenario, layout, []), np.random.default_rng([scene.seed, len(scene.targets)])
    own = journeys.one_each(group, where, rng)
    journeys.refuges.lay_out(reach)
    targets, numbers = _joined_targets(scene.targets, journeys.targets)
    return changed(scene, targets=targets) if len(targets) > len(scene.targets) else scene, numbers[own]


def changed(scene: Scene, **changes: Any) -> Scene:
    """The scene with other values for some of its fields, and with as much of the open plane as it needs."""
    new = replace(scene, **changes)
    if not scene.floor.walled:
        new = replace(new, floor=widen_plane(scene.floor, visited(new)))
    if new.floor is not scene.floor:
        check_memory(new)
    vars(new)["network"] = scene.network  # a result file has its rooms already
    return new


def _scenario_of(scenario: Scenario, written: Mapping[str, Any], people: int, time: float) -> Scenario:
    """The scenario with this group alone, and with a seed that no other addition has."""
    with at("agents", 0):
        group = validate(Group, plain_copy(written))
        if group.helped_by:
            raise Fault("is for groups of the scenario itself, not for those added to a run", "helped_by")
        begins_now = group.given("rate", "interval") and group.start is None
        defaults = {"name": group.name or f"group-{len(scenario.agents)}"} | (
            {"start": time} if begins_now else {}
        )
        group = group.model_copy(update=defaults)
        check_group_names(group, [str(one.name) for one in (*scenario.agents, group)])
    seed = int(np.random.default_rng([scenario.seed, people]).integers(2**63))
    alone = validate(
        Scenario, dict(scenario) | {"agents": (group,), "seed": seed, "terms": None, "wells": None}
    )
    alone._folder, alone._origin = scenario.folder, _UnknownOrigin()
    return alone


class _UnknownOrigin(Origin):
    """It leaves a fault as it is, with its key."""

    def error(self, key: tuple[str | int, ...], message: str) -> Fault:
        return Fault(message, *key)


def _are_one(group: Group, other: Group) -> bool:
    is_placed = group.name == other.name and not any(
        one.is_source or one.given("recording", "path", "rooms") for one in (group, other)
    )
    return is_placed and group.model_dump(exclude=_STARTS) == other.model_dump(exclude=_STARTS)


def _joined_targets(
    known: tuple[Target, ...], more: Sequence[Target]
) -> tuple[tuple[Target, ...], np.ndarray]:
    """All the targets, and the index of each of `more`. One that is known by another name is not added."""
    numbers = {replace(target, name=""): number for number, target in reversed(list(enumerate(known)))}
    numbers |= {target: number for number, target in enumerate(known)}
    targets, found = list(known), []
    for target in more:
        found.append(numbers.get(target, numbers.setdefault(replace(target, name=""), len(targets))))
        if found[-1] == len(targets):
            targets.append(target)
    return tuple(targets), np.array(found, int)
