"""Charts of `fundamental-diagram`, `lanes` and `route-choice`."""

from matplotlib.figure import Figure

from anticipate_cli.analysis.cases import series_keys
from anticipate_cli.analysis.report import Report
from anticipate_cli.analysis.reports.corridors import corridor_measurements
from anticipate_cli.plotting import style
from anticipate_cli.plotting.charts.parts import (
    DENSITY,
    SPEED,
    TIME,
    band,
    key,
    measured,
    panels,
    points,
    series,
)


def fundamental_diagram(report: Report) -> Figure:
    """A row for one-way flow and one for two-way, as far as there are runs."""
    kinds = sorted(set(report.table["two_way"].tolist()))
    figure, axes = panels(*[(DENSITY, SPEED), (DENSITY, "specific flow (1/m/s)")] * len(kinds), columns=2)
    rows = {kind: axes[2 * row : 2 * row + 2] for row, kind in enumerate(kinds)}
    for part, label, colour in series(report.table, series_keys(report.keys)):
        for curve in part.split(["two_way"]):
            for ax, name in zip(rows[curve["two_way"][0]], ("speed", "specific_flow"), strict=True):
                points(ax, curve, "density", name, colour, label)
    for two_way, (speeds, flows) in rows.items():
        speeds.set_title("Two-way" if two_way else "One-way")
        looks = [(corridor_measurements(two_way), "D" if two_way else "s", style.INK)]
        for source, marker, colour in [*looks, (report.measured[-1], "^", style.STATIC)]:
            density, speed, spread = (source.table[name] for name in ("density", "speed", "speed_sd"))
            measured(speeds, density, speed, source.label, spread, marker=marker, color=colour)
            measured(flows, density, density * speed, spread=density * spread, marker=marker, color=colour)
    for ax in axes:
        ax.set(xlim=(0, None), ylim=(min(ax.get_ylim()[0], 0), None))
    return figure


def lanes(report: Report) -> Figure:
    figure, (ax,) = panels((TIME, "lane order"))
    for part, label, colour in series(report.details, report.keys):
        band(ax, part, "time", "order", colour, label, linewidth=1.1)
        band(ax, part, "time", "shuffled", colour, linestyle=":", linewidth=1)
    key(ax, "directions shuffled", linestyle=":", linewidth=1)
    ax.set(ylim=(0, 1.03), xmargin=0)
    return figure


def route_choice(report: Report) -> Figure:
    count = "people in the window"
    figure, (routes, shares) = panels((count, "people on each route"), (count, "share on route B"))
    for part, label, colour in series(report.table, report.keys):
        points(routes, part, "count", "on_A", colour, markersize=3)
        points(routes, part, "count", "on_B", colour, markersize=3, linestyle="--")
        points(shares, part, "count", "share_B", colour, label, markersize=3)
    for source in report.measured:
        for name in ("on_A", "on_B"):
            measured(routes, source.table["count"], source.table[name])
        measured(shares, source.table["count"], source.table["share_B"], source.label)
    key(routes, "route A")
    key(routes, "route B", linestyle="--")
    routes.axline((0, 0), slope=1, color=style.MUTED, linewidth=0.7, linestyle=":", label="everyone")
    for ax in (routes, shares):
        ax.set_xlim(left=0)
        ax.locator_params(axis="x", integer=True)
    return figure
