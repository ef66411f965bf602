"""How a run ended: who arrived, and why the others did not. The trajectories are not read."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import h5py
import numpy as np
import shapely

from anticipate_cli.periodic import nearest_images, wrapped_from
from anticipate_cli.results.clusters import clusters
from anticipate_cli.results.opening import open_result, read_table
from anticipate_cli.results.read import read_agents
from anticipate_cli.results.run import still_travel
from anticipate_cli.results.tables import layout
from anticipate_cli.results.tables.geometry import targets_from
from anticipate_cli.results.whereabouts import Whereabouts, places_of


class StuckPlace(NamedTuple):
    """People who are stuck together."""

    xy: tuple[float, float] | None
    """Where the one in their middle stands, m. None for people who entered after the last saved frame."""
    since: float
    """When the first of them last made headway, s."""
    ids: list[int]
    groups: dict[str, int]
    """How many of them belong to each group, by its name."""
    level: str = ""
    """In a building, the name of the level, flight or lift."""


class LostRoute(NamedTuple):
    """People of one group who have no route to the same target."""

    group: str
    target: str
    since: float
    """When the first of them lost it, s."""
    people: int


class RefugeUse(NamedTuple):
    name: str
    level: str
    """Empty without levels."""
    capacity: int
    sheltered: int
    turned_away: int
    """Those who wait before it because it is full. They have not arrived."""


@dataclass(frozen=True)
class Verdict:
    """The state of everyone at the end of a run."""

    travellers: int
    """Those with a place to reach: not static, staying, keeping a direction, or taken out on their way."""
    arrived: int
    last_arrival: float | None
    stuck: list[StuckPlace]
    """The place with the most people comes first."""
    lost_routes: list[LostRoute]
    due: dict[str, int]
    """The travellers who have not entered, by group."""
    under_way: int
    """The travellers who have entered and not arrived, and are not stuck, without a route or turned away."""
    trapped: int
    """Those who are stuck, have no route or were turned away, each counted once."""
    whereabouts: Whereabouts
    """Of everyone, with or without a place to reach."""
    refuges: list[RefugeUse]
    has_exits: bool

    @property
    def turned_away(self) -> int:
        return sum(refuge.turned_away for refuge in self.refuges)

    @property
    def stuck_people(self) -> int:
        return sum(len(place.ids) for place in self.stuck)

    @property
    def all_arrived(self) -> bool:
        return self.arrived == self.travellers


def read_verdict(path: Path) -> Verdict | None:
    """Say how the run in a result file ended.

    Args:
        path: A result, finished or not.

    Returns:
        The verdict, or None for a file of release 0.1, which does not store what it needs.
    """
    with open_result(path) as file:
        groups = read_table(file[layout.GROUPS])
        if "travellers" not in (groups.dtype.names or ()):
            return None
        names = [name.decode() for name in groups["name"]]
        targets, agents = targets_from(read_table(file[layout.TARGETS])), read_agents(file[layout.AGENTS])
        is_stuck, is_lost = np.isfinite(agents["t_stuck"]), np.isfinite(agents["t_no_route"])
        levels = read_table(file[layout.LEVELS])["name"] if layout.LEVELS in file else [b""]
        surfaces = [name.decode() for name in levels]
        stuck = _stuck_places(file, agents[is_stuck], names, surfaces) if is_stuck.any() else []
        lost_routes = _lost_routes(agents[is_lost], names, [target.name for target in targets])
    by_journey = groups["travellers"][agents["group"]] > 0
    travels = still_travel(agents, by_journey, targets)
    np.add.at(groups["travellers"], agents["group"], travels.astype(int) - by_journey)
    is_trapped = is_stuck | is_lost | (agents["turned_away"] >= 0)
    has_arrived = travels & np.isfinite(agents["t_arrival"])
    entered = np.bincount(agents["group"][travels], minlength=len(groups))
    due: Counter[str] = Counter()
    for name, count in zip(names, (groups["travellers"] - entered).tolist(), strict=True):
        due[name] += count
    return Verdict(
        travellers=int(groups["travellers"].sum()),
        arrived=int(has_arrived.sum()),
        last_arrival=float(agents["t_arrival"][has_arrived].max()) if has_arrived.any() else None,
        stuck=stuck,
        lost_routes=lost_routes,
        due=dict(+due),
        under_way=int((travels & ~has_arrived & ~is_trapped).sum()),
        trapped=int(is_trapped.sum()),
        whereabouts=Whereabouts.of(places_of(agents, targets), sum((+due).values())),
        refuges=[
            RefugeUse(
                target.name,
                surfaces[target.level],
                target.refuge,
                sheltered=int((has_arrived & (agents["target"] == index)).sum()),
                turned_away=int((agents["turned_away"] == index).sum()),
            )
            for index, target in enumerate(targets)
            if target.refuge
        ],
        has_exits=any(target.exit for target in targets),
    )


def _stuck_places(
    file: h5py.File, stuck: np.ndarray, names: list[str], surfaces: list[str]
) -> list[StuckPlace]:
    def place(people: np.ndarray, xy: tuple[float, float] | None, level: str = "") -> StuckPlace:
        groups = Counter(names[group] for group in people["group"])
        return StuckPlace(xy, float(people["t_stuck"].min()), people["id"].tolist(), dict(groups), level)

    rows, period = _last_frame(file), float(file.attrs.get("period_x", 0))
    seen = np.isin(stuck["id"], rows["id"])
    places = [] if seen.all() else [place(stuck[~seen], None)]
    stuck, rows = stuck[seen], rows[np.isin(rows["id"], stuck["id"])]
    left = shapely.from_wkt(file.attrs["wkt_geometry"]).bounds[0]
    xy = np.column_stack([wrapped_from(rows["x"], left, period), rows["y"]])
    level = rows["level"] if layout.LEVELS in file else np.zeros(len(rows), int)
    labels = clusters(xy, period, level)
    for own in (labels == label for label in np.unique(labels)):
        here = nearest_images(xy[own], xy[own][0], period)
        # The mean itself could lie in a wall.
        x, y = xy[own][np.hypot(*(here - here.mean(axis=0)).T).argmin()].tolist()
        places.append(place(stuck[own], (x, y), surfaces[level[own][0]]))
    return sorted(places, key=lambda found: -len(found.ids))


def _last_frame(file: h5py.File) -> np.ndarray:
    """The rows of those who are present at the end, by rising id. Earlier releases kept only the frames."""
    if len(file.get(layout.ENDING, ())):
        return read_table(file[layout.LAST_POSITIONS])
    trajectory = file[layout.TRAJECTORY]
    return trajectory[len(trajectory) - int(file[layout.CENSUS][-1]["present"]) :]


def _lost_routes(lost: np.ndarray, groups: list[str], targets: list[str]) -> list[LostRoute]:
    routes = []
    for group, target in sorted(set(lost[["group", "sealed_target"]].tolist())):
        since = lost["t_no_route"][(lost["group"] == group) & (lost["sealed_target"] == target)]
        name = targets[target] if target >= 0 else ""
        routes.append(LostRoute(groups[group], name, float(since.min()), len(since)))
    return sorted(routes, key=lambda route: route.since)
