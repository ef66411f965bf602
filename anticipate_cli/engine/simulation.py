"""A running simulation: the step as a list of parts, and what can be read off it."""

import numpy as np

from anticipate_cli.constants import RETURNING_TIME
from anticipate_cli.engine.chains.probe import probe
from anticipate_cli.engine.extremes import Extremes
from anticipate_cli.engine.forecast import Forecast, Rerouting
from anticipate_cli.engine.intent.crowd import Crowd
from anticipate_cli.engine.intent.doors import BY_ITS_TIMES, OPENED, SHUT, Doors
from anticipate_cli.engine.intent.giving_way import GivingWay
from anticipate_cli.engine.intent.journeys import Journeys
from anticipate_cli.engine.intent.lift_passengers import Passengers
from anticipate_cli.engine.intent.lifts import Lifts
from anticipate_cli.engine.intent.parties import party_speeds
from anticipate_cli.engine.intent.relocation import Relocation
from anticipate_cli.engine.intent.sources import Sources
from anticipate_cli.engine.intent.wayfinding.wayfinder import Wayfinder
from anticipate_cli.engine.leaving import Leaving
from anticipate_cli.engine.part import Part, State, Stateful
from anticipate_cli.engine.passages import PassageLog
from anticipate_cli.engine.simd.team import Team
from anticipate_cli.engine.snapshots import fields_of, frame_of, plans_of
from anticipate_cli.engine.walking import Walking
from anticipate_cli.engine.waypoints import WaypointLog
from anticipate_cli.model import EQUILIBRATION
from anticipate_cli.records import Census, Ending, Fields, Fluctuations, Frame, Ledger, Plans, Totals
from anticipate_cli.scene import Scene
from anticipate_cli.space.atlas import Atlas
from anticipate_cli.space.routing.eikonal import UNREACHED
from anticipate_cli.space.routing.entrances import with_entrances
from anticipate_cli.space.routing.pages import look_up


class Simulation:
    """Call `start` (or `restore`), then `step` until `finished`."""

    def __init__(self, scene: Scene, threads: int | None = None) -> None:
        self.scene, scene = scene, with_entrances(scene)
        self.steps = 0
        team = Team(threads)
        self._atlas = atlas = Atlas(self.scene).build_fields(team.each)
        # The speed given to people who never move must not change who is listed as a neighbour.
        speeds = np.where(atlas.is_static, atlas.speed, party_speeds(scene.people))
        self._crowd = crowd = Crowd(scene, atlas, speeds)
        relocation = Relocation(atlas, crowd)
        self._walking = walking = Walking(scene, atlas, crowd, team)
        self._leaving = Leaving(scene.model, crowd, walking.stepper)
        self._extremes = Extremes(scene, atlas, crowd, walking)
        self._waypoints = WaypointLog(scene, atlas.site, crowd)
        self._passages = passages = PassageLog(self.scene, atlas.site, crowd)
        self._doors = doors = Doors(scene, atlas, crowd, passages)
        self._wayfinder = wayfinder = Wayfinder(scene, atlas, crowd, doors)
        self._journeys = journeys = Journeys(scene, atlas, crowd, relocation, wayfinder, team)
        self._giving_way = GivingWay(scene.model, atlas, crowd, relocation, walking, journeys, team)
        self._sources = Sources(scene, atlas, crowd, journeys)
        self._passengers = passengers = Passengers(scene, atlas, crowd, relocation, journeys, wayfinder)
        self._lifts = Lifts(scene, atlas, crowd, passengers, journeys)
        self._forecast = Forecast(scene, atlas, crowd, walking, journeys, doors, wayfinder, team)
        self._parts: dict[str, Part] = {
            "leaving": self._leaving,
            "walking": walking,
            "extremes": self._extremes,
            "passages": passages,
            "wayfinder": wayfinder,
            "giving_way": self._giving_way,
            "sources": self._sources,
            "journeys": journeys,
            "doors": doors,
            "rerouting": Rerouting(doors, wayfinder, self._forecast),
            "lifts": self._lifts,
            "forecast": self._forecast,
            "waypoints": self._waypoints,
        }
        """In the order in which they act in each step."""
        self._update("sources", "doors", "rerouting", "journeys", "waypoints")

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
        self._walking.relax(2)
        if self.scene.model.mean_field:
            self._update("wayfinder")
            self._forecast.mean_field.refresh(self._forecast.outlook(self.steps), 0, first=True)
            if self._atlas.links.table["is_obstructed"].any():
                self._journeys.review(np.arange(len(self._crowd)), self.time)
                self._journeys.measure(self.time)
        self._walking.relax(EQUILIBRATION - 2)

    def step(self) -> None:
        """Advance by one time step."""
        self.steps += 1
        self._update(*self._parts)

    def _update(self, *names: str) -> None:
        for name in names:
            self._parts[name].update(self.steps)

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
        self._doors.set(self.steps)
        self._update("rerouting")

    def _add_routes(self, ids: np.ndarray, target: int) -> None:
        for size in np.unique(self._atlas.size[ids]).tolist():
            if (target, size) not in self._atlas.route_of:
                self._crowd.goals.renumber_routes(self._atlas.add_destination(target, size))
                self._forecast.mean_field.schedule()
                self._wayfinder.begin()
                self._wayfinder.note_waits(self.steps)
                self._journeys.review(np.flatnonzero(self._crowd.under_way), self.time)

    def frame(self) -> Frame:
        return frame_of(self._crowd, self._atlas.site, self._lifts.heights(self.time))

    def plans(self) -> Plans:
        return plans_of(self._crowd, self._atlas.site, self.scene.model.links + 1, self.time)

    def census(self) -> Census:
        requested = int((self.scene.people.t_request <= self.time + 1e-9).sum())
        return Census(
            requested,
            self._sources.queued(self.time),
            int((~self._crowd.people["gone"]).sum()),
            self._leaving.count,
        )

    def ledger(self) -> Ledger:
        self._journeys.note_stuck(self.time)
        self._lifts.note_stuck(self._journeys.ledger.t_stuck, self.time)
        return self._journeys.ledger

    def visits(self) -> np.ndarray:
        """Rows of `records.VISIT`, so far."""
        return np.concatenate([self._journeys.queues.visits, self._passengers.rides["visit"]])

    def passages(self) -> np.ndarray:
        """Rows of `records.PASSAGE` for the last step. Portals have their numbers in `scene.network`."""
        return self._passages.through_portals

    def flight_passages(self) -> np.ndarray:
        """The same for the middles of the flights. `portal` is then the flight's number in the building."""
        return self._passages.over_flights

    def waypoints(self) -> np.ndarray:
        """Rows of `records.WAYPOINT` for the last step."""
        return self._waypoints.latest

    def last_positions(self) -> np.ndarray:
        """A row of `records.WAYPOINT` for each person who is present."""
        return self._waypoints.of_everyone(self.steps)

    def extremes(self) -> np.ndarray:
        """A row of `records.EXTREMES` for each surface, so far."""
        return self._extremes.rows

    def ending(self) -> Ending:
        census = self.census()
        return Ending(self.time, census.present, census.queued, self._sources.most_queued)

    def door_switches(self) -> np.ndarray:
        """Rows of `records.DOOR_SWITCH`, so far."""
        return self._doors.switches[self._doors.switches["door"] < len(self.scene.doors)]

    def totals(self) -> Totals:
        stepper, replans = self._walking.stepper, self._giving_way.count
        overlap = float(self._extremes.rows["body_overlap"].max())
        return Totals(stepper.relaxation.cuts, stepper.held_steps, replans, overlap)

    def fields(self) -> list[Fields]:
        """For each level, the density of all halos and the final cost. Empty without any route."""
        if not self._atlas.destinations:
            return []
        density = self._forecast.mean_field.everyone(self._forecast.outlook(self.steps))
        return fields_of(self.scene, self._atlas, density, self.time)

    def probe(self, tau_0s: float) -> Fluctuations | None:
        """The chains' fluctuations at t = 0. Call it before `start`; it leaves the run as it is."""
        if tau_0s <= 0 or self._crowd.people["pinned"].all():
            return None
        before, ensemble = self.state(), self._crowd.ensemble
        self.start()  # for the mean field
        ensemble.restart_plans(np.arange(len(ensemble)))
        found = probe(
            ensemble, self._walking.stepper.relaxation, self._walking.world, self.scene.model, tau_0s
        )
        self.restore(before)
        return found.moved_by(-self._atlas.site.offsets[self._atlas.start_level[found.ids]])

    def state(self) -> State:
        """A copy of everything that `restore` needs to go on bit for bit, by keys such as "crowd.people"."""
        states = {name: owner.state() for name, owner in self._owners().items()}
        flat = {f"{name}.{key}": array for name, state in states.items() for key, array in state.items()}
        return flat | {"steps": np.array(self.steps)}

    def restore(self, state: State) -> None:
        for name, owner in self._owners().items():
            own = (key for key in state if key.startswith(f"{name}."))
            owner.restore({key.partition(".")[2]: state[key] for key in own})
        self.steps = int(state["steps"])

    def _owners(self) -> dict[str, Stateful]:
        return {"crowd": self._crowd, **self._parts}
