"""Pictures that several cases draw."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from anticipate_cli.analysis.measurements import Measurements
from anticipate_cli.analysis.report import Report
from anticipate_cli.analysis.statistics import mean_and_error
from anticipate_cli.analysis.table import Table
from anticipate_cli.analysis.times.evacuation import evacuation
from anticipate_cli.plotting import style
from anticipate_cli.plotting.charts.parts import TIME, add_captions, panels
from anticipate_cli.plotting.floor import Bounds
from anticipate_cli.plotting.maps import add_legend, draw_map, label_outer, map_panels, run_bounds
from anticipate_cli.plotting.people import Cast
from anticipate_cli.plotting.timeline import frame_at, time_span, tracks_between
from anticipate_cli.results.run import Run

SIMULATED = "calibrated preset (± standard error over seeds)"


def over_seeds(ax: Axes, x: ArrayLike, samples: np.ndarray, label: str = SIMULATED, **look: Any) -> None:
    """Means with their standard errors, from samples shaped (points, seeds)."""
    look = {"marker": "o", "elinewidth": 0.9, "capsize": 2, "zorder": 3, "color": style.colour(0), **look}
    ax.errorbar(x, *mean_and_error(samples.T), label=label, **look)


def captioned(figure: Figure, *sources: Measurements) -> Figure:
    """Add the legend, and the credit for what was measured."""
    add_captions(figure, Report(Table.of([]), Table.of([]), sources))
    return figure


@style.styled
def paths(runs: Mapping[str, Run], share: float = 0.4) -> Figure:
    """A titled map for each run: all paths, and the bodies when this share of the run has passed."""
    frames = np.array([run_bounds(run) for run in runs.values()])
    bounds = (*frames[:, :2].min(axis=0), *frames[:, 2:].max(axis=0))
    figure, axes = map_panels(bounds, len(runs))
    for ax, (title, run) in zip(axes, runs.items(), strict=True):
        time = _draw_paths(ax, run, bounds, share)
        ax.set_title(f"{title}, t = {time:g} s")
    label_outer(axes)
    add_legend(figure, Cast.of(run).legend)
    return figure


@style.styled
def arrivals(rows: Mapping[str, Sequence[Run]]) -> Figure:
    """How many have arrived by when: a colour for each named case, a line for each seed."""
    figure, (ax,) = panels((TIME, "people who have arrived"))
    for index, (label, runs) in enumerate(rows.items()):
        for run in runs:
            found = evacuation(run)
            times = np.r_[0, found.times, found.end]
            counts = np.arange(len(times)).clip(max=len(found.times))
            ax.step(times, counts, where="post", color=style.colour(index), linewidth=0.9, label=label)
    ax.set(xlim=(0, None), ylim=(0, None))
    return captioned(figure)


@style.styled
def contact_sheet(runs: Sequence[Run], columns: int = 3) -> Figure:
    """A map for each run, each at its own scale: all paths, and the bodies halfway through."""
    columns = min(columns, len(runs))
    rows = math.ceil(len(runs) / columns)
    figure = style.new_figure(4.5 * columns, 4 * rows)
    for index, run in enumerate(runs, start=1):
        ax, found = figure.add_subplot(rows, columns, index), evacuation(run)
        time = _draw_paths(ax, run, run_bounds(run), share=0.5, labels=False)
        ax.set_title(
            f"{run.name}, t = {time:g} s\n{len(found.times)} of {found.people} arrive by {found.end:.0f} s"
        )
    return figure


def _draw_paths(ax: Axes, run: Run, bounds: Bounds, share: float, labels: bool = True) -> float:
    """Draw the floor, all paths, and the bodies when this share of the run has passed. Returns that time."""
    cast, (start, end) = Cast.of(run), time_span(run)
    tracks, time = tracks_between(run, start, end), round((start + share * (end - start)) * run.fps) / run.fps
    draw_map(ax, run, bounds, labels)
    cast.draw_lines(ax, [track.id for track in tracks], [track.xy for track in tracks])
    cast.draw_bodies(ax, *frame_at(run, time))
    return time
