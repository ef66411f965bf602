"""Who wants to go where, and when: delays, legs, waits and arrival."""

import numpy as np

from anticipate_cli.constants import POINT_REACH, REFUGE_ADMISSION, REVIEW_INTERVAL, SHUT_TARGET_DISTANCE
from anticipate_cli.engine.chains.arrays import AREA, DIRECTION, EXIT, POINT
from anticipate_cli.engine.chains.goal import along_ways
from anticipate_cli.engine.chains.step.advance import measure_to_go
from anticipate_cli.engine.intent.crowd import (
    CALLING,
    DELAYED,
    DONE,
    DRIVEN,
    HELD,
    LEAVING,
    QUEUED,
    RIDING,
    SOON,
    WAITING,
    WALKING,
    Crowd,
)
from anticipate_cli.engine.intent.displacement import are_displaced
from anticipate_cli.engine.intent.exits import Exits
from anticipate_cli.engine.intent.gathering import PASSING, STOPPING, WAITING_OUTSIDE, Gathering
from anticipate_cli.engine.intent.goals import WAITING_TURN, Goal
from anticipate_cli.engine.intent.headway import forget_headway, note_headway, stuck_rows
from anticipate_cli.engine.intent.itineraries import Itineraries
from anticipate_cli.engine.intent.parties import keep_parties_together
from anticipate_cli.engine.intent.queues import Queues
from anticipate_cli.engine.intent.refuges import Refuges
from anticipate_cli.engine.intent.relocation import Relocation
from anticipate_cli.engine.intent.stalls import forget_progress
from anticipate_cli.engine.intent.wayfinding.choice import Chooser
from anticipate_cli.engine.intent.wayfinding.wayfinder import Wayfinder
from anticipate_cli.engine.part import Part
from anticipate_cli.engine.simd.team import Team
from anticipate_cli.records import TO_FOLLOW, Ledger
from anticipate_cli.scene import Scene
from anticipate_cli.space.atlas import Atlas


class Journeys(Part):
    """Sets the bottom goal of each person's stack, and keeps the ledger."""

    by_id = (
        *(f"ledger.{column}" for column in Ledger._fields),
        "is_going",
        "paces",
        "itineraries.charge",
        "itineraries.is_escort",
        "refuges.held",
        "refuges.place",
        "exits.turns",
    )
    saved = (*by_id, "queues.visits", "_has_driven")
    growing = ("queues.visits",)

    def __init__(
        self,
        scene: Scene,
        atlas: Atlas,
        crowd: Crowd,
        relocation: Relocation,
        wayfinder: Wayfinder,
        team: Team,
    ) -> None:
        self._scene, self._atlas, self._crowd, self._relocation = scene, atlas, crowd, relocation
        self._team, self._wayfinder = team, wayfinder
        self.queues = Queues(scene, atlas, crowd, relocation)
        self.ledger = Ledger.empty(len(scene.people))
        self.itineraries = Itineraries(scene, crowd, self.ledger.sent_to)
        self.refuges, self.exits = Refuges(scene, atlas, crowd), Exits(scene, atlas, crowd)
        self._chooser = Chooser(scene, atlas, crowd, self.itineraries, wayfinder, self.refuges)
        self._gathering = Gathering(atlas, crowd, scene.model)
        people = scene.people
        self._T_close = np.array([group.T_close for group in scene.groups])[people.group]
        self._is_impatient, self._has_parties = np.isfinite(self._T_close).any(), (people.party >= 0).any()
        self._is_helped = people.needs.astype(bool)
        self._has_paces = (
            self._is_impatient or self._has_parties or bool(scene.doors) or self._is_helped.any()
        )
        self.paces = np.ones(len(people))
        """By id, the share of their speed that helpers and those whom they take out keep to."""
        self._has_driven = False
        """Whether anyone has been driven so far."""
        self._moment = np.where(people.party < 0, np.arange(len(people)), people.party)
        """Sets the steps in which each thinks again. A party does so together."""
        # Whoever follows a direction has somewhere to go, and never gets there.
        going = np.array([any(leg.targets for leg in legs) for legs in scene.journeys], bool)
        self.is_going = going[people.journey] & ~atlas.is_static

    def begin(self, ids: np.ndarray, time: float) -> None:
        """These people have just appeared."""
        self.ledger.t_enter[ids] = time
        people, waits = self._scene.people, self._atlas.is_static[ids] | self._is_helped[ids]
        for person in ids[people.is_trapped[ids]].tolist():
            self.ledger.t_no_route[person] = time
            self.ledger.sealed_target[person] = self._scene.journeys[people.journey[person]][-1].targets[0]
        until = np.where(waits, np.inf, time + people.delay[ids])
        self._crowd.progress["until"][self._crowd.rows_of(ids)] = until
        self.ledger.t_start[ids[self._atlas.is_static[ids]]] = time

    def redirect(self, person: int, target: int, time: float) -> None:
        """Replace what is left of someone's journey by one target, or by TO_FOLLOW.

        A delay, a ride or a given plan still runs its course.
        """
        self.ledger.sent_to[person], self.is_going[person] = target, target != TO_FOLLOW
        self.start_over(person, time)

    def start_over(self, person: int, time: float) -> None:
        """Someone has other legs than before, and begins with the first of them."""
        self.ledger.t_arrival[person], self.ledger.target[person] = np.nan, -1
        row = self._crowd.row_of(person)
        if row is not None and self._crowd.progress["stage"][row] in (RIDING, DRIVEN):
            self._crowd.progress["leg"][row] = 0
        elif row is not None and self._crowd.progress["stage"][row] != DELAYED:
            self._begin_leg([row], 0, time)

    def set_off(self, rows: np.ndarray, time: float) -> None:
        """These people begin their first leg."""
        ids = self._crowd.people["id"][rows]
        self.ledger.t_start[ids] = np.fmin(self.ledger.t_start[ids], time)
        self._begin_leg(rows.tolist(), 0, time)

    def pause(self, row: int) -> None:
        """Someone stands where they are, until they `resume` their leg."""
        self._crowd.progress["stage"][row], self._crowd.progress["target"][row] = DONE, -1
        self._relocation.stay(row)

    def suspend(self, row: int, time: float) -> None:
        """Someone is DRIVEN from now on, and gives up any place in a queue and any detour."""
        crowd, progress, person = self._crowd, self._crowd.progress[row], self._crowd.people["id"][row]
        self._has_driven = True
        self.queues.leave(row, time)
        if crowd.goals.on_detour[row]:
            crowd.goals.pop(row)
        self._relocation.stay(row)
        progress["stage"], crowd.people["walking"][row] = DRIVEN, False
        self.ledger.t_start[person] = np.fmin(self.ledger.t_start[person], time)

    def take_up(self, row: int, time: float) -> None:
        """Someone who was DRIVEN goes on with their leg, or stays where they are if they had arrived."""
        crowd = self._crowd
        crowd.ensemble.release(row)
        self._relocation.stay(row)
        if np.isfinite(self.ledger.t_arrival[crowd.people["id"][row]]):
            crowd.progress["stage"][row] = DONE
        else:
            self.resume(row, time)

    def give_up(self, row: int, time: float) -> None:
        """Someone is taken out, wherever they are on their journey."""
        person = self._crowd.people["id"][row]
        self.queues.leave(row, time)
        self._crowd.progress["stage"][row] = LEAVING
        self.ledger.t_removed[person], self.ledger.t_no_route[person] = time, np.nan
        self.ledger.sealed_target[person] = -1

    def interrupt(self, row: int, stage: int) -> None:
        """Someone is CALLING or RIDING a lift from now on, until they `resume` their leg."""
        self._crowd.progress["stage"][row] = stage

    def resume(self, row: int, time: float) -> None:
        """Someone goes on with the leg that was interrupted."""
        self._begin_leg([row], self._crowd.progress["leg"][row], time)

    def update(self, step: int) -> None:
        """Bring everyone's goal up to date, at the end of a step."""
        crowd, dt = self._crowd, self._scene.model.dt
        people, progress = crowd.people, crowd.progress
        time, ids, stage = step * dt, people["id"], progress["stage"]
        is_over = ((stage == DELAYED) | (stage == WAITING)) & (progress["until"] <= time + SOON)
        starts = is_over & (stage == DELAYED)
        if starts.any():
            self.set_off(np.flatnonzero(starts), time)
        for row in np.flatnonzero(is_over & ~starts).tolist():
            self._move_on(row, time)

        if self._chooser.any_switch(time - dt, time):
            reviews = (stage == HELD) | ((stage == WALKING) & (progress["visit"] < 0))
            reviews |= (stage == QUEUED) & ~self._chooser.is_open(progress["target"], time)
            self._choose(np.flatnonzero(reviews).tolist(), time, has_switched=True)
        elif self._wayfinder.is_needed:
            is_due = (self._moment[ids] + step) % round(REVIEW_INTERVAL / dt) == 0
            self.review(np.flatnonzero(is_due | np.isin(ids, self._wayfinder.lost)), time)
        self.measure(time)

    def review(self, rows: np.ndarray, time: float) -> None:
        """Those among these people who are on their way think again. Callers of a lift may give it up."""
        progress = self._crowd.progress
        is_walking = (progress["stage"][rows] == WALKING) & (progress["visit"][rows] < 0)
        self._choose(rows[is_walking].tolist(), time)
        if len(callers := rows[progress["stage"][rows] == CALLING]):
            stops = self._wayfinder.boardings(callers)["start"]
            self._choose(callers.tolist(), time)
            for row in callers[self._wayfinder.boardings(callers)["start"] != stops].tolist():
                if progress["stage"][row] == CALLING:
                    self._head_for(row, progress["target"][row], progress["purpose"][row], time)

    def measure(self, time: float) -> None:
        """See how far everyone has got, and act on it."""
        crowd = self._crowd
        people, progress, ids = crowd.people, crowd.progress, crowd.people["id"]
        self._measure_to_go()
        self._relocation.update()
        if self.queues.servers.any():
            self._serve(time)
        if self.refuges:
            self._admit(time)
        self._note_arrivals(time)
        people["walking"] = (crowd.under_way & ~crowd.goals.on_detour) | progress["relocating"]
        if self._has_paces or self._has_driven:
            pace = (1 - progress["standoff"]) * self.paces[ids]
            people["urgency"] = pace * (1 + 2 * np.minimum(time / self._T_close[ids], 1))
        if self._has_parties:
            people["urgency"] *= keep_parties_together(crowd, self._scene.people)
        if self._has_driven:
            # Someone who wants no more than the halting speed gains nothing by being at their goal.
            rows = np.flatnonzero(are_displaced(crowd))
            people["urgency"][rows] = self._scene.model.v_halt / people["v0"][rows]
        note_headway(crowd, time)

    def note_stuck(self, time: float) -> None:
        """Bring the ledger's `t_stuck` up to date."""
        crowd, ids = self._crowd, self._crowd.people["id"]
        is_free = crowd.under_way & (crowd.progress["purpose"] != WAITING_OUTSIDE)
        has_lost_route = np.isfinite(self.ledger.t_no_route[ids]) & ~self._scene.people.is_trapped[ids]
        is_free |= has_lost_route & (crowd.progress["stage"] == WALKING)
        # If a turn gets nowhere, those who have it are stuck.
        is_free &= crowd.goals.detours["purpose"] != WAITING_TURN
        rows = stuck_rows(crowd, is_free, time)
        self.ledger.t_stuck[:] = np.nan
        self.ledger.t_stuck[ids[rows]] = crowd.progress["headway_time"][rows]

    def settles(self, row: int, blocker: int, time: float) -> bool:
        """Let someone stop behind a person who stands, if that is as good as getting there.

        Returns if it is.
        """
        crowd = self._crowd
        me, progress, theirs = crowd.people[row], crowd.progress[row], crowd.progress[blocker]
        if self._scene.model.gathering_density == 0 or crowd.goals.on_detour[[row, blocker]].any():
            return False
        if self.refuges.held[me["id"]] >= 0:
            return False
        is_served = self.queues.servers[progress["target"]] > 0
        if progress["stage"] in (QUEUED, RIDING) or (is_served and progress["visit"] < 0):
            return False
        goal, other = me["goal"], crowd.people[blocker]
        apart = np.hypot(*(crowd.positions[blocker] - (goal["x"], goal["y"])))
        is_taken = goal["kind"] == POINT and apart < me["radius"] + other["radius"] and not other["walking"]
        is_taken = is_taken and me["to_go"] < 2 * (me["radius"] + other["radius"])
        has_joined = progress["target"] == theirs["target"] >= 0 and theirs["stage"] >= HELD
        has_joined = has_joined or progress["stage"] == theirs["stage"] == CALLING
        if progress["stage"] != WALKING:
            # Any spot at a shared target will do.
            if has_joined or is_taken:
                self._relocation.stay(row)
            return bool(has_joined or is_taken)
        has_joined = has_joined and goal["kind"] != EXIT
        has_joined &= not (self.refuges.is_refuge[progress["target"]] and progress["purpose"] == STOPPING)
        if not (
            is_taken or (has_joined and (progress["purpose"] != STOPPING or self._gathering.is_full(row)))
        ):
            return False
        self._arrive(row, time)
        return True

    def _serve(self, time: float) -> None:
        crowd, is_open = self._crowd, self._chooser.is_open(np.arange(len(self._scene.targets)), time)
        queueing, called = self.queues.update(is_open, time)
        crowd.progress["stage"][queueing] = QUEUED
        for row in called:
            if crowd.progress["stage"][row] == QUEUED:
                self._head_for(row, crowd.progress["target"][row], STOPPING, time)
        self._measure_to_go()

    def _admit(self, time: float) -> None:
        """Give out the places in refuges. Those who find one full go elsewhere, or else wait before it."""
        crowd, ids, progress = self._crowd, self._crowd.people["id"], self._crowd.progress
        is_coming = crowd.under_way & ~crowd.goals.on_detour & (progress["purpose"] == STOPPING)
        if self.refuges.admit(is_coming & ~self.itineraries.is_escort[ids]):
            is_bound = (
                np.isin(progress["stage"], (WALKING, HELD)) & self.refuges.is_refuge[progress["target"]]
            )
            self._choose(np.flatnonzero(is_bound).tolist(), time, has_switched=True)
            self._measure_to_go()
        is_turned_away = (progress["stage"] == HELD) & self.refuges.is_full[progress["target"]]
        self.ledger.turned_away[:] = -1
        self.ledger.turned_away[ids[is_turned_away]] = progress["target"][is_turned_away]

    def _measure_to_go(self) -> None:
        self._team.split(measure_to_go, (self._crowd.ensemble.plans, self._crowd.people), self._atlas.routes)

    def _move_on(self, row: int, time: float) -> None:
        """A wait is over."""
        crowd, progress = self._crowd, self._crowd.progress[row]
        if progress["leg"] == len(self.itineraries.legs(row)) - 1:
            self._finish(row, time)
        else:
            mates = crowd.progress[crowd.party_of(row)]
            is_busy = (mates["stage"] <= HELD) | (
                (mates["stage"] == WAITING) & (mates["until"] > time + SOON)
            )
            if not (is_busy & (mates["leg"] <= progress["leg"])).any():
                self._begin_leg([row], progress["leg"] + 1, time)

    def _begin_leg(self, rows: list[int], leg: int, time: float) -> None:
        crowd, progress = self._crowd, self._crowd.progress
        progress["leg"][rows], progress["stage"][rows], progress["target"][rows] = leg, WALKING, -1
        crowd.ensemble.release(rows)
        choosing = []
        for row, options in zip(rows, self.itineraries.options(rows), strict=True):
            self.queues.leave(row, time)
            if options:
                choosing.append(row)
            else:
                progress["stage"][row] = DONE
                if not (progress["relocating"][row] or crowd.goals.stacks["top"][row]):
                    self._relocation.stay(row)
        self._choose(choosing, time)

    def _choose(self, rows: list[int], time: float, has_switched: bool = False) -> None:
        """Unless a target has opened or shut, choosing the same one again changes nothing."""
        if not rows:
            return
        progress, ids = self._crowd.progress, self._crowd.people["id"]
        choices, targets = self._chooser.choose(rows, time), progress["target"]
        is_kept = (targets[choices.rows] == choices.targets) & (choices.targets >= 0) & (choices.sealed < 0)
        changes = np.transpose(choices)[has_switched | ~is_kept]
        for row, target, sealed in changes.tolist():
            if sealed != self.ledger.sealed_target[ids[row]]:
                self.ledger.sealed_target[ids[row]] = sealed
                self.ledger.t_no_route[ids[row]] = time if sealed >= 0 else np.nan
            if target < 0 or sealed >= 0:
                self.queues.leave(row, time)
                targets[row], progress["stage"][row] = -1, WALKING
                self._relocation.stay(row)
            else:
                self._aim(row, target, time)
        if len(changes):
            self._face_the_way(changes[:, 0])

    def _aim(self, row: int, number: int, time: float) -> None:
        """Head for a target, unless one does so already."""
        progress, legs = self._crowd.progress[row], self.itineraries.legs(row)
        stops = progress["leg"] == len(legs) - 1 or legs[progress["leg"]].wait > 0
        purpose = STOPPING if stops else PASSING
        if self.queues.servers[number]:
            purpose = STOPPING  # those who come while it is shut wait in its queue
        elif not self._chooser.is_open(number, time) or self._chooser.is_full(row, number):
            purpose = WAITING_OUTSIDE
        if (number, purpose) != (progress["target"], progress["purpose"]):
            self.queues.leave(row, time)
            self._head_for(row, number, purpose, time)

    def _head_for(self, row: int, number: int, purpose: int, time: float) -> None:
        progress, target = self._crowd.progress[row], self._scene.targets[number]
        legs, route = self.itineraries.legs(row), self._chooser.route(row, number)
        is_last, stops = progress["leg"] == len(legs) - 1, legs[progress["leg"]].wait > 0
        progress["target"], progress["purpose"], progress["stage"] = number, purpose, WALKING
        forget_progress(self._crowd, row, time)
        forget_headway(self._crowd, row)
        if target.direction is not None and purpose == WAITING_OUTSIDE:
            progress["stage"] = HELD
            self._relocation.stay(row)
            return
        if target.direction is not None:
            goal = Goal(DIRECTION, route, *target.direction)
        elif purpose == WAITING_OUTSIDE:
            goal = Goal(AREA, route, depth=-SHUT_TARGET_DISTANCE - REFUGE_ADMISSION * bool(target.refuge))
        elif target.exit and is_last and not stops:
            goal = Goal(EXIT, route)
        else:
            end = self._atlas.destinations[route]
            goal = (
                Goal(AREA, route, depth=end.depth)
                if end.point is None
                else Goal.at(end.point, route, POINT_REACH, target.level)
            )
        self._crowd.goals.set_journey(row, goal)

    def _face_the_way(self, rows: np.ndarray) -> None:
        """Those among these people who set off without a heading turn to where their way leads."""
        crowd, people = self._crowd, self._crowd.people
        has_none = (people["heading_x"][rows] == 0) & (people["heading_y"][rows] == 0)
        rows = rows[has_none & crowd.under_way[rows]]
        starters = people[rows]
        goals = starters["goal"] = crowd.goals.of_journeys[rows]
        ways, on_route = np.column_stack([goals["x"], goals["y"]]), goals["route"] >= 0
        if on_route.any():
            places = crowd.positions[rows[on_route]]
            ways[on_route] = along_ways(starters[on_route], self._atlas.routes, places)[:, 1:]
        crowd.ensemble.face(rows, ways.T)

    def _note_arrivals(self, time: float) -> None:
        crowd = self._crowd
        going, kind = crowd.under_way & ~crowd.goals.on_detour, crowd.people["goal"]["kind"]
        reach, is_served = np.zeros(len(crowd)), self.queues.servers[crowd.progress["target"]] > 0
        going &= ~is_served | (crowd.progress["visit"] >= 0)
        if len(rows := np.flatnonzero(going & ((kind == POINT) | (kind == AREA)))):
            reach[rows] = self._gathering.reach(rows, crowd.progress["purpose"][rows])
            stops = (kind[rows] == AREA) & (crowd.progress["purpose"][rows] == STOPPING) & ~is_served[rows]
            self._gathering.aim_inside(rows[stops])
            if self.refuges:
                reach = self.refuges.reach(reach)
        for row in np.flatnonzero(going & (crowd.people["to_go"] <= reach)).tolist():
            self._arrive(row, time)

    def _arrive(self, row: int, time: float) -> None:
        me, progress, legs = self._crowd.people[row], self._crowd.progress[row], self.itineraries.legs(row)
        is_last, wait = progress["leg"] == len(legs) - 1, legs[progress["leg"]].wait
        self.queues.note_served(row, time)
        if progress["purpose"] == PASSING:
            self._begin_leg([row], progress["leg"] + 1, time)
            return
        if is_last and progress["purpose"] == STOPPING and self._scene.design and not self._is_helping(row):
            wait = self.exits.take_turn(row, int(progress["target"]), time + wait) - time
        if progress["purpose"] == WAITING_OUTSIDE:
            progress["stage"] = HELD
        elif is_last and not (
            wait and (self._scene.targets[progress["target"]].exit or progress["visit"] >= 0)
        ):
            self._finish(row, time)
        else:
            progress["stage"], progress["until"] = WAITING, time + wait
        is_detained = me["goal"]["kind"] == EXIT and progress["stage"] != LEAVING
        if self.refuges.held[me["id"]] >= 0:
            self._relocation.walk_on(row, self.refuges.spot(row), time)
        elif progress["stage"] == HELD or me["to_go"] > 0 or is_detained or self._is_helping(row):
            self._relocation.stay(row)
        elif progress["stage"] != LEAVING and me["goal"]["kind"] == AREA:
            spot = self._gathering.spot_inside(row)
            if spot is not None:
                self._relocation.walk_on(row, spot, time)
            else:
                self._gathering.aim_inside(np.array([row]))

    def _is_helping(self, row: int) -> bool:
        return bool(self.itineraries.charge[self._crowd.people["id"][row]] >= 0)

    def _finish(self, row: int, time: float) -> None:
        person, progress = self._crowd.people["id"][row], self._crowd.progress[row]
        self.queues.leave(row, time)
        if self._is_helping(row):
            progress["stage"] = DONE
            return
        progress["stage"] = LEAVING if self._scene.targets[progress["target"]].exit else DONE
        self.ledger.t_arrival[person], self.ledger.target[person] = time, progress["target"]
