"""What was measured on each recorded crowd, by which analysis, and how close a run has to come.

The real values come from the same analyses, with the options given here, on the recordings that are named.
The project does not hold those. Each scenario has the coordinates of its recording, but for the single file,
whose oval is laid out straight.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from anticipate_cli.analysis.catalog import analyze
from anticipate_cli.results.run import Run

SCENARIOS = Path(__file__).with_name("scenarios")

RELATIVE_TOLERANCE = {"flow": 0.1, "density": 0.2, "time_gap_sd": 0.5, "speed_sd": 0.5}
ABSOLUTE_TOLERANCE = 0.1
"""For the other columns: speeds in m/s, distances in m, and shares."""

_ARCHIVE = "Pedestrian Dynamics Data Archive, Forschungszentrum Jülich"
_GATE = f"Adrian, Seyfried and Sieben 2020, doi:10.34735/ped.2018.1; {_ARCHIVE}"
_DOOR = f"Liao, Seyfried, Zhang, Boltes, Zheng and Zhao 2014, doi:10.34735/ped.2009.6; {_ARCHIVE}"
_JUNCTION = f"Zhang, Klingsch, Schadschneider and Seyfried 2011, doi:10.34735/ped.2009.7; {_ARCHIVE}"
_THIN_DOOR = f"Zhang, Klingsch, Schadschneider and Seyfried 2011, doi:10.34735/ped.2009.14; {_ARCHIVE}"
_TWO_WAY = f"Zhang, Klingsch, Schadschneider and Seyfried 2012, doi:10.34735/ped.2009.12; {_ARCHIVE}"
_OVAL = f"Paetzke, Boltes and Seyfried 2023, doi:10.34735/ped.2021.5; {_ARCHIVE}"
_FORECOURT = "Pellegrini, Ess, Schindler and Van Gool, ICCV 2009, who also labelled the tracks"

# The lines reach beyond the walls, since a recorded head can lean over one.
_AT_GATE = {"line": [-1, -0.5, 1, -0.5], "area": [-1, 0.5, 1, 1.5]}
_AT_DOOR = {"line": [-1.1, 0, 2.9, 0], "area": [-0.6, -2.5, 2.4, -0.5]}
_AT_JUNCTION = {"line": [-2.9, 1, 0.5, 1], "area": [[-3.9, -2.4, -2.4, 0], [0, -2.4, 1.5, 0]]}
_IN_CORRIDOR = {"line": [-0.5, 0, 4.1, 0], "area": [0, -2, 3.6, 2]}
_AT_NARROW_DOOR = {"line": [-0.5, -4.05, 2.3, -4.05], "area": [0, -3.8, 1.8, -1.8]}
_AT_BROAD_DOOR = {"line": [-0.5, -4.05, 2.9, -4.05], "area": [0, -3.8, 2.4, -1.8]}
_SETTLED = {"start": 30, "end": 110}


@dataclass(frozen=True)
class Experiment:
    recording: str
    """The name of the run in its archive."""
    credit: str
    analysis: str
    options: Mapping[str, Any]
    real: Mapping[str, float]
    """By column of the analysis."""


HELD_OUT = ("thin-door-160", "two-way-light", "outdoors")
"""The preset is never fitted to these cases."""

EXPERIMENTS = {
    "thin-door-70": Experiment(
        "uo-180-180-070", _THIN_DOOR, "steady-flow", _AT_NARROW_DOOR, {"flow": 1.61, "density": 2.85}
    ),
    "thin-door-95": Experiment(
        "uo-180-180-095", _THIN_DOOR, "steady-flow", _AT_NARROW_DOOR, {"flow": 1.76, "density": 2.17}
    ),
    "thin-door-160": Experiment(
        "uo-240-240-160", _THIN_DOOR, "steady-flow", _AT_BROAD_DOOR, {"flow": 3.12, "density": 1.96}
    ),
    "gate": Experiment(
        "040_c_56_h-",
        _GATE,
        "steady-flow",
        _AT_GATE,
        {"flow": 1.15, "density": 6.12, "time_gap_sd": 0.17, "swing_share": 0.0},
    ),
    "wide-door": Experiment(
        "ao-300-400", _DOOR, "steady-flow", _AT_DOOR, {"flow": 7.18, "density": 5.37, "speed": 0.34}
    ),
    "junction-light": Experiment(
        "ko-240-050-240", _JUNCTION, "steady-flow", _AT_JUNCTION, {"speed": 1.18, "near_wall_share": 0.03}
    ),
    "junction-jam": Experiment(
        "ko-240-150-240",
        _JUNCTION,
        "steady-flow",
        _AT_JUNCTION,
        {"flow": 3.88, "density": 2.53, "standing_share": 0.05, "near_wall_share": 0.11},
    ),
    "two-way-light": Experiment(
        "bo-360-075-075", _TWO_WAY, "steady-flow", _IN_CORRIDOR, {"speed": 1.42, "near_wall_share": 0.01}
    ),
    "two-way-dense": Experiment(
        "bo-360-160-160",
        _TWO_WAY,
        "steady-flow",
        _IN_CORRIDOR,
        {"flow": 4.48, "density": 1.94, "speed": 0.65, "near_wall_share": 0.08},
    ),
    "single-file-16": Experiment(
        "croma_female_16_1", _OVAL, "single-file", _SETTLED, {"speed": 0.64, "speed_sd": 0.06}
    ),
    "single-file-24": Experiment(
        "croma_female_24_1", _OVAL, "single-file", _SETTLED, {"speed": 0.32, "speed_sd": 0.07}
    ),
    "outdoors": Experiment(
        "seq_eth",
        _FORECOURT,
        "encounters",
        {"area": [0, 0, 12, 12]},
        {"passing_distance": 0.77, "company_distance": 0.84, "abreast_share": 0.67},
    ),
}


@dataclass(frozen=True)
class Figure:
    """One value of one experiment."""

    case: str
    column: str
    real: float

    @property
    def tolerance(self) -> float:
        """How far a run may be off, in the column's own unit."""
        relative = RELATIVE_TOLERANCE.get(self.column)
        return ABSOLUTE_TOLERANCE if relative is None else relative * self.real

    @property
    def scenario(self) -> Path:
        return SCENARIOS / f"{self.case}.yaml"

    def miss(self, value: float) -> float:
        """The signed error in tolerances, so that the figure holds from -1 to 1."""
        return (value - self.real) / self.tolerance

    def holds(self, value: float) -> bool:
        return bool(abs(self.miss(value)) <= 1 + 1e-9)

    def verdict(self, value: float) -> bool | None:
        """As `holds`, but None where a value of zero would hold too. Such a figure can only be missed."""
        return None if self.holds(value) and self.holds(0) else self.holds(value)

    def as_measure(self) -> dict[str, Any]:
        """An item of `measures` in a fit file."""
        source = EXPERIMENTS[self.case]
        return {"analysis": source.analysis, "column": self.column, **source.options, "value": self.real}


FIGURES = tuple(
    Figure(case, column, real) for case, source in EXPERIMENTS.items() for column, real in source.real.items()
)


def measure(case_name: str, run: Run) -> dict[Figure, float]:
    """Measure the figures of one case.

    Args:
        case_name: A key of `EXPERIMENTS`.
        run: A run of that case's scenario, or its recording, which is given the scenario's floor.

    Returns:
        The value of each figure; NaN if the run does not have it, as when nobody gets through.
    """
    source, figures = EXPERIMENTS[case_name], [figure for figure in FIGURES if figure.case == case_name]
    floor = figures[0].scenario if run.floor is None else None
    (row,) = analyze(source.analysis, run, floor=floor, **source.options).table.rows()
    return {figure: math.nan if row[figure.column] is None else row[figure.column] for figure in figures}
