"""A running simulation: the step as a list of phases, and what can be read off it."""

import numpy as np

from anticipate_cli.constants import RETURNING_TIME
from anticipate_cli.engine.chains.arrays import EXIT, World
from anticipate_cli.engine.chains.probe import probe
from anticipate_cli.engine.chains.step.stepping import Stepper
from anticipate_cli.engine.intent.crowd import LEAVING, Crowd
from anticipate_cli.engine.intent.doors import BY_ITS_TIMES, OPENED, SHUT, Doors
from anticipate_cli.engine.intent.giving_way import GivingWay
from anticipate_cli.engine.intent.journeys import Journeys
from anticipate_cli.engine.intent.lift_passengers import Passengers
from anticipate_cli.engine.intent.lifts import Lifts
from anticipate_cli.engine.intent.merging import Merging
from anticipate_cli.engine.intent.parties import party_speeds
from anticipate_cli.engine.intent.relocation import Relocation
from anticipate_cli.engine.intent.sources import Sources
from anticipate_cli.engine.simd.team import Team
from anticipate_cli.engine.snapshots import fields_of, frame_of, plans_of
from anticipate_cli.model import EQUILIBRATION
from anticipate_cli.records import Census, Fields, Fluctuations, Frame, Ledger, Plans, Totals
from anticipate_cli.scene import Scene
from anticipate_cli.space.atlas import Atlas
from anticipate_cli.space.eikonal import UNREACHED
from anticipate_cli.space.escalators import with_entrances
from anticipate_cli.space.local import discs_at
from anticipate_cli.space.mean_field import MeanField, Outlook
from anticipate_cli.space.pages import look_up

_STEPS_PER_ARRANGING = 10


class Simulation:
    """Call `start` (or `restore`), then `step` until `finished`."""

    def __init__(self, scene: Scene, threads: int | None = None) -> None:
        self.scene, scene = scene, with_entrances(scene)
        self.steps = self._left = 0
        team = Team(threads)
        self._atlas = atlas = Atlas(scene).build_fields(team.each)
        # The speed given to people who never move must not change who is listed as a neighbour.
        speeds = np.where(atlas.is_static, atlas.speed, party_speeds(scene.people))
        self._crowd = crowd = Crowd(scene, atlas, speeds)
        self._stepper = Stepper(scene.model, scene.seed, team)
        relocation = Relocation(atlas, crowd)
        self._journeys = Journeys(scene, atlas, crowd, relocation, team)
        self._giving_way = GivingWay(atlas, crowd, scene.model, relocation, self._journeys.settles, team)
        self._sources = Sources(scene, atlas)
        self._mean_field = MeanField(scene, atlas, team.each)
        self._doors = Doors(scene, atlas, crowd)
        self._passengers = Passengers(scene, atlas, crowd, relocation, self._journeys.resume)
        self._lifts = Lifts(scene, atlas, crowd, self._passengers)
        self._merging = Merging(atlas, crowd, scene.model.dt)
        self._let_enter()
        self._work_doors()
        self._journeys.update(0)

    @property
    def time(self) -> float:
        return self.steps * self.scene.model.dt

    @property
    def finished(self) -> bool:
        if self.time >= self.scene.duration - 1e-9:
            return True
        arrivals = self._journeys.ledger.t_arrival[self._journeys.is_going]
        if not self.scene.stop_on_arrival or len(arrivals) == 0 or np.isnan(arrivals).any():
            return False
        crowd = self._crowd
        is_away = crowd.goals.on_detour | (crowd.progress["relocating"] & crowd.progress["returning"])
        return not (is_away & ~crowd.people["gone"]).any() or self.time >= arrivals.max() + RETURNING_TIME

    def start(self) -> None:
        """The first equilibration. The mean field joins in once the plans have grown."""
        self._relax(2)
        if self.scene.model.mean_field:
            self._mean_field.refresh(self._outlook(), 0, first=True)
        self._relax(EQUILIBRATION - 2)

    def step(self) -> None:
        """Advance by one time step."""
        self._let_leave()
        if self.steps % _STEPS_PER_ARRANGING == 0:
            self._crowd.arrange()
        self._walk()
        self.steps += 1
        if len(self._doors):
            self._doors.note_passages(self.time)
        self._let_enter()
        self._journeys.update(self.steps)
        self._work_doors()
        self._work_lifts()
        if self._mean_field.is_due(self.steps):
            self._mean_field.refresh(self._outlook(), self.steps)

    def redirect(self, ids: np.ndarray, target: int) -> None:
        """Send people who can move, and have not left, to one of the scene's targets from now on."""
        self._add_routes(ids, target)
        for person in ids.tolist():
            self._journeys.redirect(person, target, self.time)
        self._journeys.measure(self.time)

    def without_route(self, ids: np.ndarray, target: int) -> np.ndarray:
        """Those among these people who are present, and cannot get to a target."""
        self._add_routes(ids, target)
        atlas, ids = self._atlas, np.intersect1d(ids, self._crowd.people["id"])
        routes = np.array([atlas.route_of[target, size] for size in atlas.size[ids].tolist()], int)
        places = self._crowd.positions[self._crowd.rows_of(ids)]
        return ids[look_up(atlas.routes.distance, routes, atlas.routes.grid, places)[:, 0] >= UNREACHED]

    def set_door(self, door: int, is_open: bool | None) -> None:
        """Open or shut a door whatever its times say, or with None give it back to them."""
        self._doors.overrides[door] = BY_ITS_TIMES if is_open is None else OPENED if is_open else SHUT
        self._work_doors()

    def _add_routes(self, ids: np.ndarray, target: int) -> None:
        for size in np.unique(self._atlas.size[ids]).tolist():
            if (target, size) not in self._atlas.route_of:
                self._crowd.goals.renumber_routes(self._atlas.add_destination(target, size))
                self._mean_field.schedule()

    @property
    def _world(self) -> World:
        atlas = self._atlas
        return World(atlas.walls, atlas.routes, atlas.terrain, atlas.doors.lines, atlas.site.layout)

    def _work_doors(self) -> None:
        if len(self._doors) and self._doors.update(self.time):
            self._mean_field.note_doors(self._outlook())

    def _work_lifts(self) -> None:
        if len(self._lifts.cars):
            self._lifts.update(self.steps)
            self._journeys.measure(self.time)

    def _relax(self, tau_0s: float) -> None:
        relaxation = self._stepper.relaxation
        relaxation.settle(
            self._crowd.ensemble, self._world, relaxation.sweeps_in(tau_0s * self.scene.model.tau_0)
        )

    def _let_leave(self) -> None:
        """Those who have arrived at an exit are gone. Their rows stay for as long as they walk on."""
        crowd, walk_on = self._crowd, self.scene.model.walk_on
        leaving = crowd.progress["stage"] == LEAVING
        if not leaving.any():
            return
        new = np.flatnonzero(leaving & ~crowd.people["gone"])
        self._left += len(new)
        crowd.progress["until"][new] = self.time + walk_on * (crowd.people["goal"]["kind"][new] == EXIT)
        self._stepper.let_go(new, crowd.ensemble)
        if (dropped := leaving & (crowd.progress["until"] <= self.time + 1e-9)).any():
            crowd.keep(np.flatnonzero(~dropped))

    def _walk(self) -> None:
        if not self._crowd.people["pinned"].all() or self._crowd.people["gone"].any():
            neighbours = self._stepper.step(self.steps, self._crowd.ensemble, self._world)
            self._merging.update(self.steps)
            self._giving_way.update(neighbours, self.steps + 1)

    def _let_enter(self) -> None:
        ids, xy = self._sources.admit(self._crowd.ensemble, self.steps)
        if len(ids):
            self._crowd.add(ids, xy)
            self._journeys.begin(ids, self.time)

    def _outlook(self) -> Outlook:
        """Those whose plans end in an exit will be gone by the horizon."""
        crowd, people, links = self._crowd, self._crowd.people, self.scene.model.links
        rows = (people["links"] == links) & ~self._atlas.is_static[people["id"]] & ~people["gone"]
        stayers = np.zeros((0, 3))
        if self.scene.model.mean_field and self.scene.model.crowd_cost == "social":
            stays = np.flatnonzero(rows & ~self._journeys.is_going[people["id"]])
            by_id = stays[np.argsort(people["id"][stays])]
            spots = crowd.goals.of_journeys[by_id]
            stayers = discs_at(np.column_stack([spots["x"], spots["y"]]), people["radius"][by_id])
        ends, walking = crowd.ensemble.on_sheet(rows, links), people["walking"][rows]
        lingerers, walkers = np.zeros((0, 3)), np.zeros((0, 5))
        if self.scene.model.replan:
            lingers = rows & ~people["walking"] & ~crowd.goals.on_detour
            lingerers = discs_at(crowd.positions[lingers], people["radius"][lingers])
        if len(self._doors):
            ways = [crowd.positions, people["way_x"], people["way_y"], people["goal"]["route"]]
            walkers = np.column_stack(ways)[people["walking"]]
        routes = np.where(walking, people["goal"]["route"][rows], -1)
        offsets = self._stepper.relaxation.mean_ends.offsets(people["id"][rows])
        speeds = (people["v0"] * people["urgency"])[rows]
        queues, waits = self._passengers.queue_lengths(), self._doors.waits_on_arrival(self.time)
        return Outlook(ends, ~walking, routes, lingerers, stayers, walkers, waits, offsets, speeds, queues)

    def frame(self) -> Frame:
        return frame_of(self._crowd, self._atlas.site, self._lifts.heights(self.time))

    def plans(self) -> Plans:
        return plans_of(self._crowd, self._atlas.site, self.scene.model.links + 1, self.time)

    def census(self) -> Census:
        requested = int((self.scene.people.t_request <= self.time + 1e-9).sum())
        return Census(
            requested, self._sources.queued(self.time), int((~self._crowd.people["gone"]).sum()), self._left
        )

    def ledger(self) -> Ledger:
        self._journeys.note_stuck(self.time)
        self._lifts.note_stuck(self._journeys.ledger.t_stuck, self.time)
        return self._journeys.ledger

    def visits(self) -> np.ndarray:
        """Rows of `records.VISIT`, so far."""
        return np.concatenate([self._journeys.queues.visits, self._passengers.rides["visit"]])

    def door_switches(self) -> np.ndarray:
        """Rows of `records.DOOR_SWITCH`, so far."""
        return self._doors.switches[self._doors.switches["door"] < len(self.scene.doors)]

    def totals(self) -> Totals:
        stepper, replans = self._stepper, int(self._giving_way.count[0])
        return Totals(stepper.relaxation.cuts, stepper.held_steps, replans, stepper.worst_overlap)

    def fields(self) -> list[Fields]:
        """For each level, the density of all halos and the final cost. Empty without any route."""
        if not self._atlas.destinations:
            return []
        return fields_of(self.scene, self._atlas, self._mean_field.everyone(self._outlook()), self.time)

    def probe(self, tau_0s: float) -> Fluctuations | None:
        """The chains' fluctuations at t = 0. Call it before `start`; it leaves the run as it is."""
        if tau_0s <= 0 or self._crowd.people["pinned"].all():
            return None
        before, ensemble = self.state(), self._crowd.ensemble
        self.start()  # for the mean field
        ensemble.restart_plans(np.arange(len(ensemble)))
        found = probe(ensemble, self._stepper.relaxation, self._world, self.scene.model, tau_0s)
        self.restore(before)
        return found.moved_by(-self._atlas.site.offsets[self._atlas.start_level[found.ids]])

    def _arrays(self) -> dict[str, np.ndarray]:
        """What changes in place, and keeps its size."""
        routes = self._atlas.routes
        return self._journeys.ledger._asdict() | {
            "entered": self._sources.entered,
            "replans": self._giving_way.count,
            "density": self._mean_field.density,
            "pull": routes.pull,
            "door_lines": self._atlas.doors.lines,
            "door_queues": self._atlas.doors.queues,
            "door_overrides": self._doors.overrides,
            "door_passages": self._doors.next_passage,
            "door_waits": self._doors.waits,
            "merging_leads": self._merging.leads,
            "cars": self._lifts.cars,
            "lift_prices": self._atlas.stops.rides,
        }

    def _logs(self) -> dict[str, object]:
        """The object that holds each of the arrays that grow."""
        return {"visits": self._journeys.queues, "switches": self._doors, "rides": self._passengers}

    def state(self) -> dict[str, np.ndarray]:
        """A copy of everything that `restore` needs to go on bit for bit."""
        stepper, relaxation = self._stepper, self._stepper.relaxation
        counts = [self.steps, self._left, stepper.held_steps, relaxation.sweeps, relaxation.cuts]
        counts.append(relaxation.next_restart)
        logs = {name: getattr(owner, name) for name, owner in self._logs().items()}
        copies = {
            name: array.copy()
            for name, array in (
                self._arrays() | self._crowd.state() | self._atlas.table.state() | logs
            ).items()
        }
        return copies | {"counts": np.array(counts), "worst_overlap": np.array([stepper.worst_overlap])}

    def restore(self, state: dict[str, np.ndarray]) -> None:
        stepper, relaxation = self._stepper, self._stepper.relaxation
        self._atlas.table.restore(state)
        for name, array in self._arrays().items():
            array[...] = state[name]
        self._crowd.restore(state)
        for name, owner in self._logs().items():
            setattr(owner, name, state[name].copy())
        *counts, relaxation.next_restart = state["counts"].tolist()
        self.steps, self._left, stepper.held_steps, relaxation.sweeps, relaxation.cuts = counts
        stepper.worst_overlap = float(state["worst_overlap"][0])
