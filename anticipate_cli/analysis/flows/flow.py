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
SAME_NECK = 0.3
"""Metres. The default line moves by up to this much to lie on a portal, whose passages are recorded."""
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

    At a portal, the passages are those that the engine recorded. Elsewhere they are found between frames.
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
    found = _recorded(run, line, steps) or _Crossings(
        rows, steps.person[rows], (steps.frame[rows] + share[rows]) / run.fps, after[rows] > 0
    )
    if every_time:
        is_away = (abs(before) > DITHER * np.hypot(*along)) | np.r_[True, np.diff(steps.row) != 1][
            : len(before)
        ]
        kept = _without_dithering(found, np.append(np.cumsum(is_away), 0)[found.step])
    else:
        kept = np.unique(np.c_[found.person, np.append(laps, 0)[found.step]], axis=0, return_index=True)[1]
    time_span(run, start, end)  # refuses a span that the run does not cover
    since, until = -math.inf if start is None else start, math.inf if end is None else end
    kept = kept[np.argsort(found.time[kept])]
    kept = kept[(found.time[kept] >= since) & (found.time[kept] <= until)]
    ids, times, rightward = run.agents["id"][found.person[kept]], found.time[kept], found.rightward[kept]
    # A door on the edge of a flight lies on the outline, and by rounding perhaps just outside it.
    opening = _open_part(run.floor, line)
    if run.part_of and run.floor:
        wider = _open_part(run.floor.buffer(EDGE_SLACK), line)
        opening = wider if wider.length > opening.length + 10 * EDGE_SLACK else opening
    return Passages(line, opening.length, _is_neck(run.floor, opening), ids, times, rightward)


class _Crossings(NamedTuple):
    """Person by person, and in order of time."""

    step: np.ndarray
    """The step between two frames in which each lies, or the last before it."""
    person: np.ndarray
    time: np.ndarray
    rightward: np.ndarray


def _portal_near(run: Run, line: Line, within: float) -> tuple[int, int] | None:
    """A recorded portal whose ends lie this close to those of a line, and -1 if it runs the other way."""
    surface, ends = run.part_of.surface if run.part_of else 0, np.reshape(line, (2, 2))
    for number, portal in enumerate(run.network.portals if run.network and not run.period_x else ()):
        for way in (1, -1) if surface in (portal.level, portal.beyond) else ():
            if np.hypot(*(ends[::way] - portal.line).T).max() <= within:
                return number, way
    return None


def _recorded(run: Run, line: Line, steps: Steps) -> _Crossings | None:
    """The crossings as the engine recorded them, if the line is that of a portal."""
    if (portal := _portal_near(run, line, EDGE_SLACK)) is None:
        return None
    rows = run.passages[(run.passages["portal"] == portal[0]) & np.isin(run.passages["id"], run.agents["id"])]
    rows = rows[np.argsort(rows["id"], kind="stable")]
    person, apart = np.searchsorted(run.agents["id"], rows["id"]), rows["time"].max(initial=0) * run.fps + 2
    apart = max(apart, steps.frame.max(initial=0) + 2)
    step = np.searchsorted(
        steps.person * apart + steps.frame, person * apart + rows["time"] * run.fps, "right"
    )
    return _Crossings(step - 1, person, rows["time"], rows["forward"] == (portal[1] > 0))


def _without_dithering(crossings: _Crossings, bouts: np.ndarray) -> np.ndarray:
    """Of the crossings that someone makes without going away in between, the first if their number is odd."""
    _, first, count = np.unique(np.c_[crossings.person, bouts], axis=0, return_index=True, return_counts=True)
    return first[count % 2 == 1]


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
    line = _open_part(run.floor, tuple(lines[narrowest[len(narrowest) // 2]])).bounds
    if run.network and (portal := _portal_near(run, line, SAME_NECK)):
        start, end = run.network.portals[portal[0]].line[:: portal[1]]
        return *start, *end
    return line
