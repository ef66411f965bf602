"""Charts of `maps`, `pair-distribution` and `time-to-collision`."""

from dataclasses import replace

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Colormap, Normalize
from matplotlib.figure import Figure

from anticipate_cli.analysis.inputs.levels import LEVEL
from anticipate_cli.analysis.report import Report
from anticipate_cli.analysis.table import Table
from anticipate_cli.plotting import style
from anticipate_cli.plotting.charts.floors import MOST_MAPS, frame_of, paint_surfaces, sheets_of
from anticipate_cli.plotting.charts.parts import DENSITY, SPEED, band, panels, series
from anticipate_cli.plotting.maps import add_colour_bar, draw_map, label_outer, map_panels
from anticipate_cli.plotting.storeys.panels import MOST_PANELS, storey_panels

MAPS: dict[str, tuple[str, Colormap | str]] = {"density": (DENSITY, style.HAZE), "speed": (SPEED, "viridis")}


def maps(report: Report) -> Figure:
    """A row for each case, and in a building for each storey, all on the same scales."""
    cases, by_case = _whole_cases(report)
    sheets = list(sheets_of(by_case, cases))
    shown = sheets[: MOST_PANELS // len(MAPS)]
    frames = [frame_of(sheet.run, sheet.of_case(report.details)) for sheet in shown]
    widest = max(frames, key=lambda frame: (frame[2] - frame[0]) * (frame[3] - frame[1]))
    if shown[0].run.building:
        figure, rows = storey_panels(widest, [sheet.storey for sheet in shown], 2, columns=2, colour_bars=2)
        axes = [ax for row in rows for ax in row]
    else:
        figure, axes = map_panels(widest, 2 * len(shown), columns=2, colour_bars=2)
    if len(set(frames)) > 1:
        figure.set_layout_engine("constrained")  # The compressed layout would shrink all to the thinnest.
    for column, (name, (unit, colours)) in enumerate(MAPS.items()):
        scale = ScalarMappable(Normalize(0, report.details[name].max() or 1), colours)
        for ax, sheet, frame in zip(axes[column::2], shown, frames, strict=True):
            if len(cells := sheet.shown(report.details)):
                paint_surfaces(
                    ax, sheet, cells, name, report.table["cell"][0], cmap=scale.cmap, norm=scale.norm
                )
            draw_map(ax, sheet.run, frame, storey=sheet.storey)
            ax.set_title("" if column else sheet.title)
        add_colour_bar(scale, axes[column::2], unit)
    if len(set(frames)) == 1:
        label_outer(axes)
    if len(shown) < len(sheets):
        figure.suptitle(f"The first {len(shown)} storeys; choose another with --level")
    elif len(cases) > MOST_MAPS:
        figure.suptitle(f"The first {MOST_MAPS} of {len(cases)} cases")
    return figure


def _whole_cases(report: Report) -> tuple[Table, Report]:
    """Of a table with several surfaces, one row for each case, and the report with its whole building."""
    if LEVEL not in report.keys or len(set(report.table[LEVEL])) == 1:
        return report.table, report
    keys = tuple(key for key in report.keys if key != LEVEL)
    numbered = Table(report.table.columns | {"row": np.arange(len(report.table))})
    firsts = np.array([case["row"][0] for case in numbered.split(keys)])
    parts = [report.floors[row] for row in firsts]
    floors = tuple(part.part_of.run if part.part_of else part for part in parts)
    return report.table.where(firsts), replace(report, keys=keys, floors=floors)


def pair_distribution(report: Report) -> Figure:
    return _distribution(report.details, report.keys, "r", ("distance between centres, r (m)", "g(r)"))


def time_to_collision(report: Report) -> Figure:
    return _distribution(report.table, report.keys, "tau", ("time to collision, τ (s)", "g(τ)"))


def _distribution(table: Table, keys: tuple[str, ...], column: str, labels: tuple[str, str]) -> Figure:
    """The curve of g over a column for each case, beside the value that it has without any interaction."""
    figure, (ax,) = panels(labels)
    for part, label, colour in series(table, keys):
        band(ax, part, column, "g", colour, label)
    ax.axhline(1, color=style.MUTED, linestyle=":", linewidth=1, label="no interaction")
    ax.set(xlim=(0, None), ylim=(0, None))
    return figure
