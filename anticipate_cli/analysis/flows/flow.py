"""Who crosses a counting line when, and the steady flow through it."""

import math
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli import periodic
from anticipate_cli.analysis.inputs.intents import main_axis
from anticipate_cli.analysis.inputs.levels import with_steps_across_edges
from anticipate_cli.analysis.inputs.lines import CountingLine, Line, named_lines
from anticipate_cli.analysis.inputs.tracks import Steps, time_span, tracks_of
from anticipate_cli.analysis.statistics import STEADY_SHARES, ratio
from anticipate_cli.errors import InputError
from anticipate_cli.results.levels import EDGE_SLACK
from anticipate_cli.results.run import Run

DITHER = 0.5
"""Someone who crosses a door and back, within this many metres of it, has not passed it."""
NECK_SHARE = 0.5
"""An opening is a neck if it takes at most this share of the floor's breadth."""
SECTIONS = 201
"""How many evenly spaced cross-sections are tried for the narrowest, besides those between corners."""


class Passages(NamedTuple):
    """In order of time."""

    line: Line
    width: float
    """The line's length over the floor, m."""
    at_neck: bool
    """Whether the line runs from wall to wall where the floor narrows."""
    ids: np.ndarray
    times: np.ndarray
    rightward: np.ndarray
    """Whether they crossed to the right, as seen along the line."""

    @property
    def flow(self) -> float:
        """People per second, both ways together, between the passage of 20% and of 80% of them."""
        if len(self.times) < 2:
            return math.nan
        first, last = (round(share * (len(self.times) - 1)) for share in STEADY_SHARES)
        return float(ratio(last - first, self.times[last] - self.times[first]))


def passages(
    run: Run,
    *,
    line: Line | None = None,
    start: float | None = None,
    end: float | None = None,
    every_time: bool = False,
) -> Passages:
    """Who crosses a line on one level, by default at the neck.

    Each person counts once, or once a lap, when they first cross; with `every_time`, whenever they pass.
    """
    line = line or narrowest_section(run)
    origin, along = np.array(line[:2]), np.subtract(line[2:], line[:2])
    steps = tracks_of(with_steps_across_edges(run)).steps()
    laps = periodic.lap_of(steps.start[:, 0] - (line[0] + line[2]) / 2, run.period_x)
    # The line is moved to the step's lap, and not the step to the line's: rounding could otherwise put
    # a position that lies on the line on one side as a step's end and on the other as the next one's start.
    shift = origin + periodic.lap_shift(laps, run.period_x)
    before, after = ((xy - shift) @ [along[1], -along[0]] for xy in (steps.start, steps.end))
    share = ratio(before, before - after)
    reach = (steps.start - shift + share[:, None] * steps.move) @ along / (along @ along)
    rows = np.flatnonzero(((before > 0) != (after > 0)) & (reach >= 0) & (reach <= 1))
    if every_time:
        rows = _without_dithering(steps, rows, abs(before) > DITHER * np.hypot(*along))
    else:
        rows = rows[np.unique(np.c_[steps.person[rows], laps[rows]], axis=0, return_index=True)[1]]
    times = (steps.frame[rows] + share[rows]) / run.fps
    since, until = time_span(run, start, end)
    order = np.argsort(times)
    order = order[(times[order] >= since) & (times[order] <= until)]
    ids = run.agents["id"][steps.person[rows[order]]]
    # A door on the edge of a flight lies on the outline, and by rounding perhaps just outside it.
    opening = _open_part(run.floor, line)
    if run.part_of and run.floor:
        wider = _open_part(run.floor.buffer(EDGE_SLACK), line)
        opening = wider if wider.length > opening.length + 10 * EDGE_SLACK else opening
    rightward = after[rows[order]] > 0
    return Passages(line, opening.length, _is_neck(run.floor, opening), ids, times[order], rightward)


def _without_dithering(steps: Steps, crossing: np.ndarray, is_away: np.ndarray) -> np.ndarray:
    """Of the crossings that someone makes without going away in between, the first if their number is odd."""
    follows = np.r_[False, np.diff(steps.row) == 1]
    bout = np.cumsum(is_away | ~follows)[crossing]
    _, first, count = np.unique(bout, return_index=True, return_counts=True)
    return crossing[first[count % 2 == 1]]


def _is_neck(floor: Geometry | None, opening: Geometry) -> bool:
    if floor is None or not isinstance(opening, shapely.LineString) or opening.is_empty:
        return False
    ends = shapely.get_coordinates(opening)[[0, -1]]
    breadth = np.ptp(shapely.get_coordinates(floor) @ (ends[1] - ends[0])) / opening.length
    wall_to_wall = shapely.dwithin(floor.boundary, shapely.points(ends), 1e-3).all()
    return bool(wall_to_wall and opening.length <= NECK_SHARE * breadth)


def _open_part(floor: Geometry | None, line: Line) -> Geometry:
    segment = shapely.LineString([line[:2], line[2:]])
    return segment if floor is None else segment.intersection(floor)


class SharedNecks:
    """The default line of each floor. Runs on one floor share it, whichever door was busiest in each."""

    def __init__(self) -> None:
        self._lines: dict[Geometry | None, Line] = {}

    def of(self, run: Run) -> CountingLine:
        """On a flight, that across its middle."""
        surface = run.part_of.surface if run.part_of else 0
        if run.part_of and run.part_of.kind not in ("level", "lift"):
            return named_lines(run)[-1]
        if run.floor not in self._lines:
            self._lines[run.floor] = narrowest_section(run)
        return CountingLine(self._lines[run.floor], surface)


def narrowest_section(run: Run) -> Line:
    """The middle of the narrowest stretch of floor among those that most walkers pass."""
    tracks = tracks_of(run)
    if run.floor is None or not run.walled or not len(tracks.xy):
        raise InputError(
            "it has no walls between which to count; give a line as --line X0,Y0,X1,Y1 in metres"
        )
    axis = main_axis(run, tracks)
    bounds = np.array(run.floor.bounds)
    corners = np.unique(shapely.get_coordinates(run.floor)[:, axis])
    between = (corners[1:] + corners[:-1]) / 2
    places = np.union1d(
        np.linspace(corners[0], corners[-1], SECTIONS)[1:-1], between[:: len(between) // SECTIONS + 1]
    )
    if not run.period_x:
        firsts = np.unique(tracks.bounds[:-1][np.diff(tracks.bounds) > 0])
        lows, highs = (
            np.sort(pick.reduceat(tracks.xy[:, axis], firsts)) for pick in (np.minimum, np.maximum)
        )
        passing = np.searchsorted(lows, places) - np.searchsorted(highs, places)
        places = places[passing >= 0.5 * passing.max()]
    lines = np.tile(bounds, (len(places), 1))
    lines[:, axis] = lines[:, axis + 2] = places
    widths = shapely.length(shapely.intersection(shapely.linestrings(lines.reshape(-1, 2, 2)), run.floor))
    narrowest = np.flatnonzero(widths <= widths[widths > 0].min() + 1e-6)
    narrowest = narrowest[widths[narrowest] > 0]
    return _open_part(run.floor, tuple(lines[narrowest[len(narrowest) // 2]])).bounds
