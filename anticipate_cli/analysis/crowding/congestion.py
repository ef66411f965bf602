"""The jams of one run, by IMO's rule on density and RiMEA's rule on speed."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array, csr_array

from anticipate_cli.analysis.crowding.density import densities
from anticipate_cli.analysis.crowding.maps import CELL, cell_centres
from anticipate_cli.analysis.crowding.places import adjoining, middle, peaks_of
from anticipate_cli.analysis.inputs.sampling import speeds
from anticipate_cli.analysis.inputs.tracks import time_span, tracks_of, wrapped
from anticipate_cli.analysis.times.free_speeds import wanted_speeds
from anticipate_cli.results.run import Run

DENSITY_LIMIT = 4.0
"""People per m2, from IMO's MSC.1/Circ.1533."""
SIGNIFICANT_SHARE = 0.1
"""IMO calls a density over the limit significant if it lasts for more than this share of the whole time."""
SPEED_LIMIT = 0.5
"""m/s, the middle of the 0.2 to 0.8 that RiMEA allows."""
HELD_UP = 0.5
"""The share of their free speed below which someone must also be, so that walking slowly is no jam."""
FEWEST_PEOPLE = 3
SHORTEST = 3.0
"""A jam has `FEWEST_PEOPLE` together for at least these seconds at one spot."""


class Jam(NamedTuple):
    """All the congestion at one place."""

    x: float
    y: float
    start: float
    end: float
    duration: float
    """The seconds between those in which it was congested."""
    peak_density: float
    """The highest that `FEWEST_PEOPLE` had at once, per m2."""
    people: int
    delay: float
    """Person-seconds lost against walking freely."""
    extent: float
    """The m2 of the cells that it ever covered."""
    dense_time: float
    """The seconds in which `FEWEST_PEOPLE` were over the density limit."""


class Congestion(NamedTuple):
    jams: list[Jam]
    peaks: np.ndarray
    """For each jam, the cell that was congested longest."""
    cells: np.ndarray
    """The centres, as x + iy, of the cells of all jams."""
    spots: np.ndarray
    """(cells, 2): the mean position of the congested people in each."""
    seconds: np.ndarray
    """How long there was congestion at or next to each."""
    whole_time: float
    """The seconds that were looked at."""


class _Congested(NamedTuple):
    """A row for each congested person in each measured frame."""

    person: np.ndarray
    time: np.ndarray
    xy: np.ndarray
    density: np.ndarray
    lost_share: np.ndarray
    """Of their free speed; 0 for someone who does not want to walk."""

    def where(self, keep: np.ndarray) -> "_Congested":
        return _Congested(*(column[keep] for column in self))


def congestion(
    run: Run,
    *,
    density_limit: float = DENSITY_LIMIT,
    speed_limit: float = SPEED_LIMIT,
    start: float | None = None,
    end: float | None = None,
) -> Congestion:
    """Find the places where people are denser than `density_limit` (1/m2) or under `speed_limit` (m/s)."""
    tracks, span = tracks_of(run), time_span(run, start, end)
    rows, density, interval = densities(run, tracks, span)
    speed, free = speeds(tracks, run.fps, rows), wanted_speeds(run, tracks, rows)
    lost = np.divide(free - speed, free, np.zeros(len(rows)), where=speed < free)
    xy, time = wrapped(run, tracks.xy[rows]), tracks.frame[rows] / run.fps
    found = _Congested(tracks.person[rows], time, xy, density, lost)
    found = found.where((density > density_limit) | (speed < np.minimum(speed_limit, HELD_UP * free)))
    nothing = Congestion([], np.zeros(0), np.zeros(0), np.zeros((0, 2)), np.zeros(0), span[1] - span[0])
    if not len(found.time):
        return nothing

    cells, cell = np.unique(cell_centres(run, found.xy, CELL), return_inverse=True)
    moment = np.rint((found.time - found.time.min()) / interval).astype(int)
    spots = np.column_stack([np.bincount(cell, along) / np.bincount(cell) for along in found.xy.T])
    links = adjoining(run, spots)
    belongs, seconds = _lasting_crowds(links, cell, moment, interval)
    peak = peaks_of(seconds, links, SHORTEST)

    members = np.flatnonzero(belongs)
    members = members[np.argsort(peak[cell[members]], kind="stable")]
    peaks, firsts = np.unique(peak[cell[members]], return_index=True)
    jams = [
        _jam(run, found.where(own), cell[own], spots, interval, density_limit)
        for own in np.split(members, firsts)[1:]
    ]
    used = seconds > 0
    return Congestion(jams, cells[peaks], cells[used], spots[used], seconds[used], nothing.whole_time)


def _lasting_crowds(
    links: csr_array, cell: np.ndarray, moment: np.ndarray, interval: float
) -> tuple[np.ndarray, np.ndarray]:
    """Whether each congested person is part of a jam, and the seconds for which each cell is."""
    heads = coo_array((np.ones(len(cell), int), (cell, moment))).tocsr()
    centres = (links @ heads >= FEWEST_PEOPLE).multiply(heads)
    covered_cell, covered_moment = (links @ centres).nonzero()
    # Numbered so that successive moments of a cell differ by 1, and those of two cells by more.
    per_cell = moment.max() + 2
    covered = np.sort(covered_cell.astype(int) * per_cell + covered_moment)
    spell = np.cumsum(np.diff(covered, prepend=-2) > 1)
    covered = covered[(np.bincount(spell)[spell] - 1) * interval >= SHORTEST]
    seconds = np.bincount(covered // per_cell, minlength=links.shape[0]) * interval
    return np.isin(cell * per_cell + moment, covered), seconds


def _jam(
    run: Run, found: _Congested, cell: np.ndarray, spots: np.ndarray, interval: float, density_limit: float
) -> Jam:
    order = np.lexsort((-found.density, found.time))
    times, firsts, heads = np.unique(found.time[order], return_index=True, return_counts=True)
    # The very densest cell is often a chance squeeze of one person.
    shared = found.density[order][firsts + np.minimum(heads, FEWEST_PEOPLE) - 1]
    dense = times[(shared > density_limit) & (heads >= FEWEST_PEOPLE)]
    cells, visits = np.unique(cell, return_counts=True)
    x, y = wrapped(run, middle(run, spots[cells], visits)[None])[0]
    return Jam(
        x=x,
        y=y,
        start=times[0],
        end=times[-1],
        duration=_lasting(times, interval),
        peak_density=shared.max(),
        people=len(np.unique(found.person)),
        delay=found.lost_share.sum() * interval,
        extent=len(cells) * CELL**2,
        dense_time=_lasting(dense, interval),
    )


def _lasting(times: np.ndarray, interval: float) -> float:
    """The seconds between these measured times, without the pauses."""
    return float(np.count_nonzero(np.diff(times) < 1.5 * interval) * interval)
