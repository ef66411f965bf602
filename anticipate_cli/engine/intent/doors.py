"""Which doors are closed now, and whose turn it is at those that let people through in turn."""

import numpy as np

from anticipate_cli import periodic
from anticipate_cli.constants import (
    DOOR_SIDE_TIME,
    DOOR_STANDOFF,
    DOOR_STANDOFF_PACE,
    DOOR_STANDOFF_RANGE,
    PERMIT_NOTICE,
)
from anticipate_cli.engine.chains.barriers import NO_DOOR
from anticipate_cli.engine.intent.approaches import approaches
from anticipate_cli.engine.intent.crowd import Crowd
from anticipate_cli.engine.part import Part
from anticipate_cli.engine.passages import PassageLog
from anticipate_cli.records import DOOR_SWITCH
from anticipate_cli.scene import Scene
from anticipate_cli.space.atlas import Atlas
from anticipate_cli.space.routing.doors import CLOSED, CLOSED_TO_STRAYS

BY_ITS_TIMES, OPENED, SHUT = range(3)
_IN_DOORWAY = 0.05
"""m. A body that reaches this far over a door's line as it shuts is in the doorway, and gets through."""
_LEEWAY = 0.15
"""Metres by which people may overshoot the place where they are to wait."""


class Doors(Part):
    """A capped door is closed to all, and gives permits for times 1 / flow apart, nearest first.

    The normal of a door with `first` points the way that goes first. The door is closed from the other side
    for as long as somebody is about to pass it that way.
    """

    saved = ("_lines", "overrides", "waits", "switches", "_next_passage")
    growing = ("switches",)

    def __init__(self, scene: Scene, atlas: Atlas, crowd: Crowd, passages: PassageLog) -> None:
        self._doors, self._dt, self._lines = scene.doors, scene.model.dt, atlas.doors.lines
        self._atlas, self._crowd, self._passages = atlas, crowd, passages
        self._headways = 1 / np.array([door.flow for door in scene.doors])
        """The least time between two passages of each door, s."""
        self._slack = self._headways * [bool(scene.design) and not door.name for door in scene.doors]
        """Someone who is up to this late for their turn does not delay the next. Without that, each of the
        many caps that a design puts along one way would take a little off the flow."""
        self._next_passage = np.full(len(scene.doors), -np.inf)
        """The earliest time at which the next person may cross each door."""
        self._is_one_way = np.array([door.one_way is not None for door in scene.doors], bool)
        self._has_first = np.array([door.first is not None for door in scene.doors], bool)
        self._is_plain = bool(scene.design) & ~self._is_one_way & ~self._has_first
        """A design puts caps so close together that a body may touch two, but can hold only one permit."""
        self._own = np.flatnonzero(self._lines["number"] < len(scene.doors))
        self.overrides = np.full(len(scene.doors), BY_ITS_TIMES)
        self.waits = np.zeros(len(scene.doors))
        """Seconds until each door is open."""
        self.switches = np.zeros(0, DOOR_SWITCH)
        self.has_switched = False
        """Whether a door opened or shut in the last update."""

    def __len__(self) -> int:
        return len(self._doors)

    def update(self, step: int) -> None:
        """Count the last step's passages toward the caps, and set the doors for the next step."""
        if not self._doors:
            return
        for number, time in self._passages.through_doors[["portal", "time"]].tolist():
            if self._headways[number]:
                is_on_time = time - self._next_passage[number] <= self._slack[number]
                turn = self._next_passage[number] if is_on_time else time
                self._next_passage[number] = turn + self._headways[number]
        self.set(step)

    def set(self, step: int) -> None:
        """Open and shut the doors, and give the permits."""
        time = step * self._dt
        was_shut, numbers = self.waits > 0, self._lines["number"][self._own]
        self.waits[:] = np.choose(self.overrides, [[door.wait_at(time) for door in self._doors], 0.0, np.inf])
        is_closed = (self.waits > 0) | (self._headways > 0)
        self._lines["closed"][self._own] = np.where(
            is_closed[:, None], CLOSED, np.outer(self._is_one_way, [CLOSED_TO_STRAYS, CLOSED])
        )[numbers]
        self._lines["takes_any_permit"][self._own] = (self._is_plain & (self.waits == 0))[numbers]
        self._give_permits(time)
        changed = np.flatnonzero((was_shut != (self.waits > 0)) | (len(self.switches) == 0))
        if len(changed):
            new = np.array([(number, time, self.waits[number] == 0) for number in changed], DOOR_SWITCH)
            self.switches = np.concatenate([self.switches, new])
        self.has_switched = len(changed) > 0

    def openings(self, time: float) -> np.ndarray:
        """(doors, 3): the seconds until each is open, until it then shuts, and until it opens again."""
        found = np.column_stack([self.waits, np.full((len(self), 2), np.inf)])
        for number, door in enumerate(self._doors):
            if (
                door.open
                and self.overrides[number] == BY_ITS_TIMES
                and (opens := door.wait_at(time)) < np.inf
            ):
                shuts = opens + door.open_for(time + opens)
                found[number] = opens, shuts, shuts + door.wait_at(time + shuts) if shuts < np.inf else np.inf
        return found

    def waits_on_arrival(self, time: float) -> np.ndarray:
        """For each door, the seconds for which the nearest walker on its level would wait there.

        By the waits of this moment, people would hurry to and fro between doors that shut before they come.
        """
        crowd, waits = self._crowd, self.waits.copy()
        for number, door in enumerate(self._doors):
            if door.open is not None and self.overrides[number] == BY_ITS_TIMES:
                line = self._lines[number]
                near = crowd.positions[crowd.people["walking"] & (crowd.people["patch"] == line["patch"])]
                apart = np.hypot(*periodic.apart(near, np.array([line["x"], line["y"]]), crowd.period).T)
                walk = max(apart.min() - line["half_length"], 0.0) if len(near) else 0.0
                waits[number] = door.wait_at(time + walk / self._atlas.speed)
        return waits

    def _give_permits(self, time: float) -> None:
        """Also holds back the side of a capped door that has to wait, and notes who waits for a door."""
        crowd, people, progress = self._crowd, self._crowd.people, self._crowd.progress
        next_passage = self._next_passage
        people["permit"], progress["standoff"] = NO_DOOR, 0
        progress["door_is_shut"] = False
        is_barred = (self.waits > 0) | (next_passage > time)
        watched = self._lines[self._own]
        watched["closed"][self._has_first[watched["number"]]] = CLOSED
        found = approaches(crowd, watched, self._atlas.routes)
        found = found[~(self._is_one_way[found["door"]] & (found["across"] > 0))]
        is_far = np.isin(people["door"], self._own[watched["closed"][:, 0] == CLOSED])
        progress["at_door"] = is_far & (people["links"] > 1)
        found = self._hold_back_for_first(found)
        has_precedence = (found["across"] > 0) == bool(time // DOOR_SIDE_TIME % 2)
        # Whoever is close to the door keeps their turn. Of those who wait at the standoff, the side that has
        # precedence goes first. Whoever is still far off comes last.
        is_close = found["walk"] < DOOR_STANDOFF - _LEEWAY
        is_far_off = found["walk"] >= DOOR_STANDOFF + 4 * _LEEWAY
        rank = np.select([is_close, is_far_off, has_precedence], [0, 3, 1], default=2)
        turns, first_side = np.maximum(next_passage - time, self.waits), dict[int, bool]()
        for row, number, walk, across in found[np.lexsort((found["walk"], rank))].tolist():
            me, turn, is_open = people[row], turns[number], self.waits[number] == 0
            if is_open and turn <= PERMIT_NOTICE:
                me["permit"], me["permit_wait"] = number, turn
            elif abs(across) < me["radius"] - _IN_DOORWAY:
                me["permit"], me["permit_wait"] = (
                    number,
                    next_passage[number] - time if not is_open else turn,
                )
            progress["door_is_shut"][row] = is_barred[number]
            progress["at_door"][row] = turn > 0
            if self._headways[number]:
                if first_side.setdefault(number, across > 0) != (across > 0):
                    progress["standoff"][row] = _standoff(walk)
                turns[number] = max(turn, walk / me["v0"]) + self._headways[number]

    def _hold_back_for_first(self, found: np.ndarray) -> np.ndarray:
        """Keep people back while somebody comes the way that goes first. Returns the other approaches."""
        crowd, is_in_use = self._crowd, np.zeros(len(self._doors), bool)
        is_in_use[found["door"][found["across"] <= 0]] = True
        is_in_use &= self._has_first
        self._lines["closed"][self._own[is_in_use[self._lines["number"][self._own]]], 1] = CLOSED
        is_outside = found["across"] >= crowd.people["radius"][found["row"]] - _IN_DOORWAY
        is_held = is_in_use[found["door"]] & is_outside
        rows = found["row"][is_held]
        crowd.progress["door_is_shut"][rows] = crowd.progress["at_door"][rows] = True
        crowd.progress["standoff"][rows] = [_standoff(walk) for walk in found["walk"][is_held].tolist()]
        return found[~is_held]


def _standoff(walk: float) -> float:
    """The share of their speed that someone gives up for the other side, `walk` metres from the door."""
    return 1 - min(max((walk - DOOR_STANDOFF) / DOOR_STANDOFF_RANGE, DOOR_STANDOFF_PACE), 1)
