"""Charts of `rmsd`, `modes` and `dressed-peclet`."""

from matplotlib.figure import Figure

from anticipate_cli.analysis.cases import series_keys
from anticipate_cli.analysis.report import Report
from anticipate_cli.plotting import style
from anticipate_cli.plotting.charts.parts import DENSITY, band, key, panels, points, series


def rmsd(report: Report) -> Figure:
    figure, (ax,) = panels(("time ahead (s)", "RMSD (m)"))
    for part, label, colour in series(report.details, report.keys):
        points(ax, part, "time_ahead", "rmsd", colour, label, linestyle="none", markersize=2.5)
        ax.plot(part["time_ahead"], part["exact"], color=colour, linewidth=0.9)
        ax.plot(part["time_ahead"], part["linear"], color=colour, linewidth=0.9, linestyle="--")
    key(ax, "free chain, exact", linewidth=0.9)
    key(ax, "linear law", linewidth=0.9, linestyle="--")
    ax.set(xlim=(0, None), ylim=(0, None))
    return figure


def modes(report: Report) -> Figure:
    figure, (ax,) = panels(("artificial time, τ / τ₀", "RMSD of the slowest mode / its limit"))
    for part, label, colour in series(report.details, report.keys):
        band(ax, part, "tau_over_tau_0", "relative_rmsd", colour, label)
    exact = report.details.where(report.details["tau_over_tau_0"].argsort())
    ax.plot(exact["tau_over_tau_0"], exact["exact"], "--", color=style.INK, label="free chain, exact")
    ax.set(xlim=(0, None), ylim=(0, None))
    return figure


def dressed_peclet(report: Report) -> Figure:
    figure, (peclet, horizon) = panels((DENSITY, "dressed 1/Pe"), (DENSITY, "effective horizon (s)"))
    for part, label, colour in series(report.table, series_keys(report.keys)):
        points(peclet, part, "density", "inverse_Pe", colour, label)
        points(horizon, part, "density", "horizon", colour)
    for bare in set(report.table["bare"]):
        peclet.axhline(bare, color=style.MUTED, linestyle=":", linewidth=1, label="bare 1/Pe")
    for ax in (peclet, horizon):
        ax.update_datalim([(0, 0), (1, 0)])
        ax.autoscale_view()
        ax.set_ylim(bottom=0)
    return figure
