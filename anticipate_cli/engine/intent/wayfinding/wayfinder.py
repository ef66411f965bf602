"""The part of a step that follows everyone along their way, and keeps the queues that they expect."""

import math

import numpy as np

from anticipate_cli.constants import (
    CAPACITY_MEMORY,
    CAPACITY_TRUST,
    MEAN_FIELD_INTERVAL,
    WATCHED_WALK,
)
from anticipate_cli.engine.intent.crowd import CALLING, LEAVING, RIDING, Crowd
from anticipate_cli.engine.intent.doors import Doors
from anticipate_cli.engine.intent.headway import forget_headway
from anticipate_cli.engine.intent.stalls import forget_progress
from anticipate_cli.engine.intent.wayfinding.estimates import REQUEST, Known
from anticipate_cli.engine.intent.wayfinding.expectations import BINS, TRAVELLER, Expectations, bin_of
from anticipate_cli.engine.intent.wayfinding.search import ALL_KEPT, Scratch, choose_ways
from anticipate_cli.engine.intent.wayfinding.tracking import TRACK, follow_ways
from anticipate_cli.engine.part import Part, State
from anticipate_cli.scene import Scene
from anticipate_cli.space.atlas import Atlas
from anticipate_cli.space.rooms.links import BOARDING, NONE, RIDE
from anticipate_cli.space.routing.ways import STAGES

BOARDING_AHEAD = np.dtype([("start", "i8"), ("end", "i8"), ("walk", "f8"), ("is_direct", "?")])
"""The stops of someone's next ride, the walk to the car, and whether that passes no flight or barrier."""
_LONGEST_WAIT = 1e4
"""Seconds. A door that stays shut counts as this, so that people who have no other way go and wait at it."""


class Wayfinder(Part):
    """Owns everyone's way. `lost` holds the ids of those who have strayed from theirs in this step."""

    saved = ("_atlas.routes.ways.by_id", "_travellers", "_watched", "_priced_waits", "_bookings", "reach")
    by_id = saved[:2]

    def __init__(self, scene: Scene, atlas: Atlas, crowd: Crowd, doors: Doors) -> None:
        self._atlas, self._crowd, self._doors, self._dt = atlas, crowd, doors, scene.model.dt
        self._has_options = any(len(leg.targets) > 1 for legs in scene.journeys for leg in legs)
        self._horizon = atlas.speed * scene.model.T_ant
        self._travellers = np.zeros(len(scene.people), TRAVELLER)
        self._is_barrier = np.array([*(door.is_barrier for door in scene.doors), False])
        self.begin()

    def begin(self) -> None:
        """Take on the atlas's links. Call it again when they have changed, and let everyone choose anew."""
        queues, self._travellers["is_booked"] = self._atlas.links.queues, False
        self._travellers["avoided_until"] = 0
        self._bookings = np.zeros((len(queues), BINS), np.int32)
        self._watched = np.zeros((2, len(queues)))
        """For each queue, the recent seconds in which people waited at it, and how many passed in them."""
        self._scratch = Scratch.of(self._atlas.graph.map)
        self._priced_waits = np.zeros(len(self._atlas.links.table))
        self.is_needed = self._has_options or self._atlas.has_choices or len(self._atlas.stops.nodes) > 0
        """Without it, each route's own field shows the only way that there is."""
        self.lost = np.zeros(0, int)
        self.reach = np.zeros(len(self._atlas.links.table))
        """For each link, the metres from it within which people follow its field now, or soon will."""

    def restore(self, state: State) -> None:
        super().restore(state)
        self._atlas.graph.price(self._priced_waits, self._atlas.speed)

    def update(self, step: int) -> None:
        if not self.is_needed:
            return
        crowd, stage, ids = self._crowd, self._crowd.progress["stage"], self._crowd.people["id"]
        track, passed = np.zeros(len(crowd), TRACK), np.zeros(len(self._bookings))
        track["has_joined"] = (stage == CALLING) | (stage == RIDING) | (crowd.progress["visit"] >= 0)
        track["is_riding"] = stage == RIDING
        track["is_bound"], track["has_left"] = crowd.under_way | track["has_joined"], stage == LEAVING
        self._bookings[...], self.reach[...] = 0, 0
        routes, links = self._atlas.routes, self._atlas.links.table
        tallies = self._bookings, passed, self.reach
        follow_ways(
            crowd.ensemble.plans, crowd.people, track, self._travellers, routes, links, self._horizon, tallies
        )
        self.lost = ids[track["is_lost"]]
        self._watch(passed)
        if step % math.ceil(MEAN_FIELD_INTERVAL / self._dt) == 0:
            self.note_waits(step)

    def note_waits(self, step: int) -> None:
        """Beyond what they see, everyone expects the same wait at a door that has times, and at a lift."""
        links = self._atlas.links.table
        waits = np.append(np.minimum(self._doors.waits_on_arrival(step * self._dt), _LONGEST_WAIT), 0)[
            links["door"]
        ]
        lifts = links["queue"][links["kind"] == BOARDING]
        waits[links["kind"] == BOARDING] += (
            self._bookings[lifts].sum(axis=1) / self._atlas.links.queues["cap"][lifts]
        )
        if not np.array_equal(waits, self._priced_waits):
            self._priced_waits[:] = waits
            self._atlas.graph.price(waits, self._atlas.speed)

    def choose(
        self, rows: np.ndarray, options: np.ndarray, present: np.ndarray, companions: np.ndarray,
        is_escort: np.ndarray, time: float,
    ) -> np.ndarray:  # fmt: skip
        """Let people choose a target and a way to it, in the order given.

        Args:
            rows: Theirs.
            options: For each, a row of `estimates.OPTION`.
            present: For each, the option that they have chosen before, or NONE.
            companions: For each, the id of someone whose way they keep to, or NONE.
            is_escort: For each, whether they take that person out.
            time: Now, s.

        Returns:
            The option that each takes, or NONE if the rooms offer no way to any.
        """
        atlas, people, requests = self._atlas, self._crowd.people, np.zeros(len(rows), REQUEST)
        requests["id"], requests["speed"] = people["id"][rows], people["v0"][rows]
        requests["x"], requests["y"] = self._crowd.positions[rows].T
        requests["size"], requests["present"] = atlas.size[requests["id"]], present
        requests["companion"], requests["is_escort"] = companions, is_escort
        openings = np.minimum(self._doors.openings(time), [_LONGEST_WAIT, np.inf, _LONGEST_WAIT])
        places = np.ascontiguousarray(atlas.links.queues["places"])
        expected = Expectations(
            self._bookings, self._capacities(), places, openings, atlas.speed, float(time)
        )
        known = Known(atlas.routes, atlas.graph.map, expected, self._travellers)
        before = atlas.routes.ways.by_id[requests["id"]]
        choose_ways(requests, options, known, self._scratch)
        turned = np.flatnonzero(
            (requests["kept"] < ALL_KEPT) & (requests["option"] == present) & (present != NONE)
        )
        for number in turned.tolist():
            self._turn(int(rows[number]), before[number], int(requests["kept"][number]), time)
        return requests["option"]

    def boardings(self, rows: np.ndarray) -> np.ndarray:
        """For each row, a BOARDING_AHEAD. Its stops are NONE if the way holds no ride."""
        atlas, ids, found = self._atlas, self._crowd.people["id"][rows], np.zeros(len(rows), BOARDING_AHEAD)
        ways, numbers = atlas.routes.ways.by_id[ids], np.arange(STAGES)
        links = atlas.links.table[ways["stages"]["link"]]
        is_ahead = (numbers >= ways["at"][:, None]) & (numbers < ways["count"][:, None])
        is_ride = is_ahead & (links["kind"] == RIDE)
        ride, first = links[np.arange(len(rows)), is_ride.argmax(axis=1)], is_ride.argmax(axis=1)[:, None]
        for name, room in (("start", ride["room"]), ("end", ride["to"])):
            stops = np.searchsorted(atlas.stops.patch, atlas.regions.patch[room])
            found[name] = np.where(is_ride.any(axis=1), stops, NONE)
        is_before = is_ahead & (numbers < first)
        later = (ways["stages"]["walk"] * (is_before & (numbers > ways["at"][:, None]))).sum(axis=1)
        found["walk"] = self._travellers["walk"][ids] + later
        leaves_level = atlas.regions.patch[links["room"]] != atlas.regions.patch[links["to"]]
        is_obstacle = self._is_barrier[links["door"]] | (leaves_level & (links["kind"] != BOARDING))
        found["is_direct"] = ~(is_before & is_obstacle).any(axis=1)
        return found

    def _turn(self, row: int, before: np.void, kept: int, time: float) -> None:
        """Someone takes another way to the same target. A plan that has begun the old one must grow anew."""
        crowd, ways, me = self._crowd, self._atlas.routes.ways, self._crowd.people[row]
        if ways.covers[before["route"], 0] or me["goal"]["route"] != before["route"]:
            return
        forget_progress(crowd, row, time)
        forget_headway(crowd, row)
        end = self._atlas.routes.grid.nearest_nodes(crowd.ensemble.on_sheet(np.array([row]), me["links"]))
        given_up = before["stages"]["room"][before["at"] + kept + 1 : before["count"]]
        if me["links"] < crowd.ensemble.links or self._atlas.regions.rooms_of(end)[0] in given_up:
            crowd.ensemble.restart_plans(row)

    def _watch(self, passed: np.ndarray) -> None:
        """Count who passes while a queue stands: while more are close than could walk through freely."""
        queues, links = self._atlas.links.queues, self._atlas.links.table
        close = self._bookings[:, : round(bin_of(WATCHED_WALK))].sum(axis=1)
        is_busy = queues["is_watched"] & (close > 1 + queues["capacity"] * WATCHED_WALK / self._atlas.speed)
        if self._doors.waits.any():
            is_shut = np.append(self._doors.waits > 0, False)[links["door"]] & (links["queue"] != NONE)
            is_busy[links["queue"][is_shut]] = False
        self._watched *= math.exp(-self._dt / CAPACITY_MEMORY)
        self._watched[0, is_busy] += self._dt
        self._watched[1, is_busy] += passed[is_busy]

    def _capacities(self) -> np.ndarray:
        queues, (seconds, passed) = self._atlas.links.queues, self._watched
        seen = (CAPACITY_TRUST * queues["capacity"] + np.maximum(passed, 0)) / (CAPACITY_TRUST + seconds)
        return np.minimum(seen, queues["cap"])
