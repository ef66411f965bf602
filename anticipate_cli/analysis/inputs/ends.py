"""Where each person is first and last seen."""

from typing import NamedTuple

import numpy as np

from anticipate_cli.results.run import Run


class Spots(NamedTuple):
    """A row for each of `Run.agents`. Someone who is never seen has the level -1 and no position."""

    level: np.ndarray
    xy: np.ndarray


def first_spots(run: Run) -> Spots:
    """Where everyone starts, in a run that is not cut down to one level."""
    return _first_of(run, run.waypoints if len(run.waypoints) else run.trajectory)


def last_spots(run: Run) -> Spots:
    """Where everyone leaves, or stands when the run ends."""
    return _first_of(run, (run.waypoints if len(run.waypoints) else run.trajectory)[::-1])


def _first_of(run: Run, rows: np.ndarray) -> Spots:
    ids, firsts = np.unique(rows["id"], return_index=True)
    is_known = np.isin(ids, run.agents["id"])
    person, rows = np.searchsorted(run.agents["id"], ids[is_known]), rows[firsts[is_known]]
    spots = Spots(np.full(len(run.agents), -1), np.full((len(run.agents), 2), np.nan))
    spots.level[person] = rows["level"] if run.building else 0
    spots.xy[person] = np.c_[rows["x"], rows["y"]]
    return spots
