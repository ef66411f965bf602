"""A simulation that a program steps, reads and steers."""

import copy
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from types import TracebackType
from typing import Any, Self

import numpy as np

from anticipate_cli.arguments import path_of, refusal, thread_count, truth
from anticipate_cli.engine.steerable import SteerableSimulation
from anticipate_cli.errors import InputError
from anticipate_cli.runner.job import prepare_job
from anticipate_cli.runner.stepped import SteppedResult
from anticipate_cli.scenario import extending
from anticipate_cli.scenario.build import build_scene
from anticipate_cli.scenario.load import Scenario, load_scenario
from anticipate_cli.scenario.reading.settings import plain_copy
from anticipate_cli.scenario.terms import with_terms_bound
from anticipate_cli.scene import Scene
from anticipate_cli.steering_arguments import (
    bodies_of,
    checked_ids,
    checked_plan,
    index_of,
    scene_with_target,
)


class Simulation:
    """A scenario at t = 0, ready for `step`. Stepping to the end gives the trajectories that `run` gives.

    It can be pickled, to go on from the same state later or in another process.

    Args:
        scenario: A loaded scenario, or anything that `load` takes.
        threads: How many to use. The default is every core, and the result does not depend on it.
        output: A result file to write. It is complete after `close`, or at the end of a `with` block.

    Raises:
        InputError: The scenario is refused, as by `anticipate check`.
    """

    def __init__(
        self,
        scenario: Scenario | str | Path | Mapping[str, Any],
        threads: int | None = None,
        output: str | Path | None = None,
    ) -> None:
        threads, path = thread_count(threads), None if output is None else path_of("output", output)
        self.scenario = scenario if isinstance(scenario, Scenario) else load_scenario(scenario)
        self._so_far = with_terms_bound(self.scenario)
        """The scenario with the groups that have been added."""
        self._result: SteppedResult | None = None
        self._is_closed = False
        if path is None:
            self._engine = SteerableSimulation(build_scene(self._so_far), threads)
            self._engine.start()
        else:
            job = prepare_job(self._so_far)
            self._engine = SteerableSimulation(job.scene, threads)
            self._result = SteppedResult(self._engine, job, self._so_far, path)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self._close(is_complete=error is None)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_result": None, "_is_closed": False}

    @property
    def time(self) -> float:
        """Simulated seconds so far."""
        return self._engine.time

    @property
    def finished(self) -> bool:
        """Whether `run` would end here: the duration is over, or everyone has arrived."""
        return self._engine.finished

    @property
    def ids(self) -> np.ndarray:
        """The rising ids of those who are present. Someone who leaves is last seen as they arrive."""
        return self._engine.frame().ids

    @property
    def positions(self) -> np.ndarray:
        """(n, 2) metres in the scenario's coordinates, a row for each of `ids`. Periodic x is unwrapped."""
        return self._engine.frame().xy

    @property
    def velocities(self) -> np.ndarray:
        """(n, 2) m/s, a row for each of `ids`: the last step over its duration."""
        return self._engine.velocities()

    @property
    def plans(self) -> np.ndarray:
        """(n, atoms, 2) metres, a row for each of `ids`.

        Atom k is where someone plans to be in k steps, so atom 0 is their position. A plan that is shorter
        than the longest repeats its last atom.
        """
        return self._engine.plans().xy

    @property
    def levels(self) -> np.ndarray:
        """For each of `ids`, the name of their level, flight or lift; empty without `levels`."""
        frame, building = self._engine.frame(), self._scene.building
        names = np.array([surface.name for surface in building.surfaces] if building else [""], object)
        return names[np.zeros(len(frame.ids), int) if frame.level is None else frame.level]

    def step(self) -> None:
        """Advance by `model.dt` seconds. It also goes on after `finished`.

        Raises:
            InputError: A term is not finite or too stiff along someone's plan, or the output is closed.
        """
        self._check_open()
        (self._result or self._engine).step()

    def copy(self) -> "Simulation":
        """An independent simulation that goes on identically. It writes no file."""
        return copy.deepcopy(self, {id(fixed): fixed for fixed in (self.scenario, self._so_far, self._scene)})

    def close(self) -> None:
        """Complete the result file, if there is one. An earlier file is kept under a numbered name."""
        self._close(is_complete=True)

    def add(self, group: Mapping[str, Any]) -> np.ndarray:
        """Add people. Those with a position or a region are there at once.

        Args:
            group: Written as an item of `agents`. Its times are on the simulation's clock, and a `rate` or
                an `interval` without a `start` begins now.

        Returns:
            The new ids, which follow all earlier ones.

        Raises:
            InputError: The group would be refused in a scenario, or overlaps someone. Nobody is added then.
        """
        self._check_open()
        if not isinstance(group, Mapping):
            raise refusal("group", "a mapping, written as an item of `agents`", group)
        known, present = len(self._scene.people), bodies_of(self._engine, self.ids)
        scenario, scene = extending.with_group(self._so_far, self._scene, group, present, self.time)
        self._engine.change_scene(scene)
        self._so_far = scenario
        self._note("add", plain_copy(group))
        return np.arange(known, len(scene.people))

    def remove(self, ids: int | Iterable[int]) -> None:
        """Take people out. They count neither as arrived nor as missing.

        Args:
            ids: One or several of `ids`.

        Raises:
            InputError: Someone is not present. Nobody is taken out then.
        """
        self._check_open()
        chosen = np.unique(checked_ids(self._engine, ids, must_be_present=True, must_move=False))
        scene, position = self._scene, self._scene.people.position.copy()
        if len(static := chosen[scene.is_static[chosen]]):
            position[static] = np.nan  # routes no longer lead round them
            self._engine.change_scene(
                extending.changed(scene, people=replace(scene.people, position=position))
            )
        self._engine.remove(chosen)
        self._note("remove", chosen)

    def set_plan(self, id: int, xy: Any) -> None:
        """Drive someone along a plan, whatever happens, while others see it as their future.

        Args:
            id: One of `ids`.
            xy: (atoms, 2) metres, laid out as a row of `plans` but of any length: atom k is where they are
                in k steps, so atom 0 is not used. They stand at the last until they get another plan. None
                lets them go on with their journey.

        Raises:
            InputError: They are static, not present or in a lift, or the plan leaves the surface that they
                are on, or is faster than 50 m/s.
        """
        if np.ndim(id) != 0:
            raise refusal("id", "one whole number", id)
        self._check_open()
        (person,) = checked_ids(self._engine, id, must_be_present=True, must_move=True).tolist()
        atoms = None if xy is None else checked_plan(self._engine, person, xy)
        self._engine.set_plan(person, atoms)
        self._note("set_plan", [person, atoms])

    def set_target(
        self,
        ids: int | Iterable[int],
        name: str | Mapping[str, Any] | None = None,
        *,
        target: str | Mapping[str, Any] | None = None,
    ) -> None:
        """Send people to a target, in place of the rest of their journey.

        Args:
            ids: One id or several. Those who have yet to enter or to set off head there when they do.
            name: A key of the scenario's `targets` that is one place for all, or a target that is written
                in place, such as {"point": [3, 4]} or {"follow": "guide"}.
            target: Another name for that argument.

        Raises:
            InputError: There is no such target or person, or someone is static, has left or has no route
                there. Nobody's target is changed then.
        """
        if (name is None) == (target is None):
            raise InputError("give one target: its name, or a target that is written in place")
        self._check_open()
        given = target if name is None else name
        chosen = checked_ids(self._engine, ids, must_be_present=False, must_move=True)
        scene, targets = scene_with_target(self._engine, self._so_far, given, chosen)
        if scene is not self._scene:
            self._engine.change_scene(scene)
        chosen, first = np.unique(chosen, return_index=True)
        if len(sealed := chosen[self._engine.without_route(chosen, targets[first])]):
            raise InputError(f"person {sealed[0]} has no route to {given!r}")
        self._engine.redirect(chosen, targets[first])
        self._note("set_target", [chosen, plain_copy(given)])

    def set_door(self, name: str, open: bool | None) -> None:
        """Open or shut a door from now on, whatever its times say. Its flow and its one way still hold.

        Args:
            name: A key of the scenario's `doors`.
            open: True or False. None gives the door back to its times.

        Raises:
            InputError: There is no such door, it is lost, or `open` is neither True, False nor None.
        """
        self._check_open()
        door = index_of("door", name, [door.name for door in self._scene.doors])
        if self._scene.doors[door].lost:
            raise InputError(f"door {name!r} is lost: the scenario does `without` it")
        is_open = None if open is None else truth("open", open)
        self._engine.set_door(door, is_open)
        self._note("set_door", [door, is_open])

    @property
    def _scene(self) -> Scene:
        return self._engine.scene

    def _note(self, call: str, arguments: Any) -> None:
        if self._result:
            self._result.note(call, arguments, self._so_far)

    def _close(self, is_complete: bool) -> None:
        if result := self._result:
            self._result, self._is_closed = None, True
            result.close(is_complete)

    def _check_open(self) -> None:
        if self._is_closed:
            raise InputError("the simulation's output is closed; to go on without a file, step its copy()")
