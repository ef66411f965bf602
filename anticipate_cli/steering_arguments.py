"""Reading the arguments with which a program steers a simulation, and refusing those that cannot be used."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from anticipate_cli import periodic
from anticipate_cli.arguments import points, refusal
from anticipate_cli.engine.steerable import SteerableSimulation
from anticipate_cli.errors import InputError
from anticipate_cli.records import TO_FOLLOW
from anticipate_cli.scenario import extending
from anticipate_cli.scenario.checks.given_positions import Bodies
from anticipate_cli.scenario.checks.paths import check_on_floor
from anticipate_cli.scenario.faults import Origin, at, suggestion
from anticipate_cli.scenario.language.group import FASTEST_DRIVEN, MOST_WAYPOINTS
from anticipate_cli.scenario.language.group_names import check_group_names, names_in
from anticipate_cli.scenario.language.places import Target
from anticipate_cli.scenario.load import Scenario
from anticipate_cli.scenario.reading.settings import plain_copy
from anticipate_cli.scenario.reading.validation import validate
from anticipate_cli.scene import Floor, Scene


def checked_ids(
    engine: SteerableSimulation, ids: int | Iterable[int], *, must_be_present: bool, must_move: bool
) -> np.ndarray:
    """The ids in the order given. Raises InputError for one who has left, or who is not as required."""
    scene, ledger = engine.scene, engine.ledger()
    is_many = isinstance(ids, Iterable) and not isinstance(ids, str | bytes | np.ndarray)
    given = np.array(list(ids) if is_many else ids, object).ravel()  # type: ignore[arg-type]
    for person in given:
        if isinstance(person, bool) or not isinstance(person, int | np.integer):
            raise refusal("ids", "whole numbers", person)
        if not 0 <= person < len(scene.people):
            raise InputError(f"there is no person {person}; ids run from 0 to {len(scene.people) - 1}")
    chosen, is_exit = given.astype(int), np.array([*(target.exit for target in scene.targets), False])
    has_left = is_exit[ledger.target[chosen]] | np.isfinite(ledger.t_removed[chosen])
    if must_be_present:  # someone is still present in the step in which they leave
        has_left &= ~np.isin(chosen, engine.frame().ids)
    refusals = {
        "is static, and never moves": scene.is_static[chosen] & must_move,
        "has left": has_left,
        "has not entered yet": np.isnan(ledger.t_enter[chosen]) & must_be_present,
    }
    for reason, is_refused in refusals.items():
        for person in chosen[is_refused][:1]:
            raise InputError(f"person {person} {reason}")
    return chosen


def checked_plan(engine: SteerableSimulation, person: int, xy: Any) -> np.ndarray:
    """The (atoms, 2) points of a plan for someone who is present, beginning where they are."""
    atoms, frame, scene = points("xy", xy, MOST_WAYPOINTS), engine.frame(), engine.scene
    if engine.is_in_a_lift(person):
        raise InputError(f"person {person} is in a lift, and cannot be driven")
    atoms[0] = frame.xy[row := np.searchsorted(frame.ids, person)]
    speeds, floor = np.hypot(*np.diff(atoms, axis=0).T) / scene.model.dt, scene.floor
    for link in np.flatnonzero(speeds > FASTEST_DRIVEN)[:1]:
        limit = f"the limit is {FASTEST_DRIVEN:g} m/s"
        raise InputError(f"xy: getting to atom {link + 1} takes {speeds[link]:,.0f} m/s; {limit}")
    if scene.building is not None and frame.level is not None:
        floor = Floor(scene.building.surfaces[frame.level[row]].area)
    with Origin().locating(), at("xy"):
        check_on_floor(atoms, floor)
    return atoms


def bodies_of(engine: SteerableSimulation, ids: np.ndarray) -> Bodies:
    """Where these people are, in the first lap, or where they will appear. That is NaN in a region."""
    scene, frame = engine.scene, engine.frame()
    position = scene.people.position.copy()
    level = scene.people.level.copy()
    position[frame.ids], level[frame.ids] = frame.xy, 0 if frame.level is None else frame.level
    position[:, 0] = periodic.wrapped_from(position[:, 0], scene.floor.area.bounds[0], scene.floor.period)
    return Bodies(ids, position[ids], scene.people.radius[ids], level[ids])


def scene_with_target(
    engine: SteerableSimulation, scenario: Scenario, given: Any, ids: np.ndarray
) -> tuple[Scene, np.ndarray]:
    """A scene that has a target, and for each of these people its index there, or TO_FOLLOW."""
    scene = engine.scene
    with Origin().locating():
        if isinstance(given, Mapping):
            written = validate(Target, plain_copy(given))
            check_group_names(written, [group.name for group in scene.groups])
        else:
            shared = [name for name, one in scenario.targets.items() if not one.given("each", "each_in")]
            written = scenario.targets[name := shared[index_of("target", given, shared)]]
            if not written.follow:
                return scene, np.full(len(ids), [target.name for target in scene.targets].index(name))
        if len(ids) == 0:
            return scene, ids
        if not written.follow:
            return extending.with_target(scenario, scene, written, bodies_of(engine, ids))
    follows = scene.people.follows.copy()
    follows[ids] = names_in(written.follow)
    scene = extending.changed(scene, people=replace(scene.people, follows=follows))
    return scene, np.full(len(ids), TO_FOLLOW)


def index_of(kind: str, name: str, names: list[str]) -> int:
    """As in a scenario, a name may be in any letter case."""
    matches = [index for index, known in enumerate(names) if known == name]
    matches = matches or [
        index for index, known in enumerate(names) if known.casefold() == str(name).casefold()
    ]
    if len(matches) != 1:
        hint = suggestion(str(name), names) if names else "The scenario names none."
        raise InputError(f"there is no {kind} {name!r}. {hint}")
    return matches[0]
