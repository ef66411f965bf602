"""Who crosses a counting line when, and the steady flow through it."""

import math
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli import periodic
from anticipate_cli.analysis.inputs.intents import main_axis
from anticipate_cli.analysis.inputs.lines import CountingLine, Line, named_lines
from anticipate_cli.analysis.inputs.paths import paths_of
from anticipate_cli.analysis.inputs.tracks import recorded_span, tracks_of
from anticipate_cli.analysis.statistics import ratio, steady_flow
from anticipate_cli.building import Line as Segment
from anticipate_cli.errors import InputError
from anticipate_cli.records import DITHER
from anticipate_cli.results.levels import EDGE_SLACK
from anticipate_cli.results.run import Run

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
    is_recorded: bool = False
    """Whether the engine recorded them. If not, they were found between the stored frames."""

    @property
    def flow(self) -> float:
        """People per second, both ways together, between the passage of 20% and of 80% of them."""
        return steady_flow(self.times)


def passages(
    run: Run,
    *,
    line: Line | None = None,
    start: float | None = None,
    end: float | None = None,
    every_time: bool = False,
) -> Passages:
    """Who crosses a line on one level, by default at the neck.

    The engine has recorded those at portals and in the middle of flights. Others are found between frames.
    Each person counts once, or once a lap, when they first cross; with `every_time`, whenever they pass.
    """
    line = line or narrowest_section(run)
    found = _recorded(run, line, every_time) or _between_frames(run, line, every_time)
    _, kept, count = np.unique(np.c_[found.person, found.bout], axis=0, return_index=True, return_counts=True)
    kept = kept[count % 2 == 1] if every_time else kept
    recorded_span(run, start, end)  # refuses a span that the run does not cover
    since, until = -math.inf if start is None else start, math.inf if end is None else end
    kept = kept[np.argsort(found.time[kept])]
    kept = kept[(found.time[kept] >= since) & (found.time[kept] <= until)]
    ids, times, rightward = run.agents["id"][found.person[kept]], found.time[kept], found.rightward[kept]
    # A door on the edge of a flight lies on the outline, and by rounding perhaps just outside it.
    opening = _open_part(run.floor, line)
    if run.part_of and run.floor:
        wider = _open_part(run.floor.buffer(EDGE_SLACK), line)
        opening = wider if wider.length > opening.length + 10 * EDGE_SLACK else opening
    return Passages(
        line, opening.length, _is_neck(run.floor, opening), ids, times, rightward, found.is_recorded
    )


class _Crossings(NamedTuple):
    """Person by person, and in order of time."""

    person: np.ndarray
    time: np.ndarray
    rightward: np.ndarray
    bout: np.ndarray
    """Someone's crossings count once if they share this: those of one lap or, if every passage counts, those
    between which the person stayed close to the line. An even number of the latter is no passage."""
    is_recorded: bool


def _between_frames(run: Run, line: Line, every_time: bool) -> _Crossings:
    origin, along = np.array(line[:2]), np.subtract(line[2:], line[:2])
    person, time, xy, moves = paths_of(run)
    start, end = xy[moves], xy[moves + 1]
    laps = periodic.lap_of(start[:, 0] - (line[0] + line[2]) / 2, run.period_x)
    # The line is moved to the step's lap, and not the step to the line's: rounding could otherwise put
    # a position that lies on the line on one side as a step's end and on the other as the next one's start.
    shift = origin + periodic.lap_shift(laps, run.period_x)
    before, after = ((point - shift) @ [along[1], -along[0]] for point in (start, end))
    share = ratio(before, before - after)
    reach = (start - shift + share[:, None] * (end - start)) @ along / (along @ along)
    rows = np.flatnonzero(((before > 0) != (after > 0)) & (reach >= 0) & (reach <= 1))
    is_away = (abs(before) > DITHER * np.hypot(*along)) | (np.diff(moves, prepend=-2) != 1)
    bouts, moves = np.cumsum(is_away) if every_time else laps, moves[rows]
    times = time[moves] + share[rows] * (time[moves + 1] - time[moves])
    return _Crossings(person[moves], times, after[rows] > 0, bouts[rows], False)


def _way_of(line: Line, other: Segment, within: float) -> int:
    """1 if the ends of two lines lie this close together, -1 if they do the other way round, and else 0."""
    ends = np.reshape(line, (2, 2))
    return next((way for way in (1, -1) if np.hypot(*(ends[::way] - other).T).max() <= within), 0)


def _portal_near(run: Run, line: Line, within: float) -> tuple[int, int] | None:
    """A recorded portal whose ends lie this close to those of a line, and -1 if it runs the other way."""
    surface = run.part_of.surface if run.part_of else 0
    for number, portal in enumerate(run.network.portals if run.network else ()):
        if surface in (portal.level, portal.beyond) and (way := _way_of(line, portal.line, within)):
            return number, way
    return None


def _recorded(run: Run, line: Line, every_time: bool) -> _Crossings | None:
    """The crossings as the engine recorded them, if the line is a portal or the middle of a flight."""
    if run.period_x and not every_time:  # the record does not tell the lap
        return None
    table, found = run.passages, _portal_near(run, line, EDGE_SLACK)
    if run.network and run.part_of and run.whole.building:
        for number, flight in enumerate(run.whole.building.flights):
            if flight.surface == run.part_of.surface and (way := _way_of(line, flight.middle, EDGE_SLACK)):
                table, found = run.flight_passages, (number, way)
    if found is None:
        return None
    rows = table[(table["portal"] == found[0]) & np.isin(table["id"], run.agents["id"])]
    rows = rows[np.argsort(rows["id"], kind="stable")]
    person, bouts = np.searchsorted(run.agents["id"], rows["id"]), np.cumsum(~rows["again"] & every_time)
    return _Crossings(person, rows["time"], rows["forward"] == (found[1] > 0), bouts, True)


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
        paths = paths_of(run)
        firsts = np.flatnonzero(np.diff(paths.person, prepend=-1))
        lows, highs = (np.sort(pick.reduceat(paths.xy[:, axis], firsts)) for pick in (np.minimum, np.maximum))
        passing = np.searchsorted(lows, places) - np.searchsorted(highs, places)
        places = places[passing >= 0.5 * passing.max()]
    lines = np.tile(bounds, (len(places), 1))
    lines[:, axis] = lines[:, axis + 2] = places
    widths = shapely.length(shapely.intersection(shapely.linestrings(lines.reshape(-1, 2, 2)), run.floor))
    narrowest = np.flatnonzero(widths <= widths[widths > 0].min() + 1e-6)
    narrowest = narrowest[widths[narrowest] > 0]
    line = _open_part(run.floor, tuple(lines[narrowest[len(narrowest) // 2]])).bounds
    if run.network and not run.period_x and (portal := _portal_near(run, line, SAME_NECK)):
        start, end = run.network.portals[portal[0]].line[:: portal[1]]
        return *start, *end
    return line
