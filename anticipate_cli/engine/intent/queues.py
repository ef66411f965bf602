"""Targets with servers: first come, first served."""

import numpy as np
import shapely

from anticipate_cli.constants import QUEUE_JOINING_DISTANCE
from anticipate_cli.engine.chains.arrays import AREA, PERSON
from anticipate_cli.engine.intent.crowd import QUEUED, SOON, WAITING, Crowd
from anticipate_cli.engine.intent.goals import Goal
from anticipate_cli.engine.intent.relocation import Relocation
from anticipate_cli.engine.intent.stalls import trace_way
from anticipate_cli.records import VISIT
from anticipate_cli.scene import Scene
from anticipate_cli.space.atlas import Atlas
from anticipate_cli.space.places.queue_places import QueuePlaces
from anticipate_cli.space.routing.pages import look_up
from anticipate_cli.space.routing.ways import NO_WAYS

_WAY_OUT = 6.0
"""Metres of the way on from the servers that a queue keeps clear."""


class Queues:
    """`progress["visit"]` is someone's row in `visits`, or -1. Rising rows are the order of the queue."""

    def __init__(self, scene: Scene, atlas: Atlas, crowd: Crowd, relocation: Relocation) -> None:
        self._scene, self._atlas, self._crowd, self._relocation = scene, atlas, crowd, relocation
        self.servers = np.array([*(target.servers for target in scene.targets), 0])
        """For each target, and last for none."""
        self.visits = np.zeros(0, VISIT)
        self._places: dict[int, QueuePlaces] = {}

    def update(self, is_open: np.ndarray, time: float) -> tuple[list[int], list[int]]:
        """Let people join, move up and be called.

        Returns the rows of those who have a new place in a queue, and of those who now leave it for a server.
        """
        crowd, queueing, called = self._crowd, [], []
        progress = crowd.progress
        for row in np.flatnonzero(
            (progress["stage"] == WAITING) & (progress["until"] <= time + SOON)
        ).tolist():
            self.leave(row, time)
        for target in np.unique(progress["target"][self.servers[progress["target"]] > 0]).tolist():
            here = progress["target"] == target
            queue = np.flatnonzero(here & (progress["stage"] == QUEUED))
            busy = int((here & (progress["visit"] >= 0)).sum()) - len(queue)
            free = max(self.servers[target] - busy, 0) if is_open[target] else 0
            # Whoever finds a server free walks up to the head of the queue, and so steps up as far as anyone.
            notice = 0.0 if free > len(queue) else QUEUE_JOINING_DISTANCE
            joining = self._join(target, here, len(queue), notice, time)
            queue = np.r_[queue[np.argsort(progress["visit"][queue])], joining]
            self.visits["t_called"][progress["visit"][queue[:free]]] = time
            called += queue[:free].tolist()
            for place, row in enumerate(queue[free:].tolist()):
                if progress["stage"][row] != QUEUED or progress["place"][row] != place:
                    progress["place"][row] = place
                    queueing.append(row)
                    self._relocation.move(
                        row, self._places_at(target)[place], time, self._scene.targets[target].level
                    )
        return queueing, called

    def note_served(self, row: int, time: float) -> None:
        if (visit := self._crowd.progress["visit"][row]) >= 0:
            self.visits["t_served"][visit] = time

    def leave(self, row: int, time: float) -> None:
        """Someone frees their server, or gives up their place."""
        if (visit := self._crowd.progress["visit"][row]) >= 0:
            self.visits["t_done"][visit], self._crowd.progress["visit"][row] = time, -1

    def _join(self, target: int, here: np.ndarray, length: int, notice: float, time: float) -> np.ndarray:
        """People join once their walk to the servers is within `notice` metres of that from its end."""
        crowd, routes = self._crowd, self._atlas.routes
        rows = np.flatnonzero(here & (crowd.progress["visit"] < 0) & crowd.under_way & ~crowd.goals.on_detour)
        if len(rows) == 0:
            return rows
        end, to_go = self._places_at(target)[length], crowd.people["to_go"][rows]
        reach = look_up(routes.distance, crowd.people["goal"]["route"][rows[:1]], routes.grid, end[None])[
            0, 0
        ]
        rows = rows[np.argsort(to_go, kind="stable")[: int((to_go <= reach + notice).sum())]]
        new = np.full(len(rows), np.array((target, -1, -1, time, np.nan, np.nan, np.nan), VISIT))
        new["id"], crowd.progress["visit"][rows] = (
            crowd.people["id"][rows],
            len(self.visits) + np.arange(len(rows)),
        )
        self.visits = np.concatenate([self.visits, new])
        return rows

    def _places_at(self, target: int) -> QueuePlaces:
        """They depend on the scene alone, so a resumed run finds the same ones."""
        if target not in self._places:
            scene, atlas = self._scene, self._atlas
            size = max(size for end, size in atlas.route_of if end == target)
            origins, keep_clear = self._comings_and_goings(target, size)
            own = scene.targets[target]
            others = [scene.targets[other] for other in np.flatnonzero(self.servers) if other != target]
            shapes = [
                atlas.site.moved(shape, one.level)
                for one in others
                for shape in (one.shape, one.queue)
                if shape
            ]
            keep_clear = np.vstack([keep_clear, shapely.get_coordinates(shapely.segmentize(shapes, 0.3))])
            radius = float(atlas.passages.radii[size])
            self._places[target] = QueuePlaces(
                atlas, atlas.route_of[target, size], radius, own, origins, keep_clear
            )
        return self._places[target]

    def _comings_and_goings(self, target: int, size: int) -> tuple[np.ndarray, np.ndarray]:
        """The mean place from which people come to a target, and points on their ways on from it."""
        scene, atlas, people = self._scene, self._atlas, self._scene.people
        before, after = [], set()
        for journey, person in zip(*np.unique(people.journey, return_index=True), strict=True):
            legs = scene.journeys[journey]
            start = scene.groups[people.group[person]].source or shapely.Point(people.position[person])
            for number in (number for number, leg in enumerate(legs) if target in leg.targets):
                before.append(scene.targets[legs[number - 1].targets[0]].shape if number else start)
                after |= set(legs[number + 1].targets[:3] if number + 1 < len(legs) else ())
        centres = shapely.get_coordinates(shapely.centroid([scene.targets[target].shape, *before]))
        centres += atlas.site.offsets[scene.targets[target].level]
        shortest = atlas.routes._replace(cost=atlas.routes.distance, ways=NO_WAYS)
        ways, walker = [np.zeros((0, 2))], np.zeros(1, PERSON)
        for route in (
            atlas.route_of[end, size] for end in sorted(after)[:8] if (end, size) in atlas.route_of
        ):
            walker["goal"] = Goal(AREA, route)
            ways.append(trace_way(walker, centres[0], shortest, _WAY_OUT)[0])
        return centres[min(len(before), 1) :].mean(axis=0), np.vstack(ways)
