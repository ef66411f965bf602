"""Getting stalled people going again, which noise alone never does.

Someone stalled with nobody in the way plans afresh. Otherwise they ask to be let by, and
space/places/refuge.py finds who steps where. If the other is walking too, both are tried as the one who
passes. Of two requests that conflict, that of the person who has waited longer wins, so somebody always gets
on.
"""

import math

import numpy as np

from anticipate_cli import periodic
from anticipate_cli.constants import (
    CROWD_SIZE,
    CROWD_STALL_TIME,
    DETOUR_SLACK,
    LANE_PATIENCE,
    PATIENCE,
    REFUGE_RANGE,
    SLOWEST_DETOUR,
    STALL_CHECK_INTERVAL,
    STALL_TIME,
)
from anticipate_cli.engine.chains.arrays import EXIT, Chains
from anticipate_cli.engine.intent import stalls
from anticipate_cli.engine.intent.crowd import Crowd
from anticipate_cli.engine.intent.goals import GIVING_WAY, HOLDING, Detour
from anticipate_cli.engine.intent.journeys import Journeys
from anticipate_cli.engine.intent.relocation import Relocation
from anticipate_cli.engine.intent.turns import Turns
from anticipate_cli.engine.part import Part
from anticipate_cli.engine.simd.team import Team
from anticipate_cli.engine.walking import Walking
from anticipate_cli.model import Model
from anticipate_cli.space.atlas import Atlas
from anticipate_cli.space.places.refuge import Clearing, Encounter, clear_way

_SEARCHES, _PEOPLE_PER_SEARCH = 2, 200
"""The requests dealt with in one update, and the people for whom one is added. This bounds their cost."""
_OFF_THE_WAY = 1.0
"""m. A passer whose route misses a point by this distance is not going to reach it."""

Offer = tuple[int, np.ndarray, Clearing]
"""The passer's row, the rows of the encounter, and what they should do."""


class GivingWay(Part):
    """`count` holds the number of re-plans."""

    saved = ("count",)

    def __init__(
        self, model: Model, atlas: Atlas, crowd: Crowd, relocation: Relocation, walking: Walking,
        journeys: Journeys, team: Team,
    ) -> None:  # fmt: skip
        self._atlas, self._crowd, self._model, self._team = atlas, crowd, model, team
        self._relocation, self._walking, self._journeys = relocation, walking, journeys
        self._turns = Turns(atlas, crowd, relocation)
        self.count = 0
        self._hopeless: set[tuple[int, int, int]] = set()
        """In this update: a passer and a blocker for whom no way was found, and `count` at the time."""

    def update(self, step: int) -> None:
        neighbours, interval = self._walking.neighbours, math.ceil(STALL_CHECK_INTERVAL / self._model.dt)
        if neighbours is None or not self._model.replan or step % interval:
            return
        crowd, atlas, time = self._crowd, self._atlas, step * self._model.dt
        self._end_detours(time)
        self._turns.update(time)
        rows = stalls.find_stalled(crowd, atlas.routes, time)
        if len(rows) == 0:
            return
        chains = Chains(crowd.ensemble.plans, crowd.people, neighbours)
        found = stalls.find_blockers(rows, chains, atlas.routes, atlas.is_static, self._team)
        blockers, blocker_of = found["row"], np.full(len(crowd) + 1, stalls.NOBODY)
        blocker_of[rows] = blockers
        stands = (blockers >= 0) & ~crowd.people["walking"][blockers]
        # In a crowd that walks, plans stall all the time and free themselves. There, only a body that stalls
        # counts, and only if the person in its way makes no headway either.
        still = time - crowd.progress["headway_time"]
        both_still = np.minimum(still[rows], np.where(blockers >= 0, still[blockers], np.inf))
        waited = (neighbours.counts[rows, 0] < CROWD_SIZE) | (both_still > CROWD_STALL_TIME)
        alone = rows[waited & (blockers == stalls.NOBODY)]
        crowd.ensemble.restart_plans(alone)
        stalls.count_from(crowd, alone, time)
        self.count += len(alone)
        # Two who go the same way can still wedge each other in a door.
        wedged = (blocker_of[blockers] == rows) & (both_still > PATIENCE)
        conflict = (blockers >= 0) & (~found["same_direction"] | wedged)
        self._hopeless.clear()
        searches = _SEARCHES + len(crowd) // _PEOPLE_PER_SEARCH
        is_asked = (stands | (waited & conflict)) & ~self._journeys.exits.have_a_turn(blockers)
        for row, blocker in np.column_stack([rows, blockers])[is_asked].tolist():
            is_stalled = crowd.progress["best_time"][row] < time
            if is_stalled and not self._journeys.settles(row, blocker, time) and searches:
                searches -= 1
                self._resolve(row, blocker, time)

    def _resolve(self, row: int, blocker: int, time: float) -> None:
        crowd, detours = self._crowd, self._crowd.goals.detours
        passer = crowd.row_of(int(detours["passer"][row])) if crowd.goals.on_detour[row] else row
        stalls.count_from(crowd, row, time)
        if passer is None or self._takes_turns(row, blocker, time):
            return
        has_asked = len(self._involved(passer)) > 0
        offers = [self._offer(passer, blocker if passer == row else None)]
        if (
            not (has_asked and offers[0])
            and crowd.people["walking"][blocker]
            and not crowd.goals.on_detour[blocker]
        ):
            offers.append(self._offer(blocker, row))

        def price(offer: Offer) -> float:
            return offer[2].cost / (PATIENCE + time - crowd.progress["headway_time"][offer[0]])

        if possible := [offer for offer in offers if offer]:
            self._carry_out(min(possible, key=price), time)
        else:
            stalls.count_from(crowd, row, time + 2 * STALL_TIME)

    def _takes_turns(self, row: int, blocker: int, time: float) -> bool:
        """If crowds face each other, the side that has waited longer gets the turn. Returns whether that is
        settled.

        Where there is room for two lanes, they first get some time to form by themselves.
        """
        crowd, turns = self._crowd, self._turns
        if (
            crowd.goals.on_detour[[row, blocker]].any()
            or not crowd.people["walking"][blocker]
            or turns.is_near_one(row)
        ):
            return False
        are_crowds = [turns.is_crowd_behind(row, blocker), turns.is_crowd_behind(blocker, row)]
        if not any(are_crowds):
            return False
        narrows = turns.narrows([self._way_of(one)[0] for one in (row, blocker)])
        if narrows is None and time - crowd.progress["headway_time"][[row, blocker]].max() < LANE_PATIENCE:
            return True
        if not all(are_crowds):
            return False
        pair = sorted((row, blocker), key=lambda one: crowd.progress["headway_time"][one])
        begun = any(turns.begin(one, self._way_of(one, narrows)[0], time) for one in pair)
        self.count += begun
        return begun

    def _involved(self, passer: int) -> np.ndarray:
        """The rows of those who make a detour for someone's request, that person included."""
        goals = self._crowd.goals
        return np.flatnonzero(goals.on_detour & (goals.detours["passer"] == self._crowd.people["id"][passer]))

    def _way_of(self, row: int, start: np.ndarray | None = None) -> tuple[np.ndarray, bool]:
        """The route of someone's journey, whatever detour they are on, and whether they remain at its end."""
        crowd = self._crowd
        me = crowd.people[row : row + 1].copy()
        me["goal"] = crowd.goals.of_journeys[row]
        start = crowd.positions[row] if start is None else start
        way, ends = stalls.trace_way(me, start, self._atlas.routes, 1.5 * REFUGE_RANGE)
        return way, ends and me["goal"]["kind"][0] != EXIT

    def _offer(self, passer: int, blocker: int | None) -> Offer | None:
        crowd, people = self._crowd, self._crowd.people
        way, stays = self._way_of(passer)
        near, positions = crowd.near(way[0], people["patch"][passer], REFUGE_RANGE)
        is_other = (near != passer) & ~people["gone"][near] & ~self._atlas.is_static[people["id"][near]]
        is_other &= ~people["driven"][near] & ~self._journeys.exits.have_a_turn(near)
        others, positions = near[is_other], positions[is_other]
        if blocker is None or blocker == passer:
            apart = np.linalg.norm(positions[:, None] - way[1:60], axis=2)
            hit = apart < (people["radius"][others] + people["radius"][passer])[:, None]
            if not hit.any():
                return None
            blocker = int(others[hit[:, hit.any(axis=0).argmax()].argmax()])
        # Two who block each other both ask, and each is tried as the passer both times.
        if blocker not in others or (request := (passer, blocker, self.count)) in self._hopeless:
            return None
        order = np.argsort(others != blocker, kind="stable")
        rows, positions = np.r_[passer, others[order]], np.vstack([way[0], positions[order]])
        going = people["walking"][rows] & ~crowd.goals.on_detour[rows]
        directions = np.column_stack([people["way_x"][rows], people["way_y"][rows]]) * going[:, None]
        heeds = (people["ignored_bits"][rows] & people["group_bit"][passer] == 0) | (rows == passer)
        movable = heeds & ~(self._outranking(passer, rows) | crowd.on_escalator[rows])
        size = self._atlas.size[people["id"][rows]]
        meeting = Encounter(
            positions, people["radius"][rows].astype(float), size, movable, directions, way, stays
        )
        clearing = clear_way(meeting, self._atlas.without_doors) if movable[1] else None
        if clearing is None:
            self._hopeless.add(request)
            return None
        return passer, rows, clearing

    def _outranking(self, passer: int, rows: np.ndarray) -> np.ndarray:
        """Which of these are busy with the request of someone who has waited longer than this passer."""
        crowd, passers, on_detour = (
            self._crowd,
            self._crowd.goals.detours["passer"],
            self._crowd.goals.on_detour,
        )
        ids, since = crowd.people["id"], crowd.progress["headway_time"]
        asking = np.flatnonzero(np.isin(ids, passers[on_detour]))
        is_before = (since[asking] < since[passer]) | (
            (since[asking] == since[passer]) & (ids[asking] < ids[passer])
        )
        return np.isin(np.where(on_detour[rows], passers[rows], ids[rows]), ids[asking[is_before]])

    def _carry_out(self, offer: Offer, time: float) -> None:
        (passer, rows, clearing), crowd, goals = offer, self._crowd, self._crowd.goals
        movers, ids = rows[[0, *clearing.moves]], crowd.people["id"]
        # Any request in which one of them took part is off. A turn goes on without them.
        cancelled = np.r_[ids[movers], goals.detours["passer"][movers[goals.on_detour[movers]]]]
        for row in np.flatnonzero(
            goals.on_detour & np.isin(goals.detours["passer"], cancelled[cancelled >= 0])
        ).tolist():
            self._relocation.end_detour(row, time)
        slowest = SLOWEST_DETOUR * float(crowd.people["v0"][movers].min())
        cleared = time + DETOUR_SLACK + max(move.cost for move in clearing.moves.values()) / slowest
        for index, move in clearing.moves.items():
            passage = float(np.hypot(*(move.until - clearing.hold)))
            deadline = cleared + DETOUR_SLACK + passage / slowest
            goal = self._relocation.goal_at(rows[index], move.path[-1], crowd.people["patch"][passer])
            self._relocation.begin_detour(
                rows[index], Detour(goal, GIVING_WAY, ids[passer], move.until, deadline), time
            )
        goal = self._relocation.goal_at(passer, clearing.hold)
        self._relocation.begin_detour(
            passer, Detour(goal, HOLDING, ids[passer], clearing.hold, cleared), time
        )
        self.count += 1

    def _end_detours(self, time: float) -> None:
        crowd, goals = self._crowd, self._crowd.goals
        if not goals.on_detour.any():
            return
        for person in np.setdiff1d(goals.detours["passer"][goals.on_detour], -1).tolist():
            rows = np.flatnonzero(goals.on_detour & (goals.detours["passer"] == person))
            passer, over = crowd.row_of(person), goals.detours["deadline"][rows] <= time
            if passer in rows:
                made_way = (crowd.people["to_go"][rows] <= 0.05) | (rows == passer)
                over |= (rows == passer) & made_way.all()
            elif passer is None or not crowd.people["walking"][passer]:
                over[:] = True
            else:
                way = self._way_of(passer)[0]
                until = periodic.nearest_images(goals.detours["until"][rows], way[0], crowd.period)
                apart = np.linalg.norm(until[:, None] - way, axis=2)
                over |= (apart.argmin(axis=1) == 0) | (apart.min(axis=1) > _OFF_THE_WAY)
            for row in rows[over].tolist():
                self._relocation.end_detour(row, time)
