"""A running simulation: the step as a list of parts, and what can be read off it."""

import numpy as np

from anticipate_cli.constants import RETURNING_TIME
from anticipate_cli.engine.chains.probe import probe
from anticipate_cli.engine.extremes import Extremes
from anticipate_cli.engine.forecast import Forecast, Rerouting
from anticipate_cli.engine.intent.assistance import Assistance
from anticipate_cli.engine.intent.crowd import Crowd
from anticipate_cli.engine.intent.doors import Doors
from anticipate_cli.engine.intent.driving import Driving
from anticipate_cli.engine.intent.following import Following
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
from anticipate_cli.space.routing.entrances import with_entrances


class Simulation:
    """Call `start` (or `restore`), then `step` until `finished`."""

    def __init__(self, scene: Scene, threads: int | None = None) -> None:
        self.steps, self._threads, self._team = 0, threads, Team(threads)
        self._assemble(scene, Atlas(scene).build_fields(self._team.each))
        self._update("sources", "doors", "rerouting", "assistance", "journeys", "following", "waypoints")

    def _assemble(self, scene: Scene, atlas: Atlas) -> None:
        """Make the parts, with nobody present."""
        self.scene, scene, self._atlas, team = scene, with_entrances(scene), atlas, self._team
        # The speed given to people who never move must not change who is listed as a neighbour.
        speeds = np.where(atlas.is_static, atlas.speed, party_speeds(scene.people))
        self._crowd = crowd = Crowd(scene, atlas, speeds)
        self._relocation = relocation = Relocation(atlas, crowd)
        self._walking = walking = Walking(scene, atlas, crowd, team)
        self._leaving = Leaving(scene.model, crowd, walking.stepper)
        self._extremes = Extremes(scene, atlas, crowd, walking)
        self._waypoints = WaypointLog(scene, atlas.site, crowd)
        self._passages = passages = PassageLog(self.scene, atlas.site, crowd)
        self._doors = doors = Doors(scene, atlas, crowd, passages)
        self._wayfinder = wayfinder = Wayfinder(scene, atlas, crowd, doors)
        self._journeys = journeys = Journeys(scene, atlas, crowd, relocation, wayfinder, team)
        self._giving_way = GivingWay(scene.model, atlas, crowd, relocation, walking, journeys, team)
        self._driving = Driving(scene, atlas.site, crowd, journeys)
        self._sources = Sources(scene, atlas, crowd, journeys, self._driving)
        self._passengers = passengers = Passengers(scene, atlas, crowd, relocation, journeys, wayfinder)
        self._lifts = Lifts(scene, atlas, crowd, passengers, journeys)
        self._forecast = Forecast(scene, atlas, crowd, walking, journeys, doors, wayfinder, team)
        self._parts: dict[str, Part] = {
            "leaving": self._leaving,
            "walking": walking,
            "driving": self._driving,
            "extremes": self._extremes,
            "passages": passages,
            "wayfinder": wayfinder,
            "giving_way": self._giving_way,
            "sources": self._sources,
            "assistance": Assistance(scene, atlas, crowd, journeys),
            "journeys": journeys,
            "following": Following(scene, atlas, crowd, relocation, journeys),
            "doors": doors,
            "rerouting": Rerouting(doors, wayfinder, self._forecast),
            "lifts": self._lifts,
            "forecast": self._forecast,
            "waypoints": self._waypoints,
        }
        """In the order in which they act in each step."""

    @property
    def time(self) -> float:
        return self.steps * self.scene.model.dt

    @property
    def finished(self) -> bool:
        if self.time >= self.scene.duration - 1e-9:
            return True
        ledger = self._journeys.ledger
        arrivals = np.fmin(ledger.t_arrival, ledger.t_removed)
        arrivals[self.scene.people.is_trapped & np.isfinite(ledger.t_no_route)] = 0
        arrivals[ledger.turned_away >= 0] = 0
        arrivals = arrivals[self._journeys.is_going]
        if not self.scene.stop_on_arrival or len(arrivals) == 0 or np.isnan(arrivals).any():
            return False
        if self._driving.is_busy(self.time, self._sources.entered):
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

    def frame(self) -> Frame:
        return frame_of(self._crowd, self._atlas.site, self._lifts.heights(self.time))

    def plans(self) -> Plans:
        return plans_of(self._crowd, self._atlas.site, self.scene.model.links + 1, self.time)

    def velocities(self) -> np.ndarray:
        """(people, 2) m/s in the last step, for the rows of `frame`."""
        people = self._crowd.people[self._crowd.rows_by_id()]
        return (
            np.column_stack([people["step_x"], people["step_y"]])[~people["gone"]].astype(float)
            / self.scene.model.dt
        )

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
        return found and found.moved_by(-self._atlas.site.offsets[self._atlas.start_level[found.ids]])

    def state(self) -> State:
        """A copy of everything that `restore` needs to go on bit for bit, by keys such as "crowd.people"."""
        states = {name: owner.state() for name, owner in self._owners().items()}
        flat = {f"{name}.{key}": array for name, state in states.items() for key, array in state.items()}
        return flat | {"steps": np.array(self.steps)}

    def restore(self, state: State) -> None:
        for name, owner in self._owners().items():
            owner.restore(share_of(name, state))
        self.steps = int(state["steps"])

    def _owners(self) -> dict[str, Stateful]:
        return {"crowd": self._crowd, **self._parts}


def share_of(owner: str, state: State) -> State:
    """What the part with this name has saved, of a whole simulation's state."""
    return {key.partition(".")[2]: array for key, array in state.items() if key.startswith(f"{owner}.")}
