"""Paths and plans as lines in (x, y, t): frozen below the plane of the present, still moving above it."""

import numpy as np
import shapely
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from mpl_toolkits.mplot3d import Axes3D
from mpl_toolkits.mplot3d.art3d import Line3DCollection, Poly3DCollection

from anticipate_cli.plotting import style
from anticipate_cli.plotting.chains import FUTURE, FUTURE_LABEL
from anticipate_cli.plotting.floor import Bounds, outlines, target_colour
from anticipate_cli.plotting.maps import add_legend, run_bounds, run_title
from anticipate_cli.plotting.people import Cast
from anticipate_cli.plotting.seam import Seam
from anticipate_cli.plotting.site.doors import LOOKS
from anticipate_cli.plotting.site.drawing import QUEUE_LOOK
from anticipate_cli.plotting.site.flights import symbol_of
from anticipate_cli.plotting.site.losses import CROSS, loss_legend
from anticipate_cli.plotting.site.site import Scenery
from anticipate_cli.plotting.site.states import States
from anticipate_cli.plotting.storeys.division import storeys_of
from anticipate_cli.plotting.storeys.panels import set_titles
from anticipate_cli.plotting.storeys.storey import Storey
from anticipate_cli.plotting.timeline import (
    agents_of,
    busiest,
    default_time,
    frame_at,
    frame_time,
    model_of,
    required_plans_ahead,
    time_span,
    tracks_between,
)
from anticipate_cli.results.run import Run

HORIZONS_OF_PAST = 1.5
"""A longer past would squash the plans."""


@style.styled
def plot_space_time(run: Run, time: float | None = None, level: str | None = None) -> Figure:
    """The run with the present at `time` (s).

    Args:
        run: A result that holds plans (`output.plans`).
        time: The present, s; by default about a quarter into the run.
        level: In a building, the level to draw; by default the storey with the most people at that time.

    Returns:
        A Matplotlib figure, which pyplot does not know of.
    """
    now = default_time(run) if time is None else frame_time(run, time)
    storey = busiest(run, storeys_of(run.building, level), now, now)
    planned, horizon = required_plans_ahead(run, now, storey), model_of(run).T_ant
    start = min(now, max(time_span(run)[0], now - HORIZONS_OF_PAST * horizon))
    cast, bounds = Cast.of(run), run_bounds(run, [planned.xy], [storey])
    figure = style.new_figure(7.5, 5.5)
    # Layers are stacked by hand: Matplotlib sorts whole collections by depth, and would hide the plane.
    ax = figure.add_subplot(projection="3d", computed_zorder=False)
    width = float(np.clip(7 / np.sqrt(max(len(planned.ids), 1)), 0.35, 2))

    tracks = tracks_between(run, start, now, storey)
    past, colours = cast.fold_lines(
        [track.id for track in tracks], [np.column_stack([track.xy, track.time]) for track in tracks]
    )
    _add_lines(ax, past, colors=colours, linewidths=width, zorder=1)
    _draw_present(ax, cast, storey, bounds, now)

    plans, _ = cast.fold_lines(planned.ids, [np.column_stack([xy, planned.time]) for xy in planned.xy])
    links = [link for plan in plans for link in np.stack([plan[:-1], plan[1:]], axis=1)]
    links = sorted((link for link in links if np.isfinite(link).all()), key=lambda link: link[0, 2])
    future = _add_lines(ax, links, cmap=FUTURE, norm=Normalize(0, horizon), linewidths=width, zorder=5)
    future.set_array([link[:, 2].mean() - now for link in links])

    _frame(ax, bounds, start, now + horizon)
    set_titles([ax], [storey], run_title(run, f"present at t = {now:g} s"))
    bar = figure.colorbar(future, ax=ax, label=FUTURE_LABEL, shrink=0.4, aspect=20, pad=0.1)
    bar.outline.set_visible(False)
    add_legend(figure, cast.legend + loss_legend([Scenery.of(run, storey).losses]))
    return figure


def _draw_present(ax: Axes3D, cast: Cast, storey: Storey, bounds: Bounds, now: float) -> None:
    """A translucent plane with the floor plan and the bodies on it."""

    def lifted(lines: list[np.ndarray]) -> list[np.ndarray]:
        return [np.column_stack([line, np.full(len(line), now)]) for line in lines]

    run, site = cast.run, Scenery.of(cast.run, storey)
    plane = lifted(outlines(shapely.box(*bounds)))
    look = {"facecolors": style.WALL, "edgecolors": style.MUTED, "linewidths": 0.5, "alpha": 0.5}
    ax.add_collection(Poly3DCollection(plane, zorder=2, **look), autolim=False)
    _add_lines(ax, lifted(site.walls()[0]), colors=style.INK, linewidths=0.8, zorder=3)
    for part in site.storey.parts:
        steps, arrow = symbol_of(site.storey.building, part)  # type: ignore[arg-type]
        _add_lines(ax, lifted(steps + arrow), colors=style.MUTED, linewidths=0.4, zorder=3)
    doors = States(run).doors(now, now)
    for index, door in site.doors.items():
        _add_lines(ax, lifted([np.array(door.line)]), zorder=3, **LOOKS[doors[index]])
    queues = [shapely.get_coordinates(target.queue) for target in site.targets.values() if target.queue]
    _add_lines(ax, lifted(queues), zorder=3, **QUEUE_LOOK)
    areas = [(ring, target_colour(one)) for one in site.targets.values() for ring in outlines(one.shape)]
    _add_lines(ax, lifted([ring for ring, _ in areas]), colors=[tint for _, tint in areas], lw=0.8, zorder=3)
    for loss in site.losses:
        _add_lines(ax, lifted(outlines(loss.shape) + loss.lines), colors=style.LOST, linewidths=1, zorder=3)
        ax.plot(*loss.spot, now, zorder=3, **CROSS)

    ids, xy = frame_at(run, now, storey)
    who = agents_of(run, ids)
    centres, rows = Seam.of(run).fold_bodies(xy, np.zeros(len(xy)))
    angles = np.linspace(0, 2 * np.pi, 24)
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    discs = lifted(list(centres[:, None] + cast.radius[who[rows], None, None] * circle))
    if discs:
        bodies = Poly3DCollection(discs, facecolors=cast.colours[who[rows]], linewidths=0, zorder=4)
        ax.add_collection(bodies, autolim=False)


def _add_lines(ax: Axes3D, lines: list[np.ndarray], **look: object) -> Line3DCollection:
    collection = Line3DCollection(lines, capstyle="round", **look)
    if lines:
        ax.add_collection(collection, autolim=False)
    return collection


def _frame(ax: Axes3D, bounds: Bounds, start: float, end: float) -> None:
    left, bottom, right, top = bounds
    ax.set(xlim=(left, right), ylim=(bottom, top), zlim=(start, end))
    ax.set(xlabel="x (m)", ylabel="y (m)", zlabel="t (s)")
    # A thin corridor is widened, or nothing in it could be told apart.
    sides = np.maximum(np.array([right - left, top - bottom]) / max(right - left, top - bottom), 0.25)
    box = (*sides, 0.4 + 0.5 * sides.min())
    ax.set_box_aspect(box, zoom=1.0)
    ax.view_init(elev=22, azim=-62)
    for axis, length in zip((ax.xaxis, ax.yaxis, ax.zaxis), box, strict=True):
        axis.set_pane_color((1, 1, 1, 0))
        axis.line.set_color(style.MUTED)
        axis.set_major_locator(MaxNLocator(max(3, round(7 * length)), steps=[1, 2, 5, 10]))
