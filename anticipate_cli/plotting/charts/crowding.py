"""Charts of `level-of-service` and `congestion`."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from anticipate_cli.analysis.crowding.maps import CELL
from anticipate_cli.analysis.crowding.service import GRADES, SCALES
from anticipate_cli.analysis.report import Report
from anticipate_cli.analysis.table import Table
from anticipate_cli.plotting import style
from anticipate_cli.plotting.charts.floors import Sheet, floor_panels, paint_surfaces, sheets_of
from anticipate_cli.plotting.maps import add_colour_bar
from anticipate_cli.plotting.storeys.panels import Page

GRADE_COLOURS = ("#2b59c3", "#4cc9e8", "#3fae49", "#f7e733", "#f7941d", "#d7191c")
"""The customary blue, cyan, green, yellow, orange and red."""
MOST_NUMBERS = 20


@style.styled
def level_of_service(
    report: Report, sheets: Sequence[Sheet] | None = None, page: Page | None = None
) -> Figure:
    """A map for each case and storey, or for these `sheets`. One of a whole case has its shares under it."""
    sheets = sheets or list(sheets_of(report, report.table))
    figure, panels = floor_panels(sheets, report.details, len(report.table), page=page)
    look = {"cmap": ListedColormap(GRADE_COLOURS), "vmin": -0.5, "vmax": len(GRADES) - 0.5}
    for ax, sheet in panels:
        cells = sheet.shown(report.details)
        graded = Table(cells.columns | {"grade": np.searchsorted(list(GRADES), cells["grade"].astype(str))})
        paint_surfaces(ax, sheet, graded, "grade", sheet.row["cell"][0], **look)
        if not sheet.run.building:
            _write_shares(ax, np.array([sheet.row[name][0] for name in GRADES]))
            figure.set_figheight(figure.get_figheight() + 0.2)
    used = {*report.table["scale"], *(report.more["levels"]["scale"] if "levels" in report.more else ())}
    _add_scales(figure, [scale for scale in SCALES if scale in used])
    return figure


def _add_scales(figure: Figure, scales: list[str]) -> None:
    """Each colour has a line of text for each scale."""
    bounds = [[*(f"≥ {limit:g}" for limit in SCALES[name]), f"< {SCALES[name][-1]:g}"] for name in scales]
    entries = zip(GRADES, GRADE_COLOURS, zip(*bounds, strict=True), strict=True)
    named = f"{', '.join(scales[:-1])} and {scales[-1]} scales" if len(scales) > 1 else f"{scales[0]} scale"
    figure.legend(
        handles=[
            Patch(color=colour, label="\n".join(f"{name} {bound}" for bound in each))
            for name, colour, each in entries
        ],
        title=f"Fruin's {named}, in m² for each person",
        loc="outside lower center",
        ncols=len(GRADES),
        handlelength=1,
        handletextpad=0.4,
        columnspacing=1,
    )
    figure.set_figheight(figure.get_figheight() + 0.25 + 0.15 * len(scales))


def _write_shares(ax: Axes, shares: np.ndarray) -> None:
    """They go into the axis's label, for which the layout leaves room whatever the map's shape."""
    text = "   ".join(f"{name} {share:.0%}" for name, share in zip(GRADES, shares, strict=True))
    ax.set_xlabel(f"x (m)\nperson-time:  {text}", fontsize=8, linespacing=1.8)
    ax.tick_params(labelbottom=True)


@style.styled
def congestion(report: Report, sheets: Sequence[Sheet] | None = None, page: Page | None = None) -> Figure:
    """A map for each case and storey, or for these `sheets`, with the numbers of its places."""
    grid, cases = report.more["map"], report.more["cases"]
    figure, panels = floor_panels(
        sheets or list(sheets_of(report, cases)), grid, len(cases), colour_bars=1, page=page
    )
    scale = ScalarMappable(Normalize(0, grid["seconds"].max(initial=1)), "YlOrRd")
    circle = {"boxstyle": "circle,pad=0.2", "facecolor": "white", "edgecolor": style.INK, "linewidth": 0.6}
    for ax, sheet in panels:
        if not len(places := sheet.shown(report.table)):
            ax.set_title(", ".join(filter(None, [ax.get_title("left"), "no congestion"])))
            continue
        paint_surfaces(ax, sheet, sheet.shown(grid), "seconds", CELL, cmap=scale.cmap, norm=scale.norm)
        for place in places.rows()[:MOST_NUMBERS]:
            ax.text(
                place["x"],
                place["y"],
                place["place"],
                size=7,
                ha="center",
                va="center",
                bbox=circle,
                zorder=7,
            )
    if len(grid):
        add_colour_bar(scale, [ax for ax, _ in panels], "time congested (s)")
    return figure
