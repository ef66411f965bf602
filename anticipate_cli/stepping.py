"""A simulation that a program steps, reads and steers."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from anticipate_cli.arguments import refusal, thread_count, truth
from anticipate_cli.engine import simulation
from anticipate_cli.errors import InputError
from anticipate_cli.scenario.build import build_scene
from anticipate_cli.scenario.faults import suggestion
from anticipate_cli.scenario.load import Scenario, load_scenario


class Simulation:
    """A scenario at t = 0, ready for `step`. Stepping to the end gives the trajectories that `run` gives.

    Nothing is written to a file.

    Args:
        scenario: A loaded scenario, or anything that `load` takes.
        threads: How many to use. The default is every core, and the result does not depend on it.

    Raises:
        InputError: The scenario is refused, as by `anticipate check`.
    """

    def __init__(
        self, scenario: Scenario | str | Path | Mapping[str, Any], threads: int | None = None
    ) -> None:
        threads = thread_count(threads)
        self.scenario = scenario if isinstance(scenario, Scenario) else load_scenario(scenario)
        self._scene = build_scene(self.scenario)
        self._engine = simulation.Simulation(self._scene, threads)
        self._engine.start()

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
    def levels(self) -> np.ndarray:
        """For each of `ids`, the name of their level, flight or lift; empty without `levels`."""
        frame, building = self._engine.frame(), self._scene.building
        names = np.array([surface.name for surface in building.surfaces] if building else [""], object)
        return names[np.zeros(len(frame.ids), int) if frame.level is None else frame.level]

    def step(self) -> None:
        """Advance by `model.dt` seconds. It also goes on after `finished`."""
        self._engine.step()

    def set_target(self, ids: int | Iterable[int], name: str) -> None:
        """Send people to a target, in place of the rest of their journey.

        Args:
            ids: One id or several. Those who have yet to enter or to set off head there when they do.
            name: A key of the scenario's `targets` that is one place for all.

        Raises:
            InputError: There is no such target or person, or someone is static, has left or has no route
                there. Nobody's target is changed then.
        """
        names = [
            target.name if target.name in self.scenario.targets else "" for target in self._scene.targets
        ]
        target, chosen = _index_of("target", name, names), self._checked(ids)
        if len(sealed := self._engine.without_route(chosen, target)):
            raise InputError(f"person {sealed[0]} has no route to {name!r}")
        self._engine.redirect(chosen, target)

    def set_door(self, name: str, open: bool | None) -> None:
        """Open or shut a door from now on, whatever its times say. Its flow and its one way still hold.

        Args:
            name: A key of the scenario's `doors`.
            open: True or False. None gives the door back to its times.

        Raises:
            InputError: There is no such door, or `open` is neither True, False nor None.
        """
        door = _index_of("door", name, [door.name for door in self._scene.doors])
        self._engine.set_door(door, None if open is None else truth("open", open))

    def _checked(self, ids: int | Iterable[int]) -> np.ndarray:
        scene = self._scene
        is_many = isinstance(ids, Iterable) and not isinstance(ids, str | bytes | np.ndarray)
        given = np.array(list(ids) if is_many else ids, object).ravel()  # type: ignore[arg-type]
        for person in given:
            if isinstance(person, bool) or not isinstance(person, int | np.integer):
                raise refusal("ids", "whole numbers", person)
        chosen = np.unique(given)
        for person in chosen[(chosen < 0) | (chosen >= len(scene.people))][:1]:
            raise InputError(f"there is no person {person}; ids run from 0 to {len(scene.people) - 1}")
        chosen = chosen.astype(int)
        static = np.array([group.static for group in scene.groups])[scene.people.group[chosen]]
        for person in chosen[static][:1]:
            raise InputError(f"person {person} is static, and never moves")
        reached = self._engine.ledger().target[chosen]
        for person in chosen[np.array([*(target.exit for target in scene.targets), False])[reached]][:1]:
            raise InputError(f"person {person} has left")
        return chosen


def _index_of(kind: str, name: str, names: list[str]) -> int:
    """As in a scenario, a name may be in any letter case."""
    matches = [index for index, known in enumerate(names) if known and known == name]
    matches = matches or [
        index for index, known in enumerate(names) if known and known.casefold() == str(name).casefold()
    ]
    if len(matches) != 1:
        known = [known for known in names if known]
        hint = suggestion(str(name), known) if known else "The scenario names none."
        raise InputError(f"there is no {kind} {name!r}. {hint}")
    return matches[0]
