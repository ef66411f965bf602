"""How far counterflow has sorted itself into lanes."""

from typing import NamedTuple

import numpy as np

from anticipate_cli.analysis.inputs.intents import headings, main_axis
from anticipate_cli.analysis.inputs.tracks import Rectangle, inside, tracks_of, wrapped
from anticipate_cli.analysis.statistics import ratio
from anticipate_cli.errors import InputError
from anticipate_cli.results.run import Run

LANE_WIDTH = 0.6


class LaneOrder(NamedTuple):
    """One value for each frame from the run's first; NaN while nobody shares a strip."""

    time: np.ndarray
    order: np.ndarray
    """1 for perfect lanes."""
    shuffled: np.ndarray
    """The mean of `order` over all ways to deal the same directions to the same positions."""


def lane_order(run: Run, *, area: Rectangle | None = None, lane_width: float = LANE_WIDTH) -> LaneOrder:
    """The mean of ((same - opposite) / (same + opposite))^2, counted in a strip centred on each walker."""
    tracks = tracks_of(run)
    axis = main_axis(run, tracks)
    sign = np.sign(headings(run, tracks, axis)[:, axis])[tracks.person]
    keep = sign != 0
    if area is not None:
        keep &= inside(area, wrapped(run, tracks.xy, left=area[0]))
    sign, across = sign[keep], tracks.xy[keep, 1 - axis]
    if len(np.unique(sign)) < 2:
        raise InputError("lanes need people who walk both ways, and there are none")
    first, last = tracks.frame.min(), tracks.frame.max()
    frame, frames = tracks.frame[keep] - first, last - first + 1

    # Each frame gets its own offset across the corridor, so that one sort makes each strip a range of rows.
    place = across + frame * (np.ptp(across) + 2 * lane_width)
    by_place = np.argsort(place)
    place, sign, frame = place[by_place], sign[by_place], frame[by_place]
    low, high = np.searchsorted(place, [place - lane_width / 2, place + lane_width / 2])
    running = np.r_[0, np.cumsum(sign)]
    others, balance = high - low - 1, running[high] - running[low] - sign

    walkers, net = np.bincount(frame, minlength=frames), np.bincount(frame, sign, frames)
    alike_by_chance = ratio(net**2 - walkers, walkers * (walkers - 1))
    frame, others, balance = frame[others > 0], others[others > 0], balance[others > 0]
    counted = np.bincount(frame, minlength=frames)
    by_chance = (1 + (others - 1) * alike_by_chance[frame]) / others
    return LaneOrder(
        time=np.arange(first, last + 1) / run.fps,
        order=ratio(np.bincount(frame, (balance / others) ** 2, frames), counted),
        shuffled=ratio(np.bincount(frame, by_chance, frames), counted),
    )
