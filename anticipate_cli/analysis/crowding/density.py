"""The density around each person: one over the area of their Voronoi cell."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from anticipate_cli.analysis.crowding.voronoi import REACH, areas_within
from anticipate_cli.analysis.inputs.tracks import Tracks, frames_within, wrapped
from anticipate_cli.analysis.inputs.walls import distance_to, opened, outline, outline_of
from anticipate_cli.building import Line
from anticipate_cli.errors import InputError
from anticipate_cli.results.run import Run

INTERVAL = 0.5
"""Seconds between the frames that are measured."""


class Densities(NamedTuple):
    rows: np.ndarray
    """Of the tracks, rising."""
    density: np.ndarray
    """People per m2."""
    interval: float
    """The seconds that each row stands for."""


def densities(run: Run, tracks: Tracks, span: tuple[float, float]) -> Densities:
    """Everyone's density, in the frames that are about `INTERVAL` apart from the start of `span` (s) on."""
    stride = max(round(INTERVAL * run.fps), 1)
    rows = np.flatnonzero(frames_within(run, tracks.frame, span))
    if not len(rows):
        raise InputError(f"nobody is there between {span[0]:g} and {span[1]:g} s")
    rows = rows[(tracks.frame[rows] - tracks.frame[rows].min()) % stride == 0]
    return Densities(rows, 1 / cell_areas(run, tracks.xy[rows], tracks.frame[rows]), stride / run.fps)


def cell_areas(run: Run, xy: np.ndarray, frame: np.ndarray) -> np.ndarray:
    """The m2 of the Voronoi cell of each position on one level, among the others of its frame.

    Cells reach across the edges of flights. Two flights may lie above one another, so each edge is opened on
    its own. A cell gains what it does at all of them, and loses what it does at the worst.
    """
    own_outline, xy = outline(run), wrapped(run, xy)
    areas = areas_within(own_outline, xy, frame, run.period_x)
    gain, loss = np.zeros((2, len(xy)))
    for edge, floor, rows in _across_edges(run, np.unique(frame)):
        others, distance = np.c_[rows["x"], rows["y"]], distance_to(edge, xy)
        near, seen = np.flatnonzero(distance < REACH), distance_to(edge, others) < 2 * REACH
        own = np.r_[near, np.flatnonzero((distance >= REACH) & (distance < 3 * REACH))]
        walls = opened(np.r_[own_outline, outline_of(floor)], [edge])
        points, frames = np.r_[xy[own], others[seen]], np.r_[frame[own], rows["frame"][seen]]
        change = areas_within(walls, points, frames, wanted=len(near)) - areas[near]
        gain[near] += change.clip(min=0)
        loss[near] = np.minimum(loss[near], change)
    return areas + gain + loss


def _across_edges(run: Run, frames: np.ndarray) -> Iterator[tuple[Line, shapely.Geometry, np.ndarray]]:
    """For each edge of a flight that bounds this surface: the floor beyond, and its rows in these frames."""
    if run.part_of is None or (building := run.whole.building) is None:
        return
    rows = run.whole.trajectory
    for flight in building.flights:
        for edge, level in zip(flight.edges, flight.levels, strict=True):
            if run.part_of.surface in (flight.surface, level):
                beyond = level if run.part_of.surface == flight.surface else flight.surface
                there = rows[rows["level"] == beyond]
                yield edge, building.surfaces[beyond].area, there[np.isin(there["frame"], frames)]
