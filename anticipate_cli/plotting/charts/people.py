"""Charts of `summary`, `travel` and `speeds`."""

import numpy as np
from matplotlib.figure import Figure

from anticipate_cli.analysis.proximity.audit import CLEAN_GAP
from anticipate_cli.analysis.report import Report
from anticipate_cli.analysis.table import Table
from anticipate_cli.analysis.times.speeds import HALTED, SHUFFLING
from anticipate_cli.plotting import style
from anticipate_cli.plotting.charts.parts import SPEED, band, errors, key, measured, panels, series

SUMMARY = {
    "arrived_share": "share that arrived",
    "time_to_arrive": "time to arrive (s)",
    "stuck": "people who are stuck",
    "mean_turn_deg": "mean turn per step (°)",
    "body_gap": "closest gap between bodies (m)",
    "wall_gap": "closest gap to a wall (m)",
    "max_speed": "highest speed (m/s)",
    "max_over_free_speed": "highest speed / free speed",
}
TRAVEL = {
    "travel_time": "travel time (s)",
    "detour_ratio": "detour ratio",
    "right_share": "share that passes on the right",
}
MOST_GROUP_PANELS = 6


def summary(report: Report) -> Figure:
    known = {name: label for name, label in SUMMARY.items() if np.isfinite(report.details[name]).any()}
    figure = side_by_side(report, known, dots=list(known))
    for ax, name in zip(figure.axes, known, strict=True):
        if name.endswith("_gap"):
            ax.axhline(CLEAN_GAP, color=style.MUTED, linestyle=":", label="least gap of a clean run")
    key(figure.axes[0], "one run", marker=".", linestyle="none")
    return figure


def travel(report: Report) -> Figure:
    figure = side_by_side(report, TRAVEL, dots=["travel_time", "detour_ratio"])
    for source in report.measured:
        for ax, name in zip(figure.axes, TRAVEL, strict=True):
            measured(ax, np.arange(len(report.table)) + 0.4, report.table[f"measured_{name}"], source.label)
    key(figure.axes[0], "one person", marker=".", linestyle="none")
    return figure


def side_by_side(report: Report, labels: dict[str, str], dots: list[str]) -> Figure:
    """Cases side by side: the table's value, and for the columns in `dots` the details behind it."""
    figure, axes = panels(*(("", label) for label in labels.values()))
    details = {_case(part, report): part for part in report.details.split(report.keys)}
    for place, (row, label, colour) in enumerate(series(report.table, report.keys)):
        for ax, name in zip(axes, labels, strict=True):
            if name in dots:
                values = details[_case(row, report)][name]
                spots = place + np.linspace(-0.3, 0.05, len(values) + 2)[1:-1]
                ax.plot(
                    spots,
                    values,
                    ".",
                    color=colour,
                    alpha=0.45,
                    markersize=8 if len(values) < 30 else 4,
                    markeredgewidth=0,
                )
            ax.errorbar(place + 0.2, row[name], errors(row, name), fmt="o", color=colour, label=label)
            ax.set(xticks=[], xlim=(-0.6, len(report.table) - 0.3))
            ax.ticklabel_format(axis="y", useOffset=False)
            if name.endswith("_share"):
                ax.set_ylim(-0.03, 1.03)
    return figure


def _case(part: Table, report: Report) -> tuple[object, ...]:
    return tuple(part[name][0] for name in report.keys)


def speeds(report: Report) -> Figure:
    """A panel for each group while they are few, on a logarithmic scale: standing makes a tall peak."""
    groups = list(dict.fromkeys(report.details["group"]))
    apart = len(groups) <= MOST_GROUP_PANELS
    figure, axes = panels(*[(SPEED, "probability density (s/m)")] * (len(groups) if apart else 1))
    for part, label, colour in series(report.details, report.keys if apart else (*report.keys, "group")):
        for curve in part.split(["group"]):
            ax = axes[groups.index(curve["group"][0]) if apart else 0]
            band(ax, curve, "speed", "probability_density", colour, label, marker=".", markersize=3)
            ax.set_title(style.literal(curve["group"][0]) if apart else "")
    heights = report.details["probability_density"]
    for ax in axes:
        ax.axvspan(HALTED, SHUFFLING, color=style.WALL, alpha=0.35, linewidth=0, zorder=0, label="shuffling")
        ax.set(
            yscale="log", xlim=(0, None), ylim=(max(heights[heights > 0].min() / 2, 1e-3), heights.max() * 2)
        )
    return figure
