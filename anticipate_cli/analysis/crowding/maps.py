"""Density and speed on a grid, averaged over time."""

from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.analysis.inputs.tracks import steps_within, time_span, tracks_of, wrapped
from anticipate_cli.analysis.sums import PooledRatios
from anticipate_cli.errors import InputError
from anticipate_cli.results.run import Run

CELL = 0.5
MOST_CELLS = 4_000_000
LEAST_OPEN_SHARE = 0.25
"""A sliver of floor counts as this share of a cell, or one passer-by would make it the densest."""


class Occupancy(NamedTuple):
    """The cells that anyone entered."""

    centres: np.ndarray
    """x + iy, so that cells sort and compare as single numbers."""
    density: np.ndarray
    """Mean over time, people per m2 of floor."""
    speed: np.ndarray
    """Mean over the steps that start in the cell, m/s."""


class Map(NamedTuple):
    x: np.ndarray
    y: np.ndarray
    density: np.ndarray
    density_se: np.ndarray
    speed: np.ndarray
    speed_se: np.ndarray


def occupancy(
    run: Run, *, cell: float = CELL, start: float | None = None, end: float | None = None
) -> Occupancy:
    span = time_span(run, start, end)
    steps = steps_within(run, tracks_of(run).steps(), span)
    if not len(steps.frame):
        raise InputError(f"nobody takes a step between {span[0]:g} and {span[1]:g} s")
    middles = cell_centres(run, steps.start, cell)
    centres, which, visits = np.unique(middles, return_inverse=True, return_counts=True)
    frames = np.floor(span[1] * run.fps + 1e-6) - np.ceil(span[0] * run.fps - 1e-6)
    density = visits / frames / _floor_in_cells(run.floor, centres, cell)
    speed = np.bincount(which, steps.length) * run.fps / visits
    return Occupancy(centres, density, speed)


class MeanMap:
    """The mean over runs on the same grid. A run's speeds weigh as much as its densities."""

    def __init__(self) -> None:
        self._speeds, self._runs = PooledRatios(), 0

    def add(self, run: Occupancy) -> None:
        self._speeds.add(run.centres, run.speed * run.density, run.density)
        self._runs += 1

    def result(self, empty_runs: int = 0) -> Map:
        """`empty_runs` are further ones in which nobody came to this floor."""
        centres = self._speeds.keys
        return Map(
            centres.real,
            centres.imag,
            *self._speeds.mean_denominator(self._runs + empty_runs),
            *self._speeds.ratio(),
        )


def cell_centres(run: Run, xy: np.ndarray, cell: float) -> np.ndarray:
    """The centre, as x + iy, of the cell that holds each position. The runs on one floor share the grid."""
    xy = wrapped(run, xy)
    if len(xy) and (cells := np.prod(np.ptp(xy, axis=0) / cell + 1)) > MOST_CELLS:
        raise InputError(f"the map would have {cells:,.0f} cells, over {MOST_CELLS:,}; give a larger --cell")
    # The open plane's box differs from seed to seed, so there the grid starts at the origin.
    corner = np.array(run.floor.bounds[:2] if run.floor is not None and run.walled else (0.0, 0.0))
    return (corner + (np.floor((xy - corner) / cell) + 0.5) * cell) @ [1, 1j]


def _floor_in_cells(floor: Geometry | None, centres: np.ndarray, cell: float) -> np.ndarray:
    size = np.full(len(centres), cell**2)
    if floor is not None:
        x, y = centres.real, centres.imag
        boxes = shapely.box(x - cell / 2, y - cell / 2, x + cell / 2, y + cell / 2)
        shapely.prepare(floor)
        cut = ~shapely.covers(floor, boxes)
        size[cut] = shapely.area(shapely.intersection(boxes[cut], floor))
    return size.clip(min=LEAST_OPEN_SHARE * cell**2)
