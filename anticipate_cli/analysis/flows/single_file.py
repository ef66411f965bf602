"""People who follow each other along one track, straight or curved: their speed and how much it varies."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from anticipate_cli.analysis.inputs.sampling import STANDING_SPEED, resampled, velocities
from anticipate_cli.analysis.inputs.tracks import frames_within, time_span, tracks_of, wrapped
from anticipate_cli.analysis.statistics import mean, ratio
from anticipate_cli.errors import InputError
from anticipate_cli.results.run import Run

CELL = 0.1
REACH = 0.5
"""The track's direction at a spot is that of everyone's mean velocity within this many metres."""


class SingleFile(NamedTuple):
    """Speeds are along the track, in m/s, over all positions."""

    people: int
    speed: float
    speed_sd: float
    standing_share: float


def single_file(run: Run, *, start: float | None = None, end: float | None = None) -> SingleFile:
    """Measure from `start` to `end` (s). The track is found from where people walk, so it needs no floor."""
    run = resampled(run)
    tracks = tracks_of(run)
    velocity = velocities(tracks, run.fps)
    known = np.isfinite(velocity[:, 0])
    timely = frames_within(run, tracks.frame[known], time_span(run, start, end))
    if not timely.any():
        raise InputError("nobody is seen for a whole second in the time that is measured")
    velocity = velocity[known]
    direction = _track_direction(wrapped(run, tracks.xy[known]), velocity)
    speed = np.einsum("ij,ij->i", velocity, direction)[timely]
    people = len(np.unique(tracks.person[known][timely]))
    return SingleFile(people, mean(speed), float(speed.std()), mean(speed < STANDING_SPEED))


def _track_direction(xy: np.ndarray, velocity: np.ndarray) -> np.ndarray:
    """A unit vector for each position, or zero where nobody moves. Positions are pooled in small cells."""
    cells, cell = np.unique(np.rint(xy / CELL) @ [1, 1j], return_inverse=True)
    summed = np.column_stack([np.bincount(cell, component) for component in velocity.T])
    tree = KDTree(CELL * np.c_[cells.real, cells.imag])
    one, other = tree.query_pairs(REACH + 1e-6, output_type="ndarray").T
    around = summed.copy()
    np.add.at(around, np.r_[one, other], summed[np.r_[other, one]])
    return np.nan_to_num(ratio(around, np.hypot(*around.T)[:, None]))[cell]
