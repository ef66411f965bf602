"""The legs that each person has to go."""

from typing import TypeAlias

import numpy as np

from anticipate_cli.engine.intent.crowd import Crowd
from anticipate_cli.records import TO_FOLLOW
from anticipate_cli.scene import Leg, Scene

Options: TypeAlias = tuple[int, ...]
"""The targets of a leg."""


class Itineraries:
    """Everyone has the journey that the scene gives them, unless the ledger's `sent_to` replaces it.

    A helper who has a charge goes to that person instead, and then as an escort where that person goes.
    """

    def __init__(self, scene: Scene, crowd: Crowd, sent_to: np.ndarray) -> None:
        self._crowd, self._sent_to = crowd, sent_to
        self._by_id = [scene.journeys[journey] for journey in scene.people.journey.tolist()]
        self._needs = scene.people.needs
        self.charge = np.full(len(scene.people), -1)
        """By id, the person whom a helper attends to, or -1."""
        self.is_escort = np.zeros(len(scene.people), bool)

    def legs(self, row: int) -> tuple[Leg, ...]:
        person = self._crowd.people["id"][row]
        return self._legs(person, int(self._sent_to[person]))

    def options(self, rows: list[int]) -> list[Options]:
        """For each row, the targets of the leg that the person is on."""
        ids = self._crowd.people["id"][rows]
        itineraries = map(self._legs, ids.tolist(), self._sent_to[ids].tolist())
        present = zip(itineraries, self._crowd.progress["leg"][rows].tolist(), strict=True)
        return [legs[leg].targets if legs else () for legs, leg in present]

    def _legs(self, person: int, target: int) -> tuple[Leg, ...]:
        if target == -1 and (charge := self.charge[person]) >= 0:
            fetching = (Leg((self._needs[charge].pickup,)),)
            return self._legs(charge, int(self._sent_to[charge])) if self.is_escort[person] else fetching
        return self._by_id[person] if target == -1 else (Leg(() if target == TO_FOLLOW else (target,)),)
