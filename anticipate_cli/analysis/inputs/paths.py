"""Everyone's path over one surface, as points in time that straight moves join."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from anticipate_cli.analysis.inputs.tracks import tracks_of
from anticipate_cli.results.run import Run


class Paths(NamedTuple):
    """Points, person by person and in order of time."""

    person: np.ndarray
    """Row of `Run.agents`."""
    time: np.ndarray
    xy: np.ndarray
    moves: np.ndarray
    """The points from which a move leads to the next one."""


def paths_of(run: Run) -> Paths:
    """The paths of a run on one level, or of one surface with the moves across its edges.

    If frames were left out, the waypoints that the engine recorded carry each path to both its ends.
    """
    if not (run.is_thinned and len(run.waypoints)):
        tracks = tracks_of(_with_steps_across_edges(run))
        return Paths(tracks.person, tracks.frame / run.fps, tracks.xy, tracks.steps().row)
    frames, points = run.trajectory, run.waypoints[np.argsort(run.waypoints["id"], kind="stable")]
    is_here = points["level"] == (run.part_of.surface if run.part_of else 0)
    is_next = np.r_[False, is_here[:-1] & (np.diff(points["id"]) == 0)]
    is_kept = (is_here | is_next) & np.isin(points["id"], run.agents["id"])
    ids, x, y = (np.r_[frames[name], points[name][is_kept]] for name in ("id", "x", "y"))
    time = np.r_[frames["frame"] / run.fps, points["time"][is_kept]]
    order = np.lexsort((time, ids))
    goes_on = np.r_[np.ones(len(frames), bool), is_here[is_kept]][order][:-1] & (np.diff(ids[order]) == 0)
    person = np.searchsorted(run.agents["id"], ids[order])
    return Paths(person, time[order], np.c_[x, y][order], np.flatnonzero(goes_on))


def _with_steps_across_edges(run: Run) -> Run:
    """One surface of a building with the position before and after each stay on it. Other runs are unchanged.

    A line on a flight's edge is crossed by steps that have only one end on the surface.
    """
    if run.part_of is None or not len(run.trajectory):
        return run
    rows, people = run.part_of.run.trajectory, int(run.part_of.run.agents["id"].max()) + 1
    own = run.trajectory["frame"].astype(int) * people + run.trajectory["id"]
    wanted = np.setdiff1d(np.r_[own - people, own + people], own)
    rows = rows[np.isin(rows["frame"], wanted // people) & (rows["level"] != run.part_of.surface)]
    rows = rows[np.isin(rows["frame"].astype(int) * people + rows["id"], wanted)]
    both = np.r_[run.trajectory, rows[list(run.trajectory.dtype.names or ())].astype(run.trajectory.dtype)]
    return replace(run, trajectory=both[np.argsort(both["frame"], kind="stable")])
