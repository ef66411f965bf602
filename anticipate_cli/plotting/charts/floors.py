"""The floors under the maps of an analysis: a panel for each case, and in a building for each storey."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.path import Path

from anticipate_cli.analysis.inputs.levels import LEVEL
from anticipate_cli.analysis.report import Report
from anticipate_cli.analysis.table import Table
from anticipate_cli.plotting import style
from anticipate_cli.plotting.charts.parts import series
from anticipate_cli.plotting.floor import Bounds, outlines
from anticipate_cli.plotting.maps import draw_map, label_outer, panels_for, run_bounds, view_bounds
from anticipate_cli.plotting.storeys.division import storeys_of
from anticipate_cli.plotting.storeys.panels import MOST_PANELS, Page, storey_panels
from anticipate_cli.plotting.storeys.storey import WHOLE, Storey
from anticipate_cli.results.run import Run

MOST_MAPS = 6
"""Of cases in one figure."""


class Sheet(NamedTuple):
    """What one panel shows."""

    row: Table
    """That of its case."""
    title: str
    run: Run
    storey: Storey
    keys: Sequence[str]

    def of_case(self, table: Table) -> Table:
        same = [table[key].astype(object) == self.row[key][0] for key in self.keys]
        return table.where(np.all(same, axis=0))

    def shown(self, table: Table) -> Table:
        """The rows of its case whose `level`, `x` and `y` lie on it."""
        table, building = self.of_case(table), self.storey.building
        if building is None or not len(table):
            return table
        index = {name: surface for surface, name in enumerate(self.run.level_names)}
        level = np.array([index[name] for name in table[LEVEL]])
        # A lift's cells have no height, and are shown at each of its stops.
        lifts = [lift.surface for lift in building.lifts if self.storey.shows(lift.surface)]
        z = building.heights(level, np.c_[table["x"], table["y"]])
        return table.where(self.storey.holds(level, z) | np.isin(level, lifts))


def sheets_of(report: Report, cases: Table) -> Iterator[Sheet]:
    """For the first `MOST_MAPS` rows of `cases`, which go with `report.floors`."""
    for (row, label, _), run in list(zip(series(cases, report.keys), report.floors, strict=True))[:MOST_MAPS]:
        for storey in storeys_of(run.building):
            named = [label.strip()] * (len(cases) > 1 or storey is WHOLE)
            own = style.literal(run.part_of.name if run.part_of else storey.title)
            yield Sheet(row, ", ".join(filter(None, [*named, own])), run, storey, report.keys)


def frame_of(run: Run, cells: Table) -> Bounds:
    """All storeys of a building share one. Without cells, the origin keeps it from being empty."""
    if run.building or run.part_of:
        return run_bounds(run, storeys=storeys_of(run.building))
    points = np.c_[cells["x"], cells["y"]] if len(cells) else np.zeros((1, 2))
    return view_bounds(run.floor, run.walled, run.period_x > 0, run.targets, points)


def floor_panels(
    sheets: Sequence[Sheet], cells: Table, cases: int, colour_bars: int = 0, page: Page | None = None
) -> tuple[Figure, list[tuple[Axes, Sheet]]]:
    """Draw the floors of these sheets, out of so many cases. `page` is as for `storey_panels`."""
    shown = sheets[:MOST_PANELS]
    frames = [frame_of(sheet.run, sheet.of_case(cells)) for sheet in shown]
    if len(set(frames)) == 1 and shown[0].run.building:
        figure, rows = storey_panels(
            frames[0], [sheet.storey for sheet in shown], colour_bars=colour_bars, page=page
        )
        axes = [ax for (ax,) in rows]
    else:
        figure, axes = panels_for(frames, colour_bars=colour_bars)
    for ax, sheet, frame in zip(axes, shown, frames, strict=True):
        draw_map(ax, sheet.run, frame, storey=sheet.storey)
        ax.set_autoscale_on(False)
        ax.set_title(sheet.title)
    if len(set(frames)) == 1:
        label_outer(axes)
    if len(shown) < len(sheets):
        figure.suptitle(f"The first {len(shown)} maps; choose another with --level")
    elif cases > MOST_MAPS:
        figure.suptitle(f"The first {MOST_MAPS} of {cases} cases")
    return figure, list(zip(axes, shown, strict=True))


def paint_surfaces(ax: Axes, sheet: Sheet, cells: Table, name: str, size: float, **look: Any) -> None:
    """Each surface has a grid of its own, whose cells must not spill on to the next."""
    building = sheet.storey.building
    for own in cells.split([LEVEL]) if LEVEL in cells else [cells]:
        image = paint_cells(ax, own, name, size, **look)
        if building:
            surface = sheet.run.level_names.index(own[LEVEL][0])
            area = next(part.area for part in sheet.storey.parts if part.surface == surface)
            rings = (Path(ring, closed=True) for ring in outlines(area))
            image.set_clip_path(Path.make_compound_path(*rings), ax.transData)


def paint_cells(ax: Axes, cells: Table, name: str, size: float, **look: Any) -> AxesImage:
    """Cells that nobody entered stay blank."""
    x, y = cells["x"], cells["y"]
    column, row = (np.rint((along - along.min()) / size).astype(int) for along in (x, y))
    grid = np.full((row.max() + 1, column.max() + 1), np.nan)
    grid[row, column] = cells[name]
    extent = (x.min() - size / 2, x.max() + size / 2, y.min() - size / 2, y.max() + size / 2)
    return ax.imshow(grid, origin="lower", extent=extent, interpolation="nearest", **look)
