"""Frames and lays out maps, whatever the shape of the floor."""

import math
from collections.abc import Sequence

import numpy as np
import shapely
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure
from shapely import Geometry

from anticipate_cli.plotting import style
from anticipate_cli.plotting.floor import Bounds, floor_bounds
from anticipate_cli.plotting.site.doors import draw_doors
from anticipate_cli.plotting.site.drawing import draw_site
from anticipate_cli.plotting.site.site import Scenery
from anticipate_cli.plotting.site.states import States
from anticipate_cli.plotting.storeys.storey import WHOLE, Storey
from anticipate_cli.results.run import Run
from anticipate_cli.scene import Target

CORRIDOR = 2.2
"""Maps this many times wider than high are stacked, not set side by side."""


def bounds_around(points: np.ndarray, margin: float = 0.6) -> Bounds:
    """A frame with a margin around points of shape (..., 2)."""
    points = points.reshape(-1, 2)
    low, high = points.min(axis=0), points.max(axis=0)
    space = margin + 0.03 * (high - low).max()
    return low[0] - space, low[1] - space, high[0] + space, high[1] + space


def view_bounds(
    floor: Geometry | None, walled: bool, periodic: bool, targets: Sequence[Target], points: np.ndarray
) -> Bounds:
    """A walled floor whole; of the open plane, the part with people, targets or obstacles."""
    if floor is not None and (walled or periodic):
        return floor_bounds(floor, periodic)
    shapes = [target.shape for target in targets]
    if floor is not None:
        shapes.append(shapely.box(*floor.bounds).difference(floor))
    return bounds_around(np.vstack([points.reshape(-1, 2), shapely.get_coordinates(shapes)]))


def run_bounds(run: Run, plans: Sequence[np.ndarray] = (), storeys: Sequence[Storey] = (WHOLE,)) -> Bounds:
    """The frame that holds the whole run and these plans, or of a building, these storeys."""
    if run.part_of or storeys[0].building:
        return floor_bounds(shapely.GeometryCollection([Scenery.of(run, storey).floor for storey in storeys]))
    x, y = run.trajectory["x"], run.trajectory["y"]
    corners = np.array([[x.min(), y.min()], [x.max(), y.max()]])
    points = np.vstack([corners, *(xy.reshape(-1, 2) for xy in plans)])
    return view_bounds(run.floor, run.walled, run.period_x > 0, run.targets, points)


def is_corridor(bounds: Bounds) -> bool:
    return bounds[2] - bounds[0] > CORRIDOR * (bounds[3] - bounds[1])


def panel_size(bounds: Bounds) -> tuple[float, float]:
    """The width and height, in inches, of a map that has a figure to itself."""
    across, along = bounds[2] - bounds[0], bounds[3] - bounds[1]
    longest = float(np.clip(2.6 * max(across, along) ** 0.3, 4.5, 10))
    if not 1 / CORRIDOR < across / along < CORRIDOR:
        longest = max(longest, 7)
    return longest * min(across / along, 1), longest * min(along / across, 1)


def map_panels(
    bounds: Bounds, count: int = 1, columns: int | None = None, colour_bars: int = 0
) -> tuple[Figure, list[Axes]]:
    """A figure with `count` axes of the proportions of `bounds`. Large floors get a larger figure."""
    ratio = (bounds[2] - bounds[0]) / (bounds[3] - bounds[1])
    if columns is None:
        columns = 1 if is_corridor(bounds) else 2 if count == 4 else min(count, 3)
    rows = math.ceil(count / columns)
    alone = panel_size(bounds)
    width = min(alone[0], (max(alone) + 5) / columns, 9 * ratio / rows if rows < 5 else 2 * ratio)
    # Spare width is harmless, while spare height would open a gap above the legend.
    figure_width = columns * (max(width, 1.5) + 0.6) + 0.4 + 1.1 * colour_bars
    figure = style.new_figure(figure_width, rows * (width / ratio + 0.35) + 0.8)
    return figure, [figure.add_subplot(rows, columns, index + 1) for index in range(count)]


def panels_for(frames: Sequence[Bounds], colour_bars: int = 0) -> tuple[Figure, list[Axes]]:
    """As `map_panels`, with a panel for each frame. Frames of different shapes get panels of one size."""
    squarest = min(frames, key=lambda frame: abs(math.log((frame[2] - frame[0]) / (frame[3] - frame[1]))))
    figure, panels = map_panels(squarest, len(frames), colour_bars=colour_bars)
    if len(set(frames)) > 1:
        figure.set_layout_engine("constrained")  # The compressed layout would shrink all to the thinnest.
    return figure, panels


def draw_map(
    ax: Axes,
    run: Run,
    bounds: Bounds,
    labels: bool = True,
    storey: Storey = WHOLE,
    span: tuple[float, float] = (0.0, math.inf),
) -> Scenery:
    """The run's floor plan, framed, with its doors as they are throughout a span of time (s).

    Of a building, give a storey, or the run of one level. Returns what was drawn.
    """
    site = Scenery.of(run, storey)
    draw_site(ax, site, bounds, labels)
    draw_doors(ax, site.doors, States(run).doors(*span))
    return site


def label_outer(panels: Sequence[Axes]) -> None:
    """Keep the axis labels only along the figure's left and lower edge."""
    for index, ax in enumerate(panels):
        columns = ax.get_gridspec().ncols  # type: ignore[union-attr]
        if index % columns:
            ax.set_ylabel("")
            ax.tick_params(labelleft=False)
        if index + columns < len(panels):
            ax.set_xlabel("")
            ax.tick_params(labelbottom=False)


def add_legend(figure: Figure, entries: Sequence[Artist]) -> None:
    """A legend under the maps, where it hides nobody."""
    if entries:
        rows = math.ceil(len(entries) / max(1, int(figure.get_figwidth() / 1.4)))
        columns = math.ceil(len(entries) / rows)
        labels = [str(entry.get_label()) for entry in entries]
        figure.legend(entries, labels, loc="outside lower center", ncols=columns, handletextpad=0.4)


def add_colour_bar(scale: ScalarMappable, panels: Sequence[Axes], label: str) -> None:
    """A colour bar to the right of the panels, of the same thickness however high they are."""
    figure = panels[0].figure
    rows = len({ax.get_position(original=True).y0 for ax in panels})
    height = rows * max(style.points_per_metre(ax) * np.ptp(ax.get_ylim()) for ax in panels) / 72
    shrink = min(1.0, 3 / height)
    bar = figure.colorbar(
        scale, ax=panels, label=label, shrink=shrink, aspect=shrink * height / 0.1, pad=0.02
    )
    bar.outline.set_visible(False)


def run_title(run: Run, detail: str = "") -> str:
    name = style.literal(run.name) + ("" if run.complete else " (incomplete run)")
    if run.part_of:
        name += f", {style.literal(run.part_of.name)}"
    return f"{name}, {detail}" if detail else name
