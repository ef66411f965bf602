"""Charts of `rooms` and `openings`, and the plan that says which room is which."""

import textwrap
from collections.abc import Sequence

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from anticipate_cli.analysis.report import Report
from anticipate_cli.analysis.table import Table
from anticipate_cli.network.named_rooms import NamedRoom
from anticipate_cli.plotting import style
from anticipate_cli.plotting.charts.parts import errors, key, panels, series
from anticipate_cli.plotting.floor import outlines
from anticipate_cli.plotting.maps import draw_map, label_outer, panels_for, run_bounds
from anticipate_cli.plotting.storeys.panels import Page, storey_panels
from anticipate_cli.plotting.storeys.storey import Storey
from anticipate_cli.results.run import Run

MOST_ROWS = 40


def rooms(report: Report) -> Figure:
    labels = {
        "people": "people who start there",
        "last_out": "last out (s)",
        "longest_walk": "longest walk (m)",
    }
    figure, axes, rows = _bars(report, labels, "rooms")
    for row in np.unique(rows[(report.table["remain"] > 0) & (rows >= 0)]):
        axes[1].annotate("people remain", (0, row), (3, 0), textcoords="offset points", va="center", size=7)
    return figure


def openings(report: Report) -> Figure:
    figure, axes, rows = _bars(report, {"people": "people who pass", "flow": "flow (1/s)"}, "openings")
    allowed = report.table["design_flow"]
    is_shown = (rows >= 0) & np.isfinite(allowed) & np.isfinite(report.table["flow"])
    mark = {"marker": "|", "markersize": 11, "markeredgewidth": 1.8, "linestyle": "none"}
    axes[1].plot(allowed[is_shown], rows[is_shown], color=style.INK, scalex=False, **mark)  # type: ignore[arg-type]
    # The design flow of a wide opening must not squeeze the measured flows.
    most = np.nanmax(np.r_[0.1, report.table["flow"]])
    axes[1].set_xlim(0, 1.1 * min(allowed[is_shown].max(initial=most), 2 * most))
    key(axes[1], "design flow", **mark)
    return figure


@style.styled
def room_plan(run: Run, rooms: Sequence[NamedRoom], storeys: Sequence[Storey], page: Page) -> Figure:
    """These storeys, with the outline of each room and its number, counted from 1."""
    frame = run_bounds(run, storeys=storeys)
    if run.building:
        figure, rows = storey_panels(frame, storeys, page=page)
        axes = [ax for (ax,) in rows]
    else:
        figure, axes = panels_for([frame])
    for ax, storey in zip(axes, storeys, strict=True):
        draw_map(ax, run, frame, labels=False, storey=storey)
        ax.set_title(style.literal(storey.title))
        for number, room in enumerate(rooms, 1):
            if storey.shows(room.level):
                for ring in outlines(room.shape):
                    ax.plot(*ring.T, color=style.PALETTE[0], linewidth=0.4, scalex=False, scaley=False)
                x, y = shapely.maximum_inscribed_circle(room.shape, 0.05).coords[0]
                ax.text(x, y, str(number), size=5.5, ha="center", va="center", zorder=7)
    label_outer(axes)
    return figure


def _bars(report: Report, labels: dict[str, str], what: str) -> tuple[Figure, list[Axes], np.ndarray]:
    """A panel for each column, with a row of bars for each of the places that most people use.

    Returns:
        Also the row in which each row of the table is drawn, or -1.
    """
    table = report.table
    where = [table[column].tolist() for column in ("name", "kind", "level", "x", "y") if column in table]
    places = list(zip(*where, strict=True))
    busiest = list(dict.fromkeys(places[row] for row in np.argsort(-table["people"], kind="stable")))
    shown = {place: row for row, place in enumerate(sorted(busiest[:MOST_ROWS], key=places.index))}
    rows = np.array([shown.get(place, -1) for place in places])
    figure, axes = panels(*((label, "") for label in labels.values()))
    cases = list(series(Table(table.columns | {"row": rows}), report.keys))
    height = 0.8 / len(cases)
    for index, (case, label, colour) in enumerate(cases):
        own = case.where(case["row"] >= 0)
        for ax, column in zip(axes, labels, strict=True):
            y = own["row"] - 0.4 + (index + 0.5) * height
            ax.barh(
                y, np.nan_to_num(own[column]), height, xerr=errors(own, column), color=colour, label=label
            )
    names = [style.literal(textwrap.shorten(place[0], 45, placeholder="…")) for place in shown]
    for ax in axes:
        ax.set_yticks(range(len(shown)), names if ax is axes[0] else [""] * len(shown))
        ax.set(xlim=(0, None), ylim=(len(shown) - 0.5, -0.5))
        ax.grid(axis="y", visible=False)
    figure.set_size_inches(figure.get_figwidth() + 1, 1.6 + len(shown) * min(0.15 + 0.05 * len(cases), 0.5))
    if left_out := len(busiest) - len(shown):
        text = f"The table also has {left_out} {what} with fewer people."
        figure.supxlabel(text, fontsize=8, color=style.MUTED)
    return figure, axes, rows
