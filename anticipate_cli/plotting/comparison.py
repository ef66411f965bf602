"""The tracks of a run beside those of a recording, or of another run."""

from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from anticipate_cli.analysis.inputs.floors import floor_from, on_floor, share_off_floor
from anticipate_cli.analysis.inputs.intents import is_recording
from anticipate_cli.analysis.inputs.sampling import resampled, speeds
from anticipate_cli.analysis.inputs.tracks import frames_within, time_span, tracks_of, wrapped
from anticipate_cli.errors import InputError
from anticipate_cli.plotting import style
from anticipate_cli.plotting.maps import (
    add_colour_bar,
    add_legend,
    bounds_around,
    draw_map,
    label_outer,
    panels_for,
    run_bounds,
    run_title,
)
from anticipate_cli.plotting.site.losses import loss_legend
from anticipate_cli.plotting.site.site import Scenery
from anticipate_cli.plotting.storeys.division import storeys_of
from anticipate_cli.plotting.timeline import require_people
from anticipate_cli.results.run import Run

MOST_STEPS = 200_000
"""In a panel. A larger crowd is drawn with every second or third person, and so on."""
OTHER_PLACE = 0.2
"""With this share of its positions off the run's floor, a recording has other coordinates."""


@style.styled
def plot_comparison(
    run: Run, other: Run, start: float | None = None, end: float | None = None, level: str | None = None
) -> Figure:
    """Two sets of tracks side by side, coloured by speed on one scale.

    A recording without a floor gets the other's if it fits, and both panels show what the cameras saw.

    Args:
        run: Drawn second; usually a result.
        other: Drawn first; usually a recording.
        start: The first time drawn, s, on each one's own clock.
        end: The last time drawn, s.
        level: The level to draw of a building; by default the one on which its people spend the most time.

    Returns:
        A Matplotlib figure, which pyplot does not know of.
    """
    run, other = _on_one_level(run, other, level)
    sides = [_with_floor_of(other, run), _with_floor_of(run, other)]
    steps = [_steps(side, start, end) for side in sides]
    frames = [
        bounds_around(lines, margin=0.3) if is_recording(side) else run_bounds(side)
        for side, (lines, _) in zip(sides, steps, strict=True)
    ]
    if same_place := sides[0].floor == sides[1].floor:
        seen = np.array([f for side, f in zip(sides, frames, strict=True) if is_recording(side)] or frames)
        frames = [(*seen[:, :2].min(axis=0), *seen[:, 2:].max(axis=0))] * 2
    figure, axes = panels_for(frames, colour_bars=1)
    fastest = max(np.quantile(speed, 0.99) for _, speed in steps)
    scale = ScalarMappable(Normalize(0, max(fastest, 0.1)), "viridis")
    for ax, side, frame, (lines, speed) in zip(axes, sides, frames, steps, strict=True):
        draw_map(ax, side, frame, labels=False)
        _draw_steps(ax, lines, scale.to_rgba(speed))
        ax.set_title(f"{'recorded' if is_recording(side) else 'simulated'}\n{run_title(side)}", fontsize=9)
    if same_place:
        label_outer(axes)
    add_colour_bar(scale, axes, "speed (m/s)")
    add_legend(figure, loss_legend(Scenery.of(side).losses for side in sides))
    return figure


def _on_one_level(run: Run, other: Run, level: str | None) -> tuple[Run, Run]:
    """A recording has one level, so of a building one is compared."""
    first = run if run.building else other
    if first.building is None:
        storeys_of(None, level)
        return run, other
    require_people(first)
    name = first.level_names[np.bincount(first.trajectory["level"]).argmax()] if level is None else level
    run, other = (side.on_level(name) if side.building else side for side in (run, other))
    if any(side.part_of and not len(side.trajectory) for side in (run, other)):
        raise InputError(f"nobody is ever on {name} in one of the two runs, so there is nothing to compare")
    return run, other


def _with_floor_of(run: Run, lender: Run) -> Run:
    if run.floor is not None or lender.floor is None:
        return run
    placed = replace(on_floor(run, floor_from(lender)), targets=lender.targets)
    return placed if share_off_floor(placed) < OTHER_PLACE else run


def _steps(run: Run, start: float | None, end: float | None) -> tuple[np.ndarray, np.ndarray]:
    """Segments shaped (steps, 2, 2), and the speed on each."""
    try:
        span = time_span(run, start, end)
        run = resampled(run)
    except InputError as error:
        raise InputError(f"{run.name}: {error}") from error
    tracks = tracks_of(run)
    timely = frames_within(run, tracks.frame, span)
    rows = np.flatnonzero((np.diff(tracks.person) == 0) & (np.diff(tracks.frame) == 1) & timely[1:])
    if not len(rows):
        raise InputError(f"{run.name}: nobody takes a step between {span[0]:g} and {span[1]:g} s")
    rank = np.unique(tracks.person[rows], return_inverse=True)[1]
    rows = rows[rank % (len(rows) // MOST_STEPS + 1) == 0]
    starts = wrapped(run, tracks.xy[rows])
    lines = np.stack([starts, starts + tracks.xy[rows + 1] - tracks.xy[rows]], axis=1)
    return lines, speeds(tracks, run.fps, rows)


def _draw_steps(ax: Axes, lines: np.ndarray, colours: np.ndarray) -> None:
    """As an image within a PDF or SVG, which would otherwise hold every step."""
    steps = LineCollection(list(lines), colors=colours, linewidths=0.45, zorder=2, rasterized=True)
    ax.add_collection(steps, autolim=False)
