"""The areas of a run's floor, and a floor for a recording that has none."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely import Geometry
from shapely.affinity import translate

from anticipate_cli import periodic
from anticipate_cli.analysis.inputs.tracks import Rectangle, wrapped
from anticipate_cli.analysis.inputs.walls import without_open_edges
from anticipate_cli.building import Building
from anticipate_cli.errors import InputError
from anticipate_cli.results.levels import level_index, listed, on_surface
from anticipate_cli.results.recordings.read import HDF5_SUFFIXES, read_any
from anticipate_cli.results.run import BUILDING_ROW, TRAJECTORY_ROW, Run
from anticipate_cli.scene import Door, Floor

FLOOR_ADVICE = "give --floor, a scenario or a result file with the same coordinates"
OFF_FLOOR = 0.5
"""A recorded head can lean over a wall, but not by this many metres."""


@dataclass(frozen=True)
class FloorPlan(Floor):
    """What a recording can borrow from a scenario or a run."""

    doors: tuple[Door, ...] = ()
    building: Building | None = None


class FirstFloor:
    """Keeps the first run of a case without its people, for drawing maps on its floor."""

    run: Run

    def add(self, run: Run) -> None:
        if not hasattr(self, "run"):
            self.run = _without_people(run)


def _without_people(run: Run) -> Run:
    nobody = Run(run.name, run.trajectory[:0].copy(), run.fps, run.agents[:0].copy(), run.floor)
    drawn = (
        "walled",
        "period_x",
        "targets",
        "zones",
        "doors",
        "building",
        "named_rooms",
        "design",
        "network",
    )
    kept = {name: getattr(run, name) for name in drawn}
    part_of = run.part_of and replace(run.part_of, run=_without_people(run.whole))
    return replace(nobody, part_of=part_of, **kept)


def floor_from(source: Any) -> FloorPlan:
    """The floor of a run, a result file, a scenario (loaded, a file or a bundled name) or a Shapely area."""
    if isinstance(source, Floor):
        return FloorPlan(**vars(source))
    if isinstance(source, Geometry) and source.area > 0:
        return FloorPlan(source)
    if isinstance(source, str | os.PathLike) and Path(source).suffix.lower() in HDF5_SUFFIXES:
        source = read_any(Path(source))
    if isinstance(source, Run):
        if source.floor is None:
            raise InputError(f"--floor: {source.name} has no floor")
        return FloorPlan(source.floor, source.walled, doors=source.doors, building=source.building)

    from anticipate_cli.scenario.build import build_scene
    from anticipate_cli.scenario.load import Scenario, load_scenario

    if not isinstance(source, Scenario | str | Path):
        raise InputError(f"--floor takes a scenario or a result file, not {source!r}")
    scenario = source if isinstance(source, Scenario) else load_scenario(source)
    scene = build_scene(scenario.model_copy(update={"terms": None}))
    return FloorPlan(**vars(scene.floor), doors=scene.doors, building=scene.building)


def on_floor(recording: Run, floor: FloorPlan, level: str | None = None) -> Run:
    """The recording with this floor, or on this level of it. It is not periodic: no camera sees a seam."""
    placed = replace(recording, floor=floor.area, walled=floor.walled, doors=floor.doors)
    if floor.building is None:
        return placed
    placed = replace(placed, building=floor.building)
    if level is None and len(placed.level_names) > 1:
        raise InputError(f"say with --level where it was recorded: {listed(placed.level_names)}")
    surface = 0 if level is None else level_index(placed, level)
    rows = np.zeros(len(recording.trajectory), BUILDING_ROW)
    rows[list(TRAJECTORY_ROW.names or ())], rows["level"] = recording.trajectory, surface
    rows["z"] = floor.building.heights(rows["level"], np.c_[rows["x"], rows["y"]])
    return on_surface(replace(placed, trajectory=rows), surface)


def floorless(runs: Sequence[Run]) -> tuple[str, ...]:
    """A note on each run whose densities lack walls."""
    return tuple(
        f"{run.name} has no floor, so densities near its walls are too low; {FLOOR_ADVICE}."
        for run in runs
        if run.floor is None
    )


def share_off_floor(run: Run) -> float:
    """The share of the positions that lie well outside the floor."""
    if run.floor is None:
        return 0.0
    floor = without_open_edges(run, run.floor).buffer(OFF_FLOOR)
    x, y = wrapped(run, np.c_[run.trajectory["x"], run.trajectory["y"]]).T
    return float(np.mean(~shapely.intersects_xy(floor, x, y)))


def walkable_size(run: Run, areas: Sequence[Rectangle]) -> float:
    """The m2 of floor in these rectangles together, or of the whole floor if there are none."""
    boxes = []
    for area in areas:
        shift = wrapped(run, np.array([area[:2]]))[0, 0] - area[0]
        # An area that reaches over a periodic seam covers both ends.
        boxes += periodic.copies(translate(shapely.box(*area), shift), run.period_x)
    size = shapely.intersection_all([run.floor, shapely.union_all(boxes) if boxes else None]).area
    if not size:
        raise InputError("the measurement area lies off the floor; check --area")
    return size
