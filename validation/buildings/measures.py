"""What the cases read off a run in a building."""

import math
from itertools import pairwise

import numpy as np
import shapely

from anticipate_cli.analysis.inputs.tracks import Steps, tracks_of
from anticipate_cli.analysis.statistics import STEADY_SHARES
from anticipate_cli.results.run import Run


def steps_on(run: Run, surface: str) -> Steps:
    """The steps that begin and end on a level or a flight."""
    tracks = tracks_of(run)
    steps = tracks.steps()
    return steps.where((tracks.levels_of(steps) == run.level_names.index(surface)).all(axis=0))


def entries(run: Run, surface: str) -> tuple[np.ndarray, np.ndarray]:
    """When each of its users is first seen on a surface, and their ids, in order of time."""
    rows = run.trajectory[run.trajectory["level"] == run.level_names.index(surface)]
    first = rows[np.sort(np.unique(rows["id"], return_index=True)[1])]
    return first["frame"] / run.fps, first["id"]


def steady_flow(times: np.ndarray, shares: tuple[float, float] = STEADY_SHARES) -> float:
    """People per second between the passage of two shares of them. `times` rise."""
    first, last = (round(share * (len(times) - 1)) for share in shares)
    return (last - first) / (times[last] - times[first]) if last > first else math.nan


def clearing_time(run: Run) -> float:
    """NaN unless everyone has arrived."""
    return float(run.agents["t_arrival"].max())


def turns_back(run: Run, leg: float = 3.0) -> np.ndarray:
    """For each of `run.agents`, how often they turn round on the level that they start on.

    A turn is a corner of over 135 degrees between two straight stretches, each over `leg` metres long.
    """
    tracks, counts = tracks_of(run), np.zeros(len(run.agents), int)
    levels = tracks.levels_at(np.arange(len(tracks.xy)))
    for person, (first, stop) in enumerate(pairwise(tracks.bounds)):
        xy = tracks.xy[first:stop][np.logical_and.accumulate(levels[first:stop] == levels[first : first + 1])]
        if len(xy) > 2:
            corners = shapely.get_coordinates(
                shapely.LineString(xy).simplify(leg / 2, preserve_topology=False)
            )
            legs = np.diff(corners @ [1, 1j])
            legs = legs[abs(legs) > leg]
            counts[person] = (abs(np.angle(legs[1:] / legs[:-1], deg=True)) > 135).sum()
    return counts
