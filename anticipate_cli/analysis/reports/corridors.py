"""`fundamental-diagram`, `lanes` and `route-choice`: crowds that stream along a corridor."""

from collections import defaultdict
from typing import Any

import numpy as np

from anticipate_cli.analysis.cases import Runs, series_keys
from anticipate_cli.analysis.flows.diagram import diagram_point
from anticipate_cli.analysis.flows.lanes import LANE_WIDTH, LaneOrder, lane_order
from anticipate_cli.analysis.flows.route_choice import SideCounts, most_pass_above, route_split, side_counts
from anticipate_cli.analysis.inputs.levels import measure_by_level
from anticipate_cli.analysis.inputs.tracks import TIME_SLACK, Rectangle, time_span
from anticipate_cli.analysis.measurements import Measurements, measurements
from anticipate_cli.analysis.report import Report, fields_over_seeds, over_seeds, with_error
from anticipate_cli.analysis.statistics import mean, padded
from anticipate_cli.analysis.table import Table
from anticipate_cli.results.run import Run


def corridor_measurements(two_way: bool) -> Measurements:
    return measurements("corridor-two-way" if two_way else "corridor-one-way")


def fundamental_diagram(
    runs: Runs, *, area: Rectangle | None = None, start: float | None = None, end: float | None = None
) -> Report:
    cases = measure_by_level(runs, lambda run: diagram_point(run, area=area, start=start, end=end))
    rows: list[dict[str, Any]] = []
    for case in cases:
        points = case.values
        two_way = mean([point.two_way for point in points]) >= 0.5
        density = mean([point.density for point in points])
        rows.append(
            case.head
            | {"two_way": two_way}
            | fields_over_seeds(points, "density", "speed")
            | over_seeds("specific_flow", [point.density * point.speed for point in points])
            | {"slowest": min(point.slowest for point in points)}
            | {"measured_speed": corridor_measurements(two_way).at(density, "speed")}
        )
    windows = Table.of(
        head | dict(zip(("time", "density", "speed"), point.windows.T, strict=True))
        for case in cases
        for head, point in case.each()
    )
    spans = np.array([point.span for case in cases for point in case.values])
    since, until = (" to ".join(dict.fromkeys(f"{t:.1f}" for t in (min(ts), max(ts)))) for ts in spans.T)
    note = f"Averaged from t = {since} s until t = {until} s."
    sources = [corridor_measurements(two_way) for two_way in sorted({row["two_way"] for row in rows})]
    return Report(Table.of(rows), windows, (*sources, measurements("closed-ring")), notes=(note,))


def lanes(
    runs: Runs,
    *,
    area: Rectangle | None = None,
    lane_width: float = LANE_WIDTH,
    start: float | None = None,
    end: float | None = None,
) -> Report:
    def measure(run: Run) -> tuple[LaneOrder, float, float]:
        """The curves, and their means by default over the second half."""
        since, until = time_span(run, start, end)
        since = (since + until) / 2 if start is None else since
        found = lane_order(run, area=area, lane_width=lane_width)
        timely = (found.time >= since - TIME_SLACK) & (found.time <= until + TIME_SLACK)
        return found, mean(found.order[timely]), mean(found.shuffled[timely])

    rows, curves = [], []
    for case in measure_by_level(runs, measure):
        found, order, shuffled = zip(*case.values, strict=True)
        rows.append(
            case.head
            | over_seeds("order", order)
            | over_seeds("shuffled", shuffled)
            | over_seeds("excess", np.subtract(order, shuffled))
        )
        curves.append(
            case.key
            | {"time": max((run.time for run in found), key=len)}
            | over_seeds("order", padded([run.order for run in found]))
            | over_seeds("shuffled", padded([run.shuffled for run in found]))
        )
    return Report(Table.of(rows), Table.of(curves))


def route_choice(
    runs: Runs,
    *,
    area: Rectangle | None = None,
    divide: float | None = None,
    start: float | None = None,
    end: float | None = None,
) -> Report:
    """Runs with crowds of different sizes are pooled: each adds to the counts that occur in it."""
    cases = measure_by_level(
        runs, lambda run: side_counts(run, area=area, divide=divide, start=start, end=end)
    )
    keys = series_keys(runs.keys)
    pooled: dict[tuple[Any, ...], list[SideCounts]] = defaultdict(list)
    for case in cases:
        pooled[tuple(case.key[key] for key in keys)] += case.values
    source = measurements("route-split")
    A_is_above = most_pass_above([run for case in cases for run in case.values])
    rows = []
    for values, counts in pooled.items():
        split = route_split(counts, A_is_above=A_is_above)
        rows.append(
            dict(zip(keys, values, strict=True))
            | {"route_A": f"{counts[0].across} {'>' if A_is_above else '<'} {counts[0].divide:g}"}
            | {"count": split.total, "runs": split.runs, "frames": split.frames}
            | {"on_A": split.total * (1 - split.share_B), "on_B": split.total * split.share_B}
            | with_error("share_B", split.share_B, split.error)
            | {"measured_share_B": np.array([source.at(total, "share_B") for total in split.total])}
        )
    details = Table.of(
        head
        | {"count": seen, "frames": run.frames[seen], "beyond_divide": run.above[seen] / run.frames[seen]}
        for case in cases
        for head, run in case.each()
        for seen in [np.flatnonzero(run.frames)]
    )
    windows = dict.fromkeys(run.area for case in cases for run in case.values)
    notes = tuple("Counted from ({:g}, {:g}) to ({:g}, {:g}).".format(*window) for window in windows)
    return Report(Table.of(rows), details, (source,), keys=tuple(keys), notes=notes)
