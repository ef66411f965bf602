"""All the fields of one scene, and which route serves whom."""

import copy
import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any, Literal

import numpy as np
import shapely

from anticipate_cli import periodic
from anticipate_cli.constants import POINT_REACH, REFUGE_RANGE, WELL_DEPTH
from anticipate_cli.network.exits import doorway_part
from anticipate_cli.network.rooms import Network
from anticipate_cli.scene import People, Scene, Target
from anticipate_cli.space.grids.grid import Site
from anticipate_cli.space.grids.passages import Passages, find_passages
from anticipate_cli.space.grids.turns import cost_of_turns
from anticipate_cli.space.grids.twins import Twins
from anticipate_cli.space.grids.walls import build_walls
from anticipate_cli.space.grids.zones import build_terrain
from anticipate_cli.space.rooms.fields import RoomFields
from anticipate_cli.space.rooms.graph import Graph
from anticipate_cli.space.rooms.links import Links
from anticipate_cli.space.rooms.regions import Regions
from anticipate_cli.space.routing.doors import DoorFields
from anticipate_cli.space.routing.eikonal import NO_LINKS, STOP, Connections, Seeds, march
from anticipate_cli.space.routing.entrances import with_entrances
from anticipate_cli.space.routing.flights import FlightFields, LiftStops
from anticipate_cli.space.routing.followers import End
from anticipate_cli.space.routing.local import seeds_at
from anticipate_cli.space.routing.routes import Each, Routes, RouteTable, in_turn
from anticipate_cli.space.routing.seeds import direction_seeds, place_seeds, standing_room
from anticipate_cli.space.routing.ways import WAY, Ways


@dataclass(frozen=True)
class Destination:
    """A target as bodies of one size class reach it."""

    target: int
    size: int
    seeds: Seeds
    point: np.ndarray | None
    """For a point target, where to stand."""
    depth: float
    """How far past the line of arrival the well bottoms out."""

    @property
    def end(self) -> End:
        return End(self.seeds, self.size, self.point is not None)


class Atlas:
    """`destinations[route]` tells where each of `routes` leads. A run needs `build_fields` too."""

    def __init__(self, scene: Scene) -> None:
        self.site = site = Site.of(scene.floor, scene.building)
        self._read_people(scene)
        people = scene.people
        self.speed = float(people.v0[~self.is_static | self.is_static.all()].mean())
        """The mean free speed, by which seconds become metres of walking."""
        self.least_radius = people.radius.min(initial=1)

        statics = self._static_bodies(people)
        radii = people.radius if self.is_static.all() else people.radius[~self.is_static]
        wanted = [{target for leg in journey for target in leg.targets} for journey in scene.journeys]
        pickups = {need.pickup for need in people.needs.tolist() if need}
        used = [scene.targets[target] for target in sorted(pickups.union(*wanted))]
        points = [site.moved(end.shape, end.level) for end in used if isinstance(end.shape, shapely.Point)]
        spots = self.starts[np.isfinite(self.starts[:, 0]) & ~self.is_static]
        spots = np.vstack([shapely.get_coordinates(points), spots])
        self.passages = find_passages(site, statics, radii, max(len(used), 1), spots)
        self.size = self.passages.class_of(people.radius)
        self.twins = Twins(site.sheet, self.passages.grid, self.passages.clearance)
        turns = cost_of_turns(site, self.passages.grid, self.twins) if scene.design else None
        self.terrain = build_terrain(scene.zones, site, self.passages, turns)
        self.stops = LiftStops(site.sheet, self.passages.grid, self.speed)
        self.doors = DoorFields(with_entrances(scene).doors, site, self.passages.grid, self.stops)
        if self.doors.lost.any():
            self.passages = replace(self.passages, free=self.passages.free & ~self.doors.lost)
        self._barred, marks = self.doors.barred, self.doors.one_way
        if site.sheet:
            marks = marks | self._add_flights(
                FlightFields(site.sheet, self.passages.grid, self.twins, self.speed), people
            )
            marks.flat[self.stops.nodes] |= STOP
        flat_marks = marks.ravel() if marks.any() else NO_LINKS.marks
        self._connections = Connections(flat_marks, self.twins.following, self.stops.nodes, self.stops.rides)

        walkers = np.unique(np.column_stack([people.journey, self.size])[~self.is_static], axis=0).tolist()
        pairs = {(target, size) for journey, size in walkers for target in wanted[journey]}
        for person in np.flatnonzero(people.needs).tolist():
            ends = wanted[people.journey[person]] | {people.needs[person].pickup}
            pairs.update(product(ends, self._sizes_of_helpers(person)))
        # In the open, with nothing to walk around, a direction needs no field.
        is_open_plane = not (self.site.has_walls or statics or scene.zones or scene.doors)
        self.destinations = [
            self._destination(target, scene.targets[target], size)
            for target, size in sorted(pairs)
            if not (is_open_plane and scene.targets[target].shape is None)
        ]
        self.route_of = {(end.target, end.size): route for route, end in enumerate(self.destinations)}
        # The paper's mean field chooses between the ways round an obstacle, however narrow they are. Slight
        # necks hold people up only if they are capped.
        necks: Literal["none", "clear"] = "none" if scene.model.crowd_cost == "social" else "clear"
        self._network = (
            scene.network
            if scene.design and necks == "clear"
            else Network.of(scene.floor, scene.building, scene.doors, necks=necks)
        )
        self.regions = Regions(self._network, site, self.passages.grid)
        ends = [destination.end for destination in self.destinations]
        # A follower's route has to reach over the whole floor.
        spare_range = math.inf if people.follows.any() else 2 * REFUGE_RANGE * scene.model.replan
        self.table = RouteTable(ends, self._link_rooms(), self.passages, self._connections, spare_range)

    def _read_people(self, scene: Scene) -> None:
        people, self.targets, self._model, self._scene = scene.people, scene.targets, scene.model, scene
        self.is_static = scene.is_static
        self.start_level = people.level
        self.starts = people.position + self.site.offsets[self.start_level]
        self.is_obstacle = self.is_static & np.isfinite(self.starts[:, 0])
        """Static people who have been taken out of a run have no position."""

    def missing_routes(self, ids: np.ndarray, targets: np.ndarray) -> list[tuple[int, int]]:
        """The targets and size classes that lack a route, if these people go there with their helpers."""
        pairs = set(zip(targets.tolist(), self.size[ids].tolist(), strict=True))
        for index in np.flatnonzero(self._scene.people.needs[ids]).tolist():
            pairs.update((int(targets[index]), size) for size in self._sizes_of_helpers(ids[index]))
        return sorted(pairs - set(self.route_of))

    def _sizes_of_helpers(self, person: int) -> list[int]:
        is_helper = self._scene.members_of(self._scene.people.needs[person].helpers)
        return list(np.unique(self.size[is_helper]).tolist())

    def take_on(self, scene: Scene) -> bool:
        """Serve a scene that has more people or targets than the last, if the grids will do for it.

        They will not for another floor, other static people, a new size of body, or the first followers.
        Routes to new targets are left to `add_destination`. Returns whether the scene was taken on.
        """
        old, people, known = self._scene.people, scene.people, len(self.size)
        stands = scene.is_static & np.isfinite(people.position[:, 0])
        if scene.floor is not self._scene.floor or bool(people.follows.any()) > bool(old.follows.any()):
            return False
        if stands[known:].any() or (stands[:known] != self.is_obstacle).any():
            return False
        sizes, means = np.full(len(people) - known, -1), people.means | (scene.building is None)
        for size in np.unique(self.size[~self.is_static]).tolist():
            rows = np.flatnonzero((self.size == size) & ~self.is_static)
            fits = (old.radius[rows].min() <= people.radius) & (people.radius <= self.passages.radii[size])
            sizes[(fits & (means == means[rows[0]]).all(axis=1))[known:]] = size
        if (sizes < 0).any():
            return False
        self._read_people(scene)
        self.size, ways = np.r_[self.size, sizes], self.routes.ways
        by_id = np.concatenate([ways.by_id, np.zeros(len(sizes), WAY)])
        self.table.routes = self.routes._replace(ways=ways._replace(by_id=by_id))
        return True

    def __deepcopy__(self, memo: dict[int, Any]) -> "Atlas":
        """A copy shares what no run changes."""
        fixed = self._scene, self.site, self.passages, self.walls, self.terrain, self.regions, self._network
        memo |= {id(part): part for part in fixed}
        twin = memo[id(self)] = copy.copy(self)
        vars(twin).update(copy.deepcopy(vars(self), memo))
        return twin

    def build_fields(self, each: Each = in_turn) -> "Atlas":
        """Fill the wall field and the routes, which take most of the time and memory. Returns the atlas."""
        self.walls = build_walls(self.site, self.least_radius)
        self.table.build(self.terrain.cost_per_metre, self.room_fields.size, each)
        self._build_rooms(each)
        return self

    @property
    def has_choices(self) -> bool:
        """Whether some room offers more than one way to some target."""
        return not self.graph.covers[:, 0].all()

    @property
    def routes(self) -> Routes:
        return self.table.routes

    def add_destination(self, target: int, size: int) -> int:
        """Insert a route before the spare ones. Returns its number. Everyone's way is forgotten."""
        destination, route = self._destination(target, self.targets[target], size), len(self.destinations)
        self.destinations.append(destination)
        self.route_of[target, size] = route
        ways = self._link_rooms()
        self.table.add(destination.end, ways, self.terrain.cost_per_metre, self.room_fields.size)
        self._build_rooms(in_turn)
        return route

    @cached_property
    def without_doors(self) -> Passages:
        """The passages for short walks, which take no escalator and no door that might be closed."""
        barred = self._barred
        return replace(self.passages, free=self.passages.free & ~barred) if barred.size else self.passages

    def lead_to(self, route: int, spots: np.ndarray, size: int, limit: float = math.inf) -> None:
        """Make a spare route lead to the nearest of (n, 2) spots on foot, from up to `limit` metres away."""
        grid, free = self.passages.grid, self.passages.free[size]
        nodes = np.array([node for spot in spots for node in seeds_at(spot, free, grid).nodes], int)
        cost, on_foot = (
            np.empty(grid.shape, np.float32),
            Connections(self._connections.marks, self._connections.twins),
        )
        march(
            Seeds.of(nodes, np.zeros(len(nodes))), free, np.ones_like(cost), grid.cell, cost, limit, on_foot
        )
        self.table.set_spare(route, cost - np.float32(POINT_REACH))

    def _link_rooms(self) -> Ways:
        ends = [(destination.target, destination.end) for destination in self.destinations]
        passages, regions = self.passages, self.regions
        self.links = Links(
            self._scene, self._network, self.site, passages, regions, self.stops, self.speed, ends
        )
        self.graph = Graph(self.links, [end.size for _, end in ends], len(passages.radii), len(regions))
        self.room_fields = RoomFields(self.links, self.graph, regions, passages)
        return Ways(np.zeros(len(self.size), WAY), self.graph.covers, regions.of_node, regions.table)

    def _build_rooms(self, each: Each) -> None:
        index, marks = self.terrain.cost_per_metre, self._connections.marks
        self.room_fields.build(self.routes, self.table.first_for_rooms, index, marks, each)
        self.graph.measure(self.routes)
        self.graph.price(np.zeros(len(self.links.table)), self.speed)

    def _static_bodies(self, people: People) -> list[shapely.Geometry]:
        rows, levels = self.is_obstacle, self.start_level[self.is_obstacle]
        discs = shapely.buffer(shapely.points(people.position[rows]), people.radius[rows])
        return [
            self.site.everywhere(shapely.union_all(discs[levels == level]), level)
            for level in np.unique(levels)
        ]

    def _add_flights(self, flights: FlightFields, people: People) -> np.ndarray:
        """Price them, and give those who take no stairs or no lifts classes of their own.

        Returns the one-way marks.
        """
        self.terrain.cost_per_metre[...] *= flights.cost_per_metre
        self._barred = self._barred | (flights.one_way > 0)
        # The first kind takes everything. It is kept even if nobody is of it.
        kinds, kind = np.unique(np.vstack([[False, False], ~people.means]), axis=0, return_inverse=True)
        if len(kinds) > 1:
            radii, free = self.passages.radii, self.passages.free
            self.size = self.size + len(radii) * kind.ravel()[1:]
            barred = [
                (flights.steps & no_stairs) | (flights.cars & no_lifts) for no_stairs, no_lifts in kinds
            ]
            free = np.concatenate([free & ~nodes for nodes in barred])
            self.passages = replace(self.passages, radii=np.tile(radii, len(kinds)), free=free)
        return flights.one_way

    def _destination(self, number: int, target: Target, size: int) -> Destination:
        if target.direction is not None:
            return Destination(
                number, size, direction_seeds(target.direction, self.passages, size), None, 0.0
            )
        if isinstance(target.shape, shapely.Point):
            asked = shapely.get_coordinates(target.shape)[0] + self.site.offsets[target.level]
            point = standing_room(asked, self.passages, self.passages.radii[size])
            laps = shapely.multipoints(point + periodic.lap_shifts(self.site.period))
            seeds = place_seeds(laps, self.passages, size)
            return Destination(number, size, seeds, point, POINT_REACH)
        shape = self.site.place(target.shape, target.level)
        if target.exit and self._model.walk_on > 0:
            shape = doorway_part(shape, self.site.area, self.passages.radii[size])
        lines = [shapely.LineString(door.line) for door in self._scene.doors if door.level == target.level]
        doors = self.site.moved(shapely.multilinestrings(lines), target.level) if lines else None
        seeds = place_seeds(shape, self.passages, size, doors)
        return Destination(number, size, seeds, None, min(WELL_DEPTH, -0.9 * seeds.costs.min(initial=0)))
