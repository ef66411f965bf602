"""Two jammed streams that merge onto a flight take turns: one off another flight, one off the floor.

Left to push, whichever has the straighter way in would take most of the flight. Observed streams share it
about evenly (Boyce, Purser and Shields 2009). So the stream that has had more of it lately eases off.
"""

from typing import NamedTuple

import numpy as np

from anticipate_cli.constants import JAMMED_PACE, MERGING_PACE, MERGING_RANGE, MOST_MERGING_LEAD
from anticipate_cli.engine.intent.crowd import Crowd
from anticipate_cli.engine.part import Part
from anticipate_cli.engine.walking import Walking
from anticipate_cli.space.atlas import Atlas
from anticipate_cli.space.routing.pages import look_up

_STEPS_PER_UPDATE = 3
_INSIDE = 0.3
"""Metres. A route leads onto a flight if it leads to a point this far beyond the edge."""


class Merge(NamedTuple):
    level: int
    flight: int
    """The one that both streams enter."""
    feeders: list[int]
    """The flights that end near it."""
    inside: np.ndarray
    """A point just beyond its edge, in the coordinates of the level's patch."""


class Merging(Part):
    """`leads` holds, for each merge, how many more have lately come from the floor than from a flight."""

    saved = ("leads",)

    def __init__(self, atlas: Atlas, crowd: Crowd, walking: Walking, dt: float) -> None:
        self._walking = walking
        self._atlas, self._crowd, self._dt, self._merges = atlas, crowd, dt, _merges_of(atlas)
        self.leads = np.zeros(len(self._merges), int)

    def update(self, step: int) -> None:
        """Bring everyone's `deference` up to date."""
        if not self._merges or self._walking.neighbours is None or (step - 1) % _STEPS_PER_UPDATE:
            return
        crowd, people, progress = self._crowd, self._crowd.people, self._crowd.progress
        patches, origins = np.ascontiguousarray(people["patch"]), progress["patches"]
        moved = np.flatnonzero(patches != origins[:, 0])
        is_going = crowd.under_way & ~crowd.goals.on_detour & (people["goal"]["route"] >= 0)
        going = np.flatnonzero(is_going)
        going = going[np.argsort(patches[going], kind="stable")]
        starts = np.searchsorted(patches[going], np.arange(len(self._atlas.site.offsets) + 1))
        leads, self.leads[:], progress["deference"] = self.leads.copy(), 0, 0
        for number, merge in enumerate(self._merges):
            entered = moved[(patches[moved] == merge.flight) & (origins[moved, 0] == merge.level)]
            lead = leads[number] + sum(-1 if origin in merge.feeders else 1 for origin in origins[entered, 1])
            if lead == 0:
                continue
            near = [going[starts[patch] : starts[patch + 1]] for patch in {merge.level, *merge.feeders}]
            rows, costs = self._approaching(merge, np.concatenate(near))
            came_from = np.where(origins[rows, 0] == merge.level, origins[rows, 1], origins[rows, 0])
            leading = (came_from[:, None] == merge.feeders).any(axis=1) == (lead < 0)
            behind = people[rows[~leading]]
            self.leads[number] = np.clip(lead, -MOST_MERGING_LEAD, MOST_MERGING_LEAD) if len(behind) else 0
            if (np.hypot(behind["step_x"], behind["step_y"]) < JAMMED_PACE * behind["v0"] * self._dt).any():
                # Those who are already before all of the other stream would only stand in its way.
                deferring = rows[leading & (costs > costs[~leading].min())]
                progress["deference"][deferring] = 1 - MERGING_PACE ** abs(self.leads[number])
        origins[moved] = np.column_stack([patches[moved], origins[moved, 0]])

    def _approaching(self, merge: Merge, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Those whose route leads onto the flight within MERGING_RANGE, and its cost that far."""
        crowd, routes = self._crowd, self._atlas.routes
        offsets = self._atlas.site.offsets
        shifts = offsets[merge.level] - offsets[crowd.people["patch"][rows]]
        apart = np.hypot(*(crowd.positions[rows] + shifts - merge.inside).T)
        rows, apart = rows[apart < MERGING_RANGE], apart[apart < MERGING_RANGE]
        own, there = crowd.people["goal"]["route"][rows], np.tile(merge.inside, (len(rows), 1))
        ends = (look_up(routes.cost, own, routes.grid, xy)[:, 0] for xy in (crowd.positions[rows], there))
        costs = np.subtract(*ends)
        return rows[costs > 0.3 * apart], costs[costs > 0.3 * apart]


def _merges_of(atlas: Atlas) -> list[Merge]:
    sheet, merges = atlas.site.sheet, []
    if sheet is None:
        return []
    for level, patch in enumerate(sheet.patches):
        joints = [joint for joint in patch.joints if sheet.kind_of(joint.beyond) not in ("level", "lift")]
        for line, flight, normal, _ in joints:
            near = [one for one in joints if one.line.distance(line) < MERGING_RANGE and one.beyond != flight]
            if near:
                inside = line.centroid.coords[0] + sheet.offsets[level] + _INSIDE * normal
                merges.append(Merge(level, flight, [one.beyond for one in near], inside))
    return merges
