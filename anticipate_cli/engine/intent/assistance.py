"""Helpers fetch those who cannot leave alone, prepare them, take them out, and come back for the next."""

import math

import numpy as np

from anticipate_cli.constants import ESCORT_GAP, ESCORT_RANGE, PARTY_SLOWEST_PACE, REVIEW_INTERVAL
from anticipate_cli.engine.intent.crowd import (
    CALLING,
    DELAYED,
    DONE,
    DRIVEN,
    HELD,
    LEAVING,
    RIDING,
    SOON,
    Crowd,
)
from anticipate_cli.engine.intent.journeys import Journeys
from anticipate_cli.engine.part import Part
from anticipate_cli.scene import Scene
from anticipate_cli.space.atlas import Atlas
from anticipate_cli.space.routing.eikonal import UNREACHED
from anticipate_cli.space.routing.pages import look_up

_FIRST_PARTY = 1 << 30
"""The numbers of the helpers' parties lie beyond those of a scene's own."""


class Assistance(Part):
    """A helper's charge is the person whom they fetch or escort, as the itineraries have it.

    Escorts keep behind their charge, as those do who push a chair. One who got to a narrow exit first could
    neither leave nor come back.
    """

    saved = ("_stopped_at",)
    by_id = saved

    def __init__(self, scene: Scene, atlas: Atlas, crowd: Crowd, journeys: Journeys) -> None:
        self._scene, self._atlas, self._crowd, self._journeys = scene, atlas, crowd, journeys
        self._errands, self._needs = journeys.itineraries, scene.people.needs
        self._charges = np.flatnonzero(self._needs)
        self._counts = np.array([need.count for need in self._needs[self._charges]], int)
        members = {need.helpers: scene.members_of(need.helpers) for need in self._needs[self._charges]}
        self._helpers = np.flatnonzero(np.any([np.zeros(len(scene.people), bool), *members.values()], axis=0))
        self._may_help = np.array(
            [members[need.helpers][self._helpers] for need in self._needs[self._charges]]
        )
        """[charge, helper], by their places in `_charges` and `_helpers`."""
        self._stopped_at = np.zeros(len(scene.people))
        """For an escort who waits to be passed, the way that they had left when they stopped."""

    def update(self, step: int) -> None:
        if len(self._charges) == 0:
            return
        crowd, errands, time = self._crowd, self._errands, step * self._scene.model.dt
        rows = np.full(len(self._scene.people), -1)
        is_here = crowd.progress["stage"] != LEAVING
        rows[crowd.people["id"][is_here]] = np.flatnonzero(is_here)
        before = errands.charge[self._helpers]
        errands.charge[self._helpers[~self._are_on_duty(rows)]] = -1
        for charge in np.unique(before[before >= 0]).tolist():
            team = self._helpers[errands.charge[self._helpers] == charge]
            if rows[charge] >= 0 and crowd.progress["stage"][rows[charge]] == DELAYED:
                self._prepare(charge, team, rows, time)
            elif self._is_delivered(charge, rows[charge]) or len(team) == 0:
                self._part(charge)
            else:
                self._keep_behind(rows[charge], rows[team], step)
        self._dispatch(rows, time)
        for helper in self._helpers[errands.charge[self._helpers] != before].tolist():
            errands.is_escort[helper], self._journeys.paces[helper], crowd.parties[helper] = False, 1, -1
            if rows[helper] >= 0 and self._journeys.ledger.sent_to[helper] == -1:
                self._journeys.start_over(helper, time)

    def _are_on_duty(self, rows: np.ndarray) -> np.ndarray:
        """Which helpers are there, and have not been driven or sent elsewhere by a program."""
        own, stages = rows[self._helpers], np.append(self._crowd.progress["stage"], LEAVING)
        return (own >= 0) & (stages[own] != DRIVEN) & (self._journeys.ledger.sent_to[self._helpers] == -1)

    def _prepare(self, charge: int, team: np.ndarray, rows: np.ndarray, time: float) -> None:
        """Once the whole team has come and the preparation is over, all set off as a party."""
        crowd, need, progress = self._crowd, self._needs[charge], self._crowd.progress[rows[charge]]
        if np.count_nonzero(crowd.progress["stage"][rows[team]] == DONE) < need.count:
            progress["until"] = np.inf
        elif progress["until"] == np.inf:
            progress["until"] = max(time + need.preparation, self._scene.people.delay[charge])
        if progress["until"] <= time + SOON:
            self._errands.is_escort[team] = True
            crowd.parties[[charge, *team]] = _FIRST_PARTY + charge
            self._journeys.set_off(rows[[charge, *team]], time)

    def _is_delivered(self, charge: int, row: int) -> bool:
        """Whether someone is out, has a place in a refuge, or can get no further."""
        journeys, ledger = self._journeys, self._journeys.ledger
        if row < 0 or self._crowd.progress["stage"][row] > HELD or journeys.refuges.held[charge] >= 0:
            return True
        return bool(ledger.turned_away[charge] >= 0 or np.isfinite(ledger.t_no_route[charge]))

    def _part(self, charge: int) -> None:
        self._errands.charge[self._errands.charge == charge] = -1
        self._journeys.paces[charge], self._crowd.parties[charge] = 1, -1

    def _keep_behind(self, charge: int, escorts: np.ndarray, step: int) -> None:
        """Stop and start the escorts, given by rows. One who is ahead stands, and so makes way."""
        crowd, journeys, dt = self._crowd, self._journeys, self._scene.model.dt
        people, progress, party = crowd.people, crowd.progress, np.r_[charge, escorts]
        # One who has got to the target first is of no use there, and would be in the way.
        has_arrived = (progress["stage"][escorts] == DONE) & (progress["target"][escorts] >= 0)
        self._errands.charge[people["id"][escorts[has_arrived]]] = -1
        escorts, journeys.paces[people["id"][party]] = escorts[~has_arrived], 1
        at_lift = progress["stage"][charge] in (CALLING, RIDING)
        at_lift |= bool(np.isin(people["patch"][party], self._atlas.stops.patch).any())
        way_left = people["way_left"][charge] if self._is_walking(charge) else np.inf
        # The way left may have jumped with a change of mind, so it is also measured again at times.
        is_due = (step % math.ceil(REVIEW_INTERVAL / dt) == 0) & ~crowd.goals.on_detour[escorts]
        may_go = (way_left < self._stopped_at[people["id"][escorts]] - ESCORT_GAP) | is_due | at_lift
        for row in escorts[may_go & (progress["stage"][escorts] == DONE)].tolist():
            journeys.resume(row, step * dt)
            journeys.measure(step * dt)
        if at_lift:
            return
        for row in escorts[self._is_walking(escorts) & (people["way_left"][escorts] < way_left - ESCORT_GAP)]:
            self._stopped_at[people["id"][row]] = people["way_left"][row]
            journeys.pause(row)
        if way_left < np.inf:
            self._set_paces(charge, escorts[self._is_walking(escorts)], people["v0"][party].min())

    def _is_walking(self, rows: int | np.ndarray) -> np.ndarray:
        return (self._crowd.under_way & ~self._crowd.goals.on_detour)[rows]

    def _set_paces(self, charge: int, escorts: np.ndarray, speed: float) -> None:
        """Escorts close up or fall back to their gap, and their charge waits for one who lags."""
        me, others, paces = self._crowd.people[charge], self._crowd.people[escorts], self._journeys.paces
        lags = (
            others["way_left"] - me["way_left"] - others["radius"] - me["radius"] - ESCORT_GAP
        ) / ESCORT_RANGE
        paces[others["id"]] = np.minimum(np.maximum(1 + lags, PARTY_SLOWEST_PACE) * speed / others["v0"], 1)
        pace = np.clip(1 + len(escorts) - lags.max(initial=0), PARTY_SLOWEST_PACE, 1)
        paces[me["id"]] = pace * speed / me["v0"]

    def _dispatch(self, rows: np.ndarray, time: float) -> None:
        """Free helpers make up the teams that are short, and then go to the nearest who still wait."""
        crowd, errands, charges = self._crowd, self._errands, self._charges
        free = np.flatnonzero(self._are_on_duty(rows) & (errands.charge[self._helpers] < 0))
        own = crowd.progress[rows[self._helpers[free]]]
        free = free[(own["stage"] != DELAYED) | (own["until"] <= time + SOON)]
        if len(free) == 0:
            return
        teams = errands.charge[self._helpers]
        missing = self._counts - np.bincount(teams[teams >= 0], minlength=len(rows))[charges]
        is_waiting = (rows[charges] >= 0) & (crowd.progress["stage"][rows[charges]] == DELAYED)
        waiting = np.flatnonzero(is_waiting & (missing > 0) & ~self._scene.people.is_trapped[charges])
        walks = self._walks(waiting, free, rows) if len(waiting) else np.full((0, 0), np.inf)
        while np.isfinite(walks).any():
            begun = np.where((missing < self._counts)[waiting, None], walks, np.inf)
            best = (begun if np.isfinite(begun).any() else walks).argmin()
            one, helper = np.unravel_index(best, walks.shape)
            errands.charge[self._helpers[free[helper]]], walks[:, helper] = charges[waiting[one]], np.inf
            missing[waiting[one]] -= 1
            walks[missing[waiting] == 0] = np.inf

    def _walks(self, waiting: np.ndarray, free: np.ndarray, rows: np.ndarray) -> np.ndarray:
        """[waiting, free]: the metres that each helper has to each person. Infinite if they cannot help."""
        atlas, helpers = self._atlas, self._helpers[free]
        pickups, sizes = [need.pickup for need in self._needs[self._charges[waiting]]], atlas.size[helpers]
        routes = np.array(
            [[atlas.route_of.get((one, size), -1) for size in sizes.tolist()] for one in pickups]
        )
        can_help, walks = self._may_help[np.ix_(waiting, free)] & (routes >= 0), np.full(routes.shape, np.inf)
        places = self._crowd.positions[rows[helpers[np.nonzero(can_help)[1]]]]
        walks[can_help] = look_up(atlas.routes.distance, routes[can_help], atlas.routes.grid, places)[:, 0]
        return np.where(walks < UNREACHED, walks, np.inf)
