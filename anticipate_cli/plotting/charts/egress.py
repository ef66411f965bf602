"""Charts of `flow` and `evacuation`."""

from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from anticipate_cli.analysis.report import Report
from anticipate_cli.analysis.table import ERROR
from anticipate_cli.plotting import style
from anticipate_cli.plotting.charts.parts import TIME, band, key, measured, panels, points, series

EXIT_DASHES = ("--", ":", "-.", (0, (6, 1, 1, 1, 1, 1)), (0, (8, 2)), (0, (1, 3)))


def flow(report: Report) -> Figure:
    figure, (counts, flows) = panels((TIME, "people who have crossed"), ("width (m)", "flow (1/s)"))
    keys = (*report.keys, "line", *["level"] * ("level" in report.table))
    crossings = {tuple(part[name][0] for name in keys): part for part in report.details.split(keys)}
    for row, label, colour in series(report.table, keys):
        points(flows, row, "width", "flow", colour, label, linestyle="none")
        if crossed := crossings.get(tuple(row[name][0] for name in keys)):
            for run in crossed.split(["run", "seed"]):
                time, count = np.r_[run["time"][0], run["time"]], np.r_[0, run["count"]]
                counts.step(time, count, where="post", color=colour, linewidth=0.9, alpha=0.8)
    for source in report.measured:
        measured(flows, source.table["width"], source.table["flow"], source.label)
    counts.set_ylim(bottom=0)
    flows.update_datalim([(0, 0)])
    flows.autoscale_view()
    flows.set(xlim=(0, None), ylim=(0, None))
    return figure


def evacuation(report: Report) -> Figure:
    """The curves, and beside them the histogram of the clearing times if any case has several runs."""
    several = report.table["runs"].max() > 1
    all_leave = "out" not in report.headings
    counted = "people who are out" if all_leave else "people who have arrived"
    figure, (ax, *beside) = panels((TIME, counted), *[("time to clear (s)", "runs")] * int(several))
    if several:
        _histograms(beside[0], report)
    exits = [
        name
        for name, counts in report.details.columns.items()
        if name.startswith("via ") and name + ERROR in report.details and np.nan_to_num(counts).any()
    ]
    some_leave = not all_leave and "outside" in report.details and report.table["outside"].any()
    dashes = dict(zip(["outside"] * bool(some_leave) + exits, cycle(EXIT_DASHES)))
    for part, label, colour in series(report.details, report.keys):
        band(ax, part, "time", "out", colour, label)
        for name, dash in dashes.items():
            band(ax, part, "time", name, colour, linestyle=dash, linewidth=1)
    for name, dash in dashes.items():
        key(ax, style.literal(name), linestyle=dash, linewidth=1)
    for people in set(report.table["people"]):
        ax.axhline(people, color=style.MUTED, linewidth=0.6, label="everyone with a place to reach")
    ax.set(xlim=(0, None), ylim=(0, None))
    return figure


def _histograms(ax: Axes, report: Report) -> None:
    """Runs that did not clear have no time, so they get a hatched bar of their own after all others."""
    bins, rows = report.more["histogram"], report.table.rows()
    timed = bins.where(np.isfinite(bins["start"]))
    last, width = (timed["end"].max(), timed["end"][0] - timed["start"][0]) if len(timed) else (0.0, 1.0)
    for index, (part, _, colour) in enumerate(series(bins, report.keys)):
        row, (*counts, uncleared) = rows[index], part["runs"]
        if counts:
            edges = np.r_[part["start"][:-1], last]
            ax.stairs(counts, edges, color=colour, fill=True, alpha=0.3)
            ax.stairs(counts, edges, color=colour)
        if uncleared:
            look = {"facecolor": "white", "edgecolor": colour, "hatch": "////", "label": "did not clear"}
            ax.bar(last + (index + 1.5) * width, uncleared, width, **look)  # type: ignore[arg-type]
        if row["t_100_p95"] is not None:
            ax.axvline(row["t_100_p95"], color=colour, linewidth=1.8)
        if None not in (row["t_100_p95_low"], row["t_100_p95_high"]):
            ax.axvspan(row["t_100_p95_low"], row["t_100_p95_high"], 0.96, 1, color=colour, linewidth=0)
    key(ax, "95th centile, with its interval on top", marker="|", markersize=9, mew=1.8, linestyle="none")
    ax.locator_params(axis="y", integer=True)
    ax.set_ylim(0, 1.15 * bins["runs"].max())
    left = ax.get_xlim()[0]
    ax.set_xticks([tick for tick in ax.get_xticks() if len(timed) and left <= tick <= last + width / 2])
