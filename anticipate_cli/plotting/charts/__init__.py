"""The figure of each analysis. Charts draw a report's tables and compute nothing of their own."""

from collections.abc import Callable

from matplotlib.figure import Figure

from anticipate_cli.analysis.report import Report
from anticipate_cli.plotting import style
from anticipate_cli.plotting.charts import (
    chains,
    corridors,
    crowding,
    crowds,
    egress,
    people,
    queues,
    streams,
    study,
)
from anticipate_cli.plotting.charts.parts import add_captions

CHARTS: dict[str, Callable[[Report], Figure]] = {
    "summary": people.summary,
    "travel": people.travel,
    "speeds": people.speeds,
    "flow": egress.flow,
    "steady-flow": streams.measures,
    "single-file": streams.measures,
    "encounters": streams.measures,
    "evacuation": egress.evacuation,
    "rooms": study.rooms,
    "openings": study.openings,
    "queues": queues.queues,
    "congestion": crowding.congestion,
    "level-of-service": crowding.level_of_service,
    "maps": crowds.maps,
    "fundamental-diagram": corridors.fundamental_diagram,
    "lanes": corridors.lanes,
    "route-choice": corridors.route_choice,
    "pair-distribution": crowds.pair_distribution,
    "time-to-collision": crowds.time_to_collision,
    "rmsd": chains.rmsd,
    "modes": chains.modes,
    "dressed-peclet": chains.dressed_peclet,
}


@style.styled
def plot_report(report: Report) -> Figure:
    """Draw what `analyze` returned, with the measurements that it names and their credit.

    Args:
        report: The result of any analysis.

    Returns:
        A Matplotlib figure, which pyplot does not know of.
    """
    figure = CHARTS[report.analysis](report)
    add_captions(figure, report)
    return figure
