"""Speed against density in a periodic corridor of 10 x 2.5 m, beside the Hermes experiments."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from anticipate_cli.analysis.flows.diagram import diagram_point
from anticipate_cli.analysis.measurements import Measurements, measurements
from anticipate_cli.analysis.statistics import mean_and_error
from anticipate_cli.analysis.times.speeds import HALTED
from anticipate_cli.plotting import style
from anticipate_cli.plotting.charts.parts import DENSITY, SPEED, measured, panels
from anticipate_cli.results.run import Run
from harness.claims import Claim, mean_text, plus_minus
from harness.driver import Study
from validation.checks import clean, close_to_measured
from validation.figures import captioned, over_seeds
from validation.runs import Settings, each, flat, people_of, simulate

DENSITIES = (0.48, 1.04, 1.52, 2.0, 2.48, 2.96)
"""0.5 to 3 per m2, as near as an even number of people comes within the measured range."""
PACKED = 4.0
HORIZONS = (3, 6)
MEAN_ERROR, LARGEST_ERROR = 0.06, 0.15
HORIZON_EFFECT = 0.1


class Corridor(NamedTuple):
    case: str
    scenario: str
    directions: int

    @property
    def source(self) -> Measurements:
        return measurements(self.case)

    def filled_to(self, density: float) -> dict[str, float]:
        return {f"agents.{group}.density": density / self.directions for group in range(self.directions)}

    def simulate(self, study: Study, name: str, cases: Sequence[Settings], seeds: int) -> list[list[Run]]:
        fixed = people_of(self.scenario) | {"duration": study.size(80, 12)}
        return simulate(study, self.scenario, seeds=seeds, fixed=fixed, cases=cases, name=name)

    def miss(self, run: Run) -> float:
        """Simulated less measured speed, at the density that the run really has."""
        point = diagram_point(run)
        return point.speed - self.source.at(point.density, "speed")


ONE_WAY = Corridor("corridor-one-way", "corridor-uni", 1)
TWO_WAY = Corridor("corridor-two-way", "corridor-bi", 2)


def one_way(study: Study) -> Iterator[Claim]:
    (packed,) = ONE_WAY.simulate(study, "corridor-packed", [ONE_WAY.filled_to(PACKED)], study.size(4, 2))
    yield from _diagram(study, ONE_WAY, packed)


def two_way(study: Study) -> Iterator[Claim]:
    yield from _diagram(study, TWO_WAY, [])


def _speed(run: Run) -> float:
    return diagram_point(run).speed


def _diagram(study: Study, corridor: Corridor, packed: list[Run]) -> Iterator[Claim]:
    case, densities, seeds = corridor.case, study.size(DENSITIES, DENSITIES[::2]), study.size(4, 2)
    horizons = [{}, *({"model.T_ant": horizon} for horizon in HORIZONS)]
    cases = [corridor.filled_to(density) | horizon for horizon in horizons for density in densities]
    rows = corridor.simulate(study, case, cases, seeds)
    speeds = each(_speed, rows).reshape(len(horizons), len(densities), seeds)
    packed_speeds = each(_speed, [packed])
    study.save(_chart(corridor, densities, speeds, packed_speeds), case)

    places = [f"{density:g} /m²" for density in densities]
    misses = each(corridor.miss, rows[: len(densities)])
    yield from close_to_measured(
        case, "speed", misses, places, mean=MEAN_ERROR, most=LARGEST_ERROR, unit="m/s"
    )
    if packed:
        target, moving = f"> {HALTED} m/s in every run", bool(packed_speeds.min() > HALTED)
        yield Claim(case, f"speed at {PACKED:g} /m²", target, f"{mean_text(packed_speeds)} m/s", moving)

    change, error = mean_and_error((speeds[2] - speeds[1]).T / speeds[1].mean(axis=1))
    worst = int(np.abs(change).argmax())
    yield Claim(
        case,
        "largest change of speed, T_ant {} to {} s".format(*HORIZONS),
        f"under {HORIZON_EFFECT:.0%}",
        f"{plus_minus(100 * change[worst], 100 * error[worst], 1)} % at {places[worst]}",
        bool(abs(change[worst]) < HORIZON_EFFECT),
    )
    yield clean(case, flat(rows) + packed)


@style.styled
def _chart(corridor: Corridor, densities: Sequence[float], speeds: np.ndarray, packed: np.ndarray) -> Figure:
    figure, (ax,) = panels((DENSITY, SPEED))
    source = corridor.source
    table = source.table
    measured(ax, table["density"], table["speed"], f"{source.label} (± sd)", table["speed_sd"])
    over_seeds(ax, densities, speeds[0])
    if packed.size:
        over_seeds(ax, [PACKED], packed)
    for index, horizon in enumerate(HORIZONS, start=1):
        look = {"color": style.colour(index), "linestyle": "--", "linewidth": 0.8, "markersize": 2.5}
        over_seeds(ax, densities, speeds[index], f"T_ant = {horizon} s", **look)
    ax.set(title=corridor.case, xlim=(0, None), ylim=(0, None))
    return captioned(figure, source)
