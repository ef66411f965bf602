"""Who has a place in which refuge."""

import numpy as np

from anticipate_cli.constants import REFUGE_ADMISSION
from anticipate_cli.engine.intent.crowd import Crowd
from anticipate_cli.engine.intent.gathering import STOPPING, WAITING_OUTSIDE
from anticipate_cli.scene import Scene
from anticipate_cli.space.atlas import Atlas

_INSIDE = 0.05
"""m. Someone has arrived at a refuge once their centre is this far inside it."""


class Refuges:
    """People take the free places in the order in which they come. A full refuge is shut to all others."""

    def __init__(self, scene: Scene, atlas: Atlas, crowd: Crowd) -> None:
        self._targets, self._offsets, self._crowd = scene.targets, atlas.site.offsets, crowd
        self._capacity = np.array([*(target.refuge for target in scene.targets), 0])
        self.is_refuge = self._capacity > 0
        """By target. The last item is for a target of -1."""
        self._has_any = bool(self.is_refuge.any())
        self.held = np.full(len(scene.people), -1)
        """By id, the target in which someone has a place, or -1."""
        self.place = np.zeros(len(scene.people), int)
        """Which of its `places` that is."""

    def __bool__(self) -> bool:
        """Whether the scene has any."""
        return self._has_any

    @property
    def is_full(self) -> np.ndarray:
        """By target, as `is_refuge`."""
        taken = np.bincount(self.held[self.held >= 0], minlength=len(self._capacity))
        return self.is_refuge & (taken >= self._capacity)

    def admit(self, is_coming: np.ndarray) -> bool:
        """Free the places of those who have gone elsewhere, and give places to those who are near.

        Args:
            is_coming: By row, who is on their way to stop at their target.

        Returns:
            Whether a refuge has become full, or has room again.
        """
        people, targets, was_full = self._crowd.people, self._crowd.progress["target"], self.is_full
        keeping = people["id"][self.held[people["id"]] == targets]
        self.held[np.setdiff1d(np.flatnonzero(self.held >= 0), keeping)] = -1
        is_near = is_coming & self.is_refuge[targets] & (people["to_go"] < REFUGE_ADMISSION)
        rows = np.flatnonzero(is_near & (self.held[people["id"]] < 0))
        for row in rows[np.lexsort((people["id"][rows], people["to_go"][rows]))].tolist():
            if not self.is_full[targets[row]]:
                self._give_place(row, int(targets[row]))
        return bool((was_full != self.is_full).any())

    def reach(self, usual: np.ndarray) -> np.ndarray:
        """By row, the `to_go` at which each has got to their target, given that at any other area."""
        progress = self._crowd.progress
        stops, waits = (
            self.is_refuge[progress["target"]] & (progress["purpose"] == one)
            for one in (STOPPING, WAITING_OUTSIDE)
        )
        return np.where(stops, -_INSIDE, usual + waits * REFUGE_ADMISSION)

    def spot(self, row: int) -> np.ndarray:
        """The place that someone holds, in the coordinates of its level's patch."""
        person = self._crowd.people["id"][row]
        return self._places(int(self.held[person]))[self.place[person]]

    def _places(self, number: int) -> np.ndarray:
        target = self._targets[number]
        return np.array(target.places) + self._offsets[target.level]

    def _give_place(self, row: int, number: int) -> None:
        """The furthest free one, so that they are not in the way of those who follow."""
        person = self._crowd.people["id"][row]
        distances = np.hypot(*(self._places(number) - self._crowd.positions[row]).T)
        distances[self.place[self.held == number]] = -1
        self.held[person], self.place[person] = number, distances.argmax()
