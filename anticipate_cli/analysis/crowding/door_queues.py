"""The queues at doors, from the trajectories: nobody joins one formally, as they do that of a server.

A track falls into spells of free and of slow walking. A slow spell is queueing for the door that its person
passes next if, at some moment, they are near that door, or held up in a crowd that reaches it. Their wait
is the time that such spells take beyond a free walk over the same ground.
"""

from typing import NamedTuple

import numpy as np
import shapely

from anticipate_cli import periodic
from anticipate_cli.analysis.crowding.congestion import HELD_UP
from anticipate_cli.analysis.flows.flow import passages
from anticipate_cli.analysis.inputs.lines import named_lines
from anticipate_cli.analysis.inputs.tracks import Tracks, tracks_of, wrapped
from anticipate_cli.analysis.inputs.walls import distance_to
from anticipate_cli.analysis.statistics import ratio
from anticipate_cli.analysis.times.free_speeds import wanted_speeds
from anticipate_cli.results.clusters import SAME_PLACE, clusters
from anticipate_cli.results.run import Run

INTERVAL = 0.5
"""Seconds between the frames that are measured."""
SLOW = 0.75
"""The share of their free speed below which someone may be queueing."""
JOSTLING = 0.5
"""Metres. Smaller detours within a queue are no headway."""
ROWS_AT_ONCE = 20_000


class DoorWaits(NamedTuple):
    """An entry for each passage, and for each person who is still queueing at the end. Times are in s."""

    joined: np.ndarray
    passed: np.ndarray
    """NaN for those who are still queueing."""
    wait: np.ndarray


class _Slow(NamedTuple):
    """Slow stretches of `INTERVAL`, person by person and in order of time."""

    row: np.ndarray
    """Of the tracks, at its start."""
    share: np.ndarray
    """Of the free speed."""
    passage: np.ndarray
    """That person's next one; -1 if there is none."""
    spell: np.ndarray


def door_waits(run: Run) -> list[DoorWaits]:
    """For each door of a whole run."""
    tracks, stride = tracks_of(run), max(round(INTERVAL * run.fps), 1)
    person, time, door = _all_passages(run)
    slow = _slow_stretches(run, tracks, stride, person, time)
    firsts = np.flatnonzero(np.diff(slow.spell, prepend=-1))
    lasts = np.r_[firsts[1:], len(slow.spell)][: len(firsts)] - 1
    queuer, passage = tracks.person[slow.row[firsts]], slow.passage[firsts]
    last_door = np.full(len(run.agents), -1)
    last_door[person] = door
    at_end = tracks.frame[slow.row[lasts]] + 2 * stride > tracks.frame.max()
    queued_for = _doors_queued_for(run, tracks, slow, np.r_[door, -1][passage], last_door[queuer])
    has_no_route = np.isfinite(run.agents["t_no_route"][queuer])
    queued_for[(passage < 0) & (~at_end | has_no_route)] = -1
    began, lost = tracks.frame[slow.row[firsts]] / run.fps, _lost_time(run, tracks, stride, slow, lasts)

    ended, going_on = (queued_for >= 0) & (passage >= 0), (queued_for >= 0) & (passage < 0)
    joined = time.copy()
    np.minimum.at(joined, passage[ended], began[ended])
    wait = np.bincount(passage[ended], lost[ended], len(time))
    entries = np.c_[[joined, time, wait], [began[going_on], np.full(going_on.sum(), np.nan), lost[going_on]]]
    door = np.r_[door, queued_for[going_on]]
    return [DoorWaits(*entries[:, door == index]) for index in range(len(run.doors))]


def _all_passages(run: Run) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The row of `Run.agents`, the time and the door of each, person by person and in order of time."""
    lines = named_lines(run)[: len(run.doors)]
    found = [passages(line.part_of(run), line=line.ends, every_time=True) for line in lines]
    person = np.searchsorted(run.agents["id"], np.concatenate([one.ids for one in found]))
    time = np.concatenate([one.times for one in found])
    order = np.lexsort((time, person))
    return person[order], time[order], np.repeat(range(len(found)), [len(one.ids) for one in found])[order]


def _slow_stretches(run: Run, tracks: Tracks, stride: int, person: np.ndarray, time: np.ndarray) -> _Slow:
    rows = np.flatnonzero(tracks.frame[:-stride] % stride == 0)
    rows = rows[(tracks.person[rows + stride] == tracks.person[rows])]
    rows = rows[tracks.frame[rows + stride] - tracks.frame[rows] == stride]
    speed = np.hypot(*(tracks.xy[rows + stride] - tracks.xy[rows]).T) * run.fps / stride
    share = ratio(speed, wanted_speeds(run, tracks, rows))

    # With this many seconds for each person, one sorted array orders the events of all.
    apart = (np.abs(tracks.frame).max() / run.fps + 1) * 3
    when = tracks.person[rows] * apart + tracks.frame[rows] / run.fps
    keep = share < SLOW
    rows, share, passage = rows[keep], share[keep], np.searchsorted(person * apart + time, when[keep])
    passage[np.r_[person, -1][passage] != tracks.person[rows]] = -1
    starts = (np.diff(rows, prepend=-2 * stride) != stride) | (np.diff(passage, prepend=-2) != 0)
    return _Slow(rows, share, passage, np.cumsum(starts) - 1)


def _doors_queued_for(
    run: Run, tracks: Tracks, slow: _Slow, next_door: np.ndarray, last_door: np.ndarray
) -> np.ndarray:
    """For each spell, a door or -1. Someone who passes no more doors queues for the nearest that is ahead."""
    xy, level = wrapped(run, tracks.xy[slow.row]), tracks.levels_at(slow.row)
    crowd = _crowds(run, tracks, slow, xy)
    found, nearest = np.full(len(next_door), -1), np.full(len(next_door), np.inf)
    for index, door in enumerate(run.doors):
        if door.lost:
            continue
        distance = distance_to(door.line, periodic.nearest_images(xy, np.array(door.line[0]), run.period_x))
        at_door = (distance < SAME_PLACE) & (level == door.level)
        queues = at_door | np.isin(crowd, crowd[at_door & (crowd >= 0)])
        closest = np.full(len(next_door), np.inf)
        np.minimum.at(closest, slow.spell[queues], distance[queues])
        own = ((next_door == index) | ((next_door < 0) & (last_door != index))) & (closest < nearest)
        found[own], nearest[own] = index, closest[own]
    return found


def _crowds(run: Run, tracks: Tracks, slow: _Slow, xy: np.ndarray) -> np.ndarray:
    """A number shared by those who are held up together in one frame; -1 for those who are not held up."""
    crowd, held = np.full(len(xy), -1), np.flatnonzero(slow.share < HELD_UP)
    frame = tracks.frame[slow.row]
    held = held[np.argsort(frame[held], kind="stable")]
    cuts = np.unique(np.searchsorted(frame[held], frame[held[::ROWS_AT_ONCE]]))
    for cut, rows in zip(cuts, np.split(held, cuts)[1:], strict=True):
        z = None if tracks.z is None else tracks.z[slow.row[rows]]
        crowd[rows] = cut + clusters(xy[rows], run.period_x, frame[rows], z)
    return crowd


def _lost_time(run: Run, tracks: Tracks, stride: int, slow: _Slow, lasts: np.ndarray) -> np.ndarray:
    """For each spell, s."""
    if not len(lasts):
        return np.zeros(0)
    rows = np.insert(slow.row, lasts + 1, slow.row[lasts] + stride)
    paths = shapely.linestrings(tracks.xy[rows], indices=np.insert(slow.spell, lasts + 1, slow.spell[lasts]))
    headway = shapely.length(shapely.simplify(paths, JOSTLING, preserve_topology=False))
    useful = np.nan_to_num(ratio(headway, shapely.length(paths)))
    return np.bincount(slow.spell, 1 - useful[slow.spell] * slow.share) * stride / run.fps
