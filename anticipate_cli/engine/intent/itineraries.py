"""The legs that each person has to go."""

from typing import TypeAlias

from anticipate_cli.engine.intent.crowd import Crowd
from anticipate_cli.scene import Leg, Scene

Options: TypeAlias = tuple[int, ...]
"""The targets of a leg."""


class Itineraries:
    """Everyone starts with the journey that the scene gives them."""

    def __init__(self, scene: Scene, crowd: Crowd) -> None:
        self._crowd = crowd
        self._by_id = [scene.journeys[journey] for journey in scene.people.journey.tolist()]

    def replace(self, person: int, target: int) -> None:
        """Give the person with this id a journey of one leg."""
        self._by_id[person] = (Leg((target,)),)

    def legs(self, row: int) -> tuple[Leg, ...]:
        return self._by_id[self._crowd.people["id"][row]]

    def options(self, rows: list[int]) -> list[Options]:
        """For each row, the targets of the leg that the person is on."""
        itineraries = [self._by_id[person] for person in self._crowd.people["id"][rows].tolist()]
        present = zip(itineraries, self._crowd.progress["leg"][rows].tolist(), strict=True)
        return [legs[leg].targets if legs else () for legs, leg in present]
