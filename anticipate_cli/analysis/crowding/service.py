"""Fruin's levels of service, from the space that each person has."""

from typing import NamedTuple

import numpy as np

from anticipate_cli.analysis.crowding.density import Densities, densities
from anticipate_cli.analysis.crowding.maps import CELL, cell_centres
from anticipate_cli.analysis.inputs.tracks import (
    Rectangle,
    Tracks,
    frames_within,
    inside,
    time_span,
    tracks_of,
    wrapped,
)
from anticipate_cli.errors import InputError
from anticipate_cli.results.run import Run

GRADES = "ABCDEF"
SCALES = {
    "walkway": (3.25, 2.32, 1.39, 0.93, 0.46),
    "stairs": (1.86, 1.39, 0.93, 0.65, 0.37),
    "queue": (1.21, 0.93, 0.65, 0.28, 0.19),
}
"""The least m2 for each person at the levels A to E, after Fruin, Pedestrian Planning and Design (1971)."""


class Service(NamedTuple):
    shares: np.ndarray
    """Of the person-time, at the levels A to F."""
    person_time: float
    """Person-seconds."""
    density: float
    """The mean over that time, people per m2."""
    cells: np.ndarray
    """The centres, as x + iy, of the map's cells that anyone entered."""
    cell_time: np.ndarray
    """Person-seconds in each."""
    cell_density: np.ndarray
    """The mean density around people while they were in each."""


def grade(density: np.ndarray, scale: str) -> np.ndarray:
    """0 for level A, up to 5 for F. A density that is just at a limit has the better level."""
    return np.searchsorted(1 / np.array(SCALES[scale]), density)


def usual_scale(run: Run) -> str:
    """Stairs and escalators that rise or fall have the scale for stairs, and a lift that for a queue."""
    if run.part_of is None or run.whole.building is None:
        return "walkway"
    building, kind = run.whole.building, run.part_of.kind
    slopes = any(
        building.rise(flight) for flight in building.flights if flight.surface == run.part_of.surface
    )
    return "queue" if kind == "lift" else "stairs" if slopes and kind != "ramp" else "walkway"


def service(
    run: Run,
    *,
    scale: str = "walkway",
    area: Rectangle | None = None,
    cell: float = CELL,
    start: float | None = None,
    end: float | None = None,
) -> Service:
    """Grade everyone who is in `area` (m) between `start` and `end` (s). `cell` (m) shapes only the map."""
    tracks, span = tracks_of(run), time_span(run, start, end)
    measured = densities(run, tracks, span)
    counted = frames_within(run, tracks.frame, span)
    if area is not None:
        counted &= inside(area, wrapped(run, tracks.xy, left=area[0]))
    density = measured.density[counted[measured.rows]]
    if not len(density):
        raise InputError("nobody is in the measurement area; check --area")
    shares = np.bincount(grade(density, scale), minlength=len(GRADES)) / len(density)

    rows, along_track = _along_tracks(tracks, np.flatnonzero(counted), measured)
    cells, cell_of, visits = np.unique(
        cell_centres(run, tracks.xy[rows], cell), return_inverse=True, return_counts=True
    )
    person_time = np.count_nonzero(counted) / run.fps
    in_cells = np.bincount(cell_of, along_track) / visits
    return Service(shares, person_time, float(density.mean()), cells, visits / run.fps, in_cells)


def _along_tracks(tracks: Tracks, rows: np.ndarray, measured: Densities) -> tuple[np.ndarray, np.ndarray]:
    """The rows of people who were measured, each with the density of their nearest measured frame.

    The measured frames alone would leave holes in a map, since a walker crosses a cell between two of them.
    """
    following = np.searchsorted(measured.rows, rows)
    either = np.clip([following - 1, following], 0, len(measured.rows) - 1)
    own = tracks.person[measured.rows[either]] == tracks.person[rows]
    nearer = np.where(own, np.abs(measured.rows[either] - rows), np.inf).argmin(axis=0)
    known = own.any(axis=0)
    return rows[known], measured.density[np.choose(nearer, either)[known]]
