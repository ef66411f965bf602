"""Flow through a neck of 0.9 to 2.5 m beside the experiments of Seyfried et al., and a door of 0.6 m."""

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.figure import Figure

from anticipate_cli.analysis.flows.flow import passages
from anticipate_cli.analysis.measurements import measurements
from anticipate_cli.analysis.times.evacuation import evacuation
from anticipate_cli.plotting import style
from anticipate_cli.plotting.charts.parts import measured, panels
from anticipate_cli.results.run import Run
from harness.claims import Claim, mean_text
from harness.driver import Study
from validation.checks import all_arrive, clean, close_to_measured
from validation.figures import arrivals, captioned, over_seeds, paths
from validation.runs import Settings, each, flat, simulate

SOURCE = measurements("bottleneck")
WIDTHS = tuple(SOURCE.table["width"].tolist())
NECK_LENGTH = 4
MID_NECK = (NECK_LENGTH / 2, -3.5, NECK_LENGTH / 2, 3.5)
MEAN_ERROR, LARGEST_ERROR = 7, 13
"""Per cent."""


def neck(width: float) -> Settings:
    return {"geometry.walkable.1.rectangle": [0, -width / 2, NECK_LENGTH, width / 2]}


def simulate_necks(study: Study, name: str, cases: Sequence[Settings], seeds: int) -> list[list[Run]]:
    fixed = study.size({}, {"agents.0.count": 40, "agents.0.region.rectangle": [-6.3, -3.5, -4, 3.5]})
    return simulate(study, "bottleneck", seeds=seeds, fixed=fixed, cases=cases, name=name)


def miss(run: Run) -> float:
    """By how many per cent the flow exceeds the measured one."""
    found = passages(run, line=MID_NECK)
    return 100 * (found.flow / SOURCE.at(found.width, "flow") - 1)


def flows(study: Study) -> Iterator[Claim]:
    case, widths = "bottleneck", study.size(WIDTHS, WIDTHS[::4])
    rows = simulate_necks(study, case, [neck(width) for width in widths], study.size(3, 2))
    study.save(_chart(widths, each(lambda run: passages(run, line=MID_NECK).flow, rows)), case)
    study.save(paths({f"{widths[row]:g} m": rows[row][0] for row in (0, -1)}), f"{case}-paths")

    places, misses = [f"{width:g} m" for width in widths], each(miss, rows)
    yield from close_to_measured(case, "flow", misses, places, mean=MEAN_ERROR, most=LARGEST_ERROR, unit="%")
    yield all_arrive(case, flat(rows))
    yield clean(case, flat(rows))


def narrow_door(study: Study) -> Iterator[Claim]:
    case = "narrow-door"
    (runs,) = simulate(study, case, seeds=study.size(8, 2), fixed=study.size({}, {"agents.0.count": 25}))
    study.save(arrivals({"a door of 0.6 m, a line for each seed": runs}), case)

    yield all_arrive(case, runs, "people who pass a door of 0.6 m")
    pauses = [np.diff(np.r_[found.times, found.end]).max(initial=0) for found in map(evacuation, runs)]
    yield Claim(case, "longest pause between two", "", f"{mean_text(pauses, 1)} s", None)
    yield clean(case, runs)


@style.styled
def _chart(widths: Sequence[float], flow: np.ndarray) -> Figure:
    figure, (ax,) = panels(("width (m)", "flow (1/s)"))
    measured(ax, SOURCE.table["width"], SOURCE.table["flow"], SOURCE.label)
    over_seeds(ax, widths, flow)
    ax.set(xlim=(0, None), ylim=(0, None))
    return captioned(figure, SOURCE)
