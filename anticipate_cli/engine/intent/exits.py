"""Exits under a design flow: people leave by each one after another."""

import numpy as np
import shapely

from anticipate_cli.engine.intent.crowd import WAITING, Crowd
from anticipate_cli.scene import Scene
from anticipate_cli.space.atlas import Atlas
from anticipate_cli.space.routing.entrances import ExitCap, exit_caps

_TURN = np.dtype([("target", "i4"), ("opening", "i4"), ("time", "f8")])


class Exits:
    """An exit is an area, and no line across which a door could lie. So people wait their turn within it."""

    def __init__(self, scene: Scene, atlas: Atlas, crowd: Crowd) -> None:
        self._scene, self._site, self._crowd, self._caps = (
            scene,
            atlas.site,
            crowd,
            dict[int, list[ExitCap]](),
        )
        self.turns = np.full(len(scene.people), np.array((-1, -1, 0.0), _TURN))
        """By id, when and where each leaves."""

    def have_a_turn(self, rows: np.ndarray) -> np.ndarray:
        """Which of these people stand in an exit until their turn. Nobody asks them to make way."""
        crowd = self._crowd
        return (self.turns["target"][crowd.people["id"][rows]] >= 0) & (
            crowd.progress["stage"][rows] == WAITING
        )

    def take_turn(self, row: int, number: int, time: float) -> float:
        """The time at which someone may leave who has come to a target, and is ready to at `time`."""
        if number not in self._caps:
            self._caps[number] = exit_caps(self._scene, number)
        if not (caps := self._caps[number]):
            return time
        me, turns = self._crowd.people[row], self.turns
        place = shapely.Point(self._crowd.positions[row] - self._site.offsets[me["patch"]])
        opening = int(shapely.distance([cap.shape for cap in caps], place).argmin())
        last = turns["time"][(turns["target"] == number) & (turns["opening"] == opening)].max(initial=-np.inf)
        turns[me["id"]] = number, opening, (turn := max(time, last + 1 / caps[opening].flow))
        return float(turn)
