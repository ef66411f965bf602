"""The stages of a group's journey as written, and the targets that they name."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import shapely

from anticipate_cli.scenario.faults import Fault, Key, at, coordinates, shortened, suggestion
from anticipate_cli.scenario.geometry.shapes import read_shape
from anticipate_cli.scenario.language import places
from anticipate_cli.scenario.language.group import ANTIPODE, EXITS, STAY, Group
from anticipate_cli.scenario.language.group_names import names_in
from anticipate_cli.scenario.language.journey import Stages, Stop, keyed
from anticipate_cli.scenario.language.scenario import Scenario
from anticipate_cli.scenario.language.section import listed
from anticipate_cli.scenario.losses import exit_names
from anticipate_cli.scene import GroupNames, Target

LISTED, OTHER_EXIT, OTHER_REFUGE = range(3)
"""The ranks of options. People fall back on the next rank only if they can reach nothing of one."""


def followed_by(group: Group, scenario: Scenario) -> GroupNames:
    """The groups that a group's `target` has it follow, if any."""
    options = [option for _, option in listed(group.target)]
    if len(options) != 1:
        return frozenset()
    named = (one for name, one in scenario.targets.items() if name.casefold() == word_of(options[0]))
    written = (
        options[0]
        if isinstance(options[0], places.Target)
        else scenario.targets.get(options[0]) or next(named, None)
    )
    return names_in(written and written.follow)


def helper_groups(group: Group, scenario: Scenario) -> list[int]:
    """The places in `agents` of the groups that a group's `helped_by` names."""
    names = names_in(group.helped_by and group.helped_by.helpers)
    return [index for index, other in enumerate(scenario.agents) if str(other.name).casefold() in names]


def stages_of(group: Group, scenario: Scenario) -> Stages:
    """Each stage with its key within the group. There are none if it names no place and no direction."""
    if followed_by(group, scenario):
        return []
    if group.target is not None and word_of(group.target) != STAY:
        return keyed(group.target, None, "target")
    return keyed(None, group.journey, "journey")


def stops_in(stages: Stages) -> Iterator[tuple[Key, Stop]]:
    """Every stop with its key, also those in the branches of splits."""
    for key, stage in stages:
        if isinstance(stage, Stop):
            yield key, stage
        else:
            for _, branch in stage.branches():
                yield from ((key + inner, stop) for inner, stop in stops_in(branch))


def successions(stages: Stages, repeats: bool) -> list[tuple[Key, Key]]:
    """The keys of each two stops that someone may visit one straight after the other."""
    pairs: dict[tuple[Key, Key], None] = {}

    def follow(stages: Stages, within: Key, last: list[Key]) -> list[Key]:
        for key, stage in stages:
            if isinstance(stage, Stop):
                pairs.update(dict.fromkeys((before, within + key) for before in last))
                last = [within + key]
            else:
                last = list(
                    {end: None for _, way in stage.branches() for end in follow(way, within + key, last)}
                )
        return last

    ends = follow(stages, (), [])
    if repeats:
        follow(stages, (), ends)
    return list(pairs)


def word_of(option: Any) -> str | None:
    """A target's name in lower case; None for a target that is written in place."""
    return option.strip().casefold() if isinstance(option, str) else None


def options_of(choice: Any, scenario: Scenario) -> list[tuple[Key, Any, int]]:
    """Each target that a stop offers, with what it adds to the key and its rank.

    `exits` stands for every exit, and behind them for every refuge. If something is lost, all of those also
    stand behind an exit that is named.
    """
    named, is_leaving = {name.casefold(): one for name, one in scenario.targets.items()}, False
    found: list[tuple[Key, Any, int]] = []
    exits, refuges = exit_names(scenario), [name for name, one in scenario.targets.items() if one.refuge]
    for index, option in listed(choice):
        if word_of(option) == EXITS and EXITS not in named:
            if not exits:
                raise Fault("there is no exit: give one of the `targets` the key `exit: true`", *index)
            found += [(index, name, LISTED) for name in exits]
            found += [(index, name, OTHER_REFUGE) for name in refuges]
        else:
            written = option if isinstance(option, places.Target) else named.get(word_of(option) or "")
            is_leaving |= bool(written and written.exit)
            found.append((index, option, LISTED))
    if is_leaving and scenario.without:
        shared = [name for name in exits if not scenario.targets[name].given("each", "each_in")]
        found += [((), name, OTHER_EXIT) for name in shared] + [((), name, OTHER_REFUGE) for name in refuges]
    return found


def look_up(option: Any, group: Group, scenario: Scenario) -> tuple[str, places.Target]:
    """The name and the definition of a target that a stage of `group` lists."""
    if isinstance(option, places.Target):
        return f"target of {group.name}", _on_level_of(group, option)
    named, word = scenario.targets, word_of(option)
    if word == STAY:
        raise Fault("`stay` stands alone, as `target: stay`; people stay at the end of a journey anyway")
    if word == ANTIPODE:
        raise Fault("antipode is for people on a ring, or at given positions")
    matches = [option] if option in named else [name for name in named if name.casefold() == word]
    if len(matches) != 1:
        hint = suggestion(option, [*named, STAY, ANTIPODE, *[EXITS] * str(word).isalpha()])
        if option.lstrip("-").replace(".", "").isdigit():
            hint = "Write a place as {point: [x, y]}."
        if any(
            key.casefold() == f"targets.{word}" and value is None for key, value in scenario.settings.items()
        ):
            hint = f"A setting has removed it. To shut it instead, set targets.{shortened(option)}.closes=0."
        raise Fault(f"there is no target {shortened(option)!r}. {hint}")
    written = named[matches[0]]
    return matches[0], _on_level_of(group, written) if written.direction else written


def _on_level_of(group: Group, written: places.Target) -> places.Target:
    return written.model_copy(update={"level": written.level or group.level})


def shared_target(name: str, written: places.Target, scenario: Scenario) -> Target:
    """A target that is the same for everyone: an area, a point or a direction."""
    if written.follow:
        raise Fault("a group is never reached, so `follow` must be the only `target`, outside any journey")
    with at("level"):
        level = scenario.level_number(written.level)
    if written.direction:
        (x, y), length = written.direction, math.hypot(*written.direction)
        return with_rules(Target(name, direction=(x / length, y / length), level=level), written)
    shape = shapely.Point(written.point) if written.point else read_shape(written, scenario.folder)
    return with_rules(Target(name, shape, level=level), written)


def with_rules(target: Target, written: places.Target) -> Target:
    """The target with the `exit`, the times, the servers and the capacity that were written for it."""
    closes = math.inf if written.closes is None else written.closes
    queue = shapely.remove_repeated_points(shapely.LineString(written.queue)) if written.queue else None
    return replace(
        target,
        exit=written.exit,
        opens=written.opens,
        closes=closes,
        servers=written.servers or 0,
        queue=queue,
        refuge=written.refuge or 0,
    )


def described(target: Target) -> str:
    """A target's name and place, for a message."""
    if target.shape is None:
        return f"{target.name!r}, in the direction {coordinates(target.direction)}"
    return f"{target.name!r} at {coordinates(target.shape.representative_point().coords[0])}"
