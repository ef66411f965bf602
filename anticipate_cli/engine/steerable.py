"""A simulation that a program changes between its steps, and copies."""

from typing import Any

import numpy as np

from anticipate_cli.engine.chains.arrays import POINT
from anticipate_cli.engine.intent.crowd import LEAVING, RIDING
from anticipate_cli.engine.intent.doors import BY_ITS_TIMES, OPENED, SHUT
from anticipate_cli.engine.intent.goals import Goal
from anticipate_cli.engine.simd.team import Team
from anticipate_cli.engine.simulation import Simulation, share_of
from anticipate_cli.records import TO_FOLLOW
from anticipate_cli.scene import Scene
from anticipate_cli.space.atlas import Atlas
from anticipate_cli.space.routing.eikonal import UNREACHED
from anticipate_cli.space.routing.pages import look_up

_ON_THE_ATLAS = ("forecast", "wayfinder")
"""The parts whose state means nothing on another atlas."""


class SteerableSimulation(Simulation):
    """It can be pickled, and `copy.deepcopy` gives one that goes on bit for bit."""

    def __getstate__(self) -> tuple[Any, ...]:
        return self._atlas, self.scene, self._threads, self.state()

    def __setstate__(self, saved: tuple[Any, ...]) -> None:
        atlas, scene, self._threads, state = saved
        self._team = Team(self._threads)
        self._assemble(scene, atlas)
        self.restore(state)

    def set_door(self, door: int, is_open: bool | None) -> None:
        """Open or shut a door whatever its times say, or with None give it back to them."""
        self._doors.overrides[door] = BY_ITS_TIMES if is_open is None else OPENED if is_open else SHUT
        self._doors.set(self.steps)
        self._update("rerouting")

    def redirect(self, ids: np.ndarray, targets: np.ndarray) -> None:
        """Send people who can move, and have not left, each to one of the scene's targets, or TO_FOLLOW."""
        self._add_routes(ids, targets)
        for person, target in zip(ids.tolist(), targets.tolist(), strict=True):
            self._journeys.redirect(person, target, self.time)
        self._update("following")
        self._journeys.measure(self.time)

    def without_route(self, ids: np.ndarray, targets: np.ndarray) -> np.ndarray:
        """Which of these people are present, and cannot get to their one of the targets."""
        self._add_routes(ids, targets)
        atlas, asks = self._atlas, np.isin(ids, self._crowd.people["id"]) & (targets != TO_FOLLOW)
        pairs = zip(targets[asks].tolist(), atlas.size[ids[asks]].tolist(), strict=True)
        routes = np.array([atlas.route_of[pair] for pair in pairs], int)
        places = self._crowd.positions[self._crowd.rows_of(ids[asks])]
        asks[asks] = look_up(atlas.routes.distance, routes, atlas.routes.grid, places)[:, 0] >= UNREACHED
        return asks

    def is_in_a_lift(self, person: int) -> bool:
        """Whether someone who is present is in a lift's car, or getting into one."""
        row, building = self._crowd.row_of(person), self.scene.building
        surface = self._atlas.site.surface_of[self._crowd.people["patch"][row]]
        is_in_car = building is not None and building.surfaces[surface].kind == "lift"
        return is_in_car or bool(self._crowd.progress["stage"][row] == RIDING)

    def set_plan(self, person: int, xy: np.ndarray | None) -> None:
        """Drive someone who is present along (atoms, 2) points from where they are. None lets them go."""
        (row,) = self._crowd.rows_of(np.array([person])).tolist()
        if self._crowd.progress["stage"][row] != LEAVING:
            self._driving.set_plan(row, xy, self.steps)
        self._crowd.ensemble.part_company()
        self._journeys.measure(self.time)

    def remove(self, ids: np.ndarray) -> None:
        """Take out people who are present. `waypoints` then tells where they were."""
        rows = self._crowd.rows_of(ids)
        staying = rows[self._crowd.progress["stage"][rows] != LEAVING]
        for row in staying.tolist():
            self._journeys.give_up(row, self.time)
        self._waypoints.note(staying, self.steps)
        self._leaving.take_out(rows)
        self._journeys.measure(self.time)

    def change_scene(self, scene: Scene) -> None:
        """Go on in a scene that begins with the people, groups, targets and journeys of the present one.

        Newcomers who are due enter at once, and `waypoints` then tells where. On the open plane, the floor
        may have grown about its middle.
        """
        state, known, old = self.state(), len(self.scene.people), self._atlas
        is_kept = old.take_on(scene)
        self._assemble(scene, old if is_kept else self._new_atlas(scene))
        for name, owner in self._owners().items():
            if is_kept or name not in _ON_THE_ATLAS:
                owner.restore(owner.with_newcomers(share_of(name, state)))
        if not is_kept:
            self._find_ways_again([end.target for end in old.destinations])
        wanted = {
            (person, target)
            for person in range(known, len(scene.people))
            for leg in scene.journeys[scene.people.journey[person]]
            for target in leg.targets
        }
        if is_kept and wanted:
            self._add_routes(*np.transpose(sorted(wanted)))
        was_in = self._sources.entered.copy()
        if len(scene.people) > known:
            self._update("sources", "assistance", "journeys", "following")
        self._waypoints.note(np.flatnonzero(~was_in[self._crowd.people["id"]]), self.steps)

    def _new_atlas(self, scene: Scene) -> Atlas:
        """It also has the routes of those who have been redirected."""
        atlas, sent_to = Atlas(scene).build_fields(self._team.each), self._journeys.ledger.sent_to
        for target, size in atlas.missing_routes(np.flatnonzero(sent_to >= 0), sent_to[sent_to >= 0]):
            atlas.add_destination(target, size)
        return atlas

    def _find_ways_again(self, targets: list[int]) -> None:
        """Give everyone's goal its route in a new atlas. `targets` has that of each earlier route."""
        crowd, atlas, goals = self._crowd, self._atlas, self._crowd.goals.of_journeys
        before, goals["route"] = goals["route"].copy(), -1
        for row in np.flatnonzero(crowd.goals.on_detour).tolist():
            crowd.goals.pop(row)
        for row in np.flatnonzero(before >= 0).tolist():
            goal, size = goals[row], int(atlas.size[crowd.people["id"][row]])
            if before[row] < len(targets):
                goal["route"] = atlas.route_of.get((targets[before[row]], size), -1)
                crowd.people["goal"]["route"][row] = goal["route"]
            elif goal["kind"] == POINT:
                spot: Goal = self._relocation.goal_at(row, np.array([goal["x"], goal["y"]]), goal["patch"])
                crowd.goals.set_journey(row, spot)
            else:
                self._relocation.stay(row)
        if self.scene.model.mean_field:
            self._forecast.mean_field.refresh(self._forecast.outlook(self.steps), 0, first=True)
        self._forecast.mean_field.note_doors(self._forecast.outlook(self.steps))
        self._choose_ways_again()

    def _add_routes(self, ids: np.ndarray, targets: np.ndarray) -> None:
        """Make sure that each of these people has a route to their one of the targets."""
        atlas, goes = self._atlas, targets != TO_FOLLOW
        if missing := atlas.missing_routes(ids[goes], targets[goes]):
            for target, size in missing:
                self._crowd.goals.renumber_routes(atlas.add_destination(target, size))
            self._forecast.mean_field.schedule()
            self._wayfinder.begin()
            self._choose_ways_again()

    def _choose_ways_again(self) -> None:
        self._wayfinder.note_waits(self.steps)
        self._journeys.review(np.arange(len(self._crowd)), self.time)
        self._journeys.measure(self.time)
