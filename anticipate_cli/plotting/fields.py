"""The mean field: the density expected beyond the horizon, and the final cost of each target."""

from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import Colormap
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.path import Path

from anticipate_cli.errors import InputError
from anticipate_cli.plotting import style
from anticipate_cli.plotting.assistance import pickups_of
from anticipate_cli.plotting.floor import Bounds, outlines
from anticipate_cli.plotting.maps import (
    add_colour_bar,
    add_legend,
    draw_map,
    is_corridor,
    label_outer,
    map_panels,
    run_bounds,
    run_title,
)
from anticipate_cli.plotting.people import Cast
from anticipate_cli.plotting.site.drawing import draw_site, draw_state
from anticipate_cli.plotting.site.losses import loss_legend
from anticipate_cli.plotting.site.site import Scenery
from anticipate_cli.plotting.site.states import States
from anticipate_cli.plotting.storeys.division import storeys_of
from anticipate_cli.plotting.storeys.panels import storey_panels
from anticipate_cli.plotting.storeys.storey import Storey
from anticipate_cli.plotting.timeline import default_time, frame_at, frame_time
from anticipate_cli.records import Fields
from anticipate_cli.results.run import Run

MOST_TARGETS = 3
MOST_STOREYS = 3
"""A picture of more storeys has the final cost of one target."""
ADVICE = "Run it again with output.fields, the seconds between snapshots of the field: --set output.fields=2"


@style.styled
def plot_fields(run: Run, times: Sequence[float] = (), level: str | None = None) -> Figure:
    """The recorded fields nearest to each time (s), on common colour scales.

    Args:
        run: A result that holds the mean field (`output.fields`).
        times: Seconds; by default one moment about a quarter into the run.
        level: In a building, the one level to draw; by default a row for each storey.

    Returns:
        A Matplotlib figure, which pyplot does not know of.
    """
    storeys = storeys_of(run.building, level)
    moments = _nearest_snapshots(run, times)
    rows = [
        (storey, shown)
        for moment in moments
        for storey in storeys
        if (shown := [fields for fields in moment if storey.shows(fields.level)])
    ]
    if not rows:
        raise InputError(f"{run.name} holds no mean field on {storeys[0].name}")
    snapshots = [fields for _, shown in rows for fields in shown]
    most = MOST_TARGETS if len(storeys) <= MOST_STOREYS else 1
    pickups = pickups_of(run)  # They come after all other targets.
    targets = min(most, *(sum(name not in pickups for name in fields.targets) for fields in snapshots))
    cast, states, bounds = Cast.of(run), States(run), run_bounds(run, storeys=storeys)
    figure, panels = _panels(bounds, [storey for storey, _ in rows], 1 + targets, len(storeys) > 1)
    densest = max(_highest(fields, fields.density, bounds) for fields in snapshots)
    highest_cost = max(_highest(fields, fields.final_cost[:targets], bounds) for fields in snapshots)

    for row, (storey, shown) in enumerate(rows):
        ax, *cost_panels = panels[row * (1 + targets) : (row + 1) * (1 + targets)]
        site, time = Scenery.of(run, storey), shown[0].time
        draw_site(ax, site, bounds, labels=row < len(storeys))
        draw_state(ax, site, states, time)
        images = [_draw_grid(ax, storey, fields, fields.density, style.HAZE, densest) for fields in shown]
        add_colour_bar(images[0], [ax], "density (1/m²)")
        cast.draw_bodies(ax, *frame_at(run, time, storey), alpha=0.3)
        title = ", ".join(
            filter(None, [style.literal(storey.title), f"density at the horizon, t = {time:g} s"])
        )
        ax.set_title(run_title(run, title) if row == 0 else title)
        for target, ax in enumerate(cost_panels):
            draw_map(ax, run, bounds, labels=False, storey=storey, span=(time, time))
            for fields in shown:
                image = _draw_grid(ax, storey, fields, fields.final_cost[target], "viridis_r", highest_cost)
                _draw_contours(ax, storey, fields, fields.final_cost[target], highest_cost)
            add_colour_bar(image, [ax], "final cost (m)")
            ax.set_title(f"final cost of {style.literal(shown[0].targets[target])}")
    label_outer(figure.axes[: len(panels)])
    add_legend(figure, loss_legend(Scenery.of(run, storey).losses for storey in storeys))
    return figure


def _panels(bounds: Bounds, rows: list[Storey], each: int, several: bool) -> tuple[Figure, list[Axes]]:
    """So many panels for each row. A few long storeys stand side by side, with their fields below them."""
    if not several:
        columns = 1 if is_corridor(bounds) else 2 if (len(rows), each) == (1, 4) else each
        return map_panels(bounds, len(rows) * each, columns, colour_bars=columns)
    if is_corridor(bounds) and 1 < len(rows) < each:
        figure, axes = storey_panels(bounds, rows[:1] * each, len(rows), colour_bars=len(rows))
        return figure, [ax for column in zip(*axes, strict=True) for ax in column]
    figure, axes = storey_panels(bounds, rows, each, colour_bars=each)
    return figure, [ax for row in axes for ax in row]


def _nearest_snapshots(run: Run, times: Sequence[float]) -> list[list[Fields]]:
    """For each time, the fields of every surface."""
    if len(run.fields) == 0:
        raise InputError(f"{run.name} holds no mean field. {ADVICE} (model.mean_field must be on)")
    recorded = np.array([fields.time for fields in run.fields])
    wanted = [frame_time(run, time) for time in times]
    for time in wanted:
        if np.ptp(recorded) == 0 and abs(time - recorded[0]) > 1 / run.fps:
            raise InputError(f"{run.name} holds the mean field only at {recorded[0]:g} s. {ADVICE}")
    nearest = [recorded[np.abs(recorded - time).argmin()] for time in wanted or [default_time(run)]]
    return [[run.fields[int(index)] for index in np.flatnonzero(recorded == time)] for time in nearest]


def _within(ax: Axes, storey: Storey, fields: Fields, drawn: Artist) -> None:
    """A surface's grid reaches beyond it, where the panel shows other surfaces."""
    for part in storey.parts:
        if part.surface == fields.level:
            rings = [Path(ring, closed=True) for ring in outlines(part.area)]
            drawn.set_clip_path(Path.make_compound_path(*rings), ax.transData)


def _nodes(fields: Fields) -> tuple[np.ndarray, np.ndarray]:
    ny, nx = fields.density.shape
    return fields.origin[0] + fields.cell * np.arange(nx), fields.origin[1] + fields.cell * np.arange(ny)


def _highest(fields: Fields, values: np.ndarray, bounds: Bounds) -> float:
    """Within the picture: the grid of the open plane reaches far beyond it."""
    x, y = _nodes(fields)
    shown = np.outer((bounds[1] <= y) & (y <= bounds[3]), (bounds[0] <= x) & (x <= bounds[2]))
    return float(values.max(initial=1e-3, where=shown & np.isfinite(values)))


def _draw_grid(
    ax: Axes, storey: Storey, fields: Fields, values: np.ndarray, colours: Colormap | str, top: float
) -> AxesImage:
    left, bottom = np.array(fields.origin) - fields.cell / 2
    extent = (left, left + values.shape[1] * fields.cell, bottom, bottom + values.shape[0] * fields.cell)
    ax.set_autoscale_on(False)
    image = ax.imshow(
        values, colours, vmin=0, vmax=top, origin="lower", extent=extent, interpolation="bilinear"
    )
    _within(ax, storey, fields, image)
    return image


def _draw_contours(ax: Axes, storey: Storey, fields: Fields, cost: np.ndarray, top: float) -> None:
    """People walk across these lines, and are pulled hardest where they lie close."""
    x, y = _nodes(fields)
    levels = np.linspace(0, top, 26)[1:-1]
    lines = ax.contour(x, y, np.ma.masked_invalid(cost), levels, colors="white", linewidths=0.45, zorder=1)
    _within(ax, storey, fields, lines)
