"""Charts of `flow` and `evacuation`."""

from itertools import cycle

import numpy as np
from matplotlib.figure import Figure

from anticipate_cli.analysis.report import Report
from anticipate_cli.analysis.table import ERROR
from anticipate_cli.plotting import style
from anticipate_cli.plotting.charts.parts import TIME, band, key, measured, panels, points, series

EXIT_DASHES = ("--", ":", "-.", (0, (6, 1, 1, 1, 1, 1)), (0, (8, 2)), (0, (1, 3)))


def flow(report: Report) -> Figure:
    figure, (counts, flows) = panels((TIME, "people who have crossed"), ("width (m)", "flow (1/s)"))
    keys = (*report.keys, "line")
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
    figure, (ax,) = panels((TIME, "people who are out"))
    exits = [
        name for name in report.details.columns if name.startswith("via ") and name + ERROR in report.details
    ]
    dashes = dict(zip(exits, cycle(EXIT_DASHES)))
    for part, label, colour in series(report.details, report.keys):
        band(ax, part, "time", "out", colour, label)
        for name, dash in dashes.items():
            band(ax, part, "time", name, colour, linestyle=dash, linewidth=1)
    for name, dash in dashes.items():
        key(ax, style.literal(name), linestyle=dash, linewidth=1)
    for people in set(report.table["people"]):
        ax.axhline(people, color=style.MUTED, linewidth=0.6, label="everyone")
    ax.set(xlim=(0, None), ylim=(0, None))
    return figure
