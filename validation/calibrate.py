"""python -m validation.calibrate [--quick] [--workers N]

Fits drag, drag_range and speed to the one-way corridor and the bottleneck, and to nothing else. The other
keys are the preset's. Every trial uses the same seeds, so the fit is repeatable. The preset is not changed.
"""

import sys
from collections.abc import Iterator
from itertools import count

import numpy as np

from anticipate_cli.model import PRESETS
from paper.claims import Claim, plus_minus
from paper.driver import Study, drive
from validation.experiments import bottleneck, corridor
from validation.fit import fit
from validation.runs import each

START = {"drag": 10.0, "drag_range": 0.15, "speed": 1.3}
"""Round numbers, so that the fit does not depend on the values that it is compared with."""
STEPS = {"drag": 0.2, "drag_range": 0.15, "speed": 0.05}
WIDTHS = (1.0, 1.4, 1.8, 2.2)


def calibrate(study: Study) -> Iterator[Claim]:
    batches = count(1)

    def residuals(trials: np.ndarray) -> np.ndarray:
        """Each miss in units of the mean error that its target allows."""
        speeds, flows = misses(study, trials, f"batch-{next(batches)}")
        return np.hstack([speeds / corridor.MEAN_ERROR, flows / bottleneck.MEAN_ERROR])

    start, steps = (np.array([table[key] for key in START]) for table in (START, STEPS))
    found = fit(residuals, start, steps, rounds=study.size(3, 1))
    preset = np.array([PRESETS["calibrated"][key] for key in START])
    for key, own, value, error in zip(START, preset, *found, strict=True):
        yield Claim("fit", key, f"preset: {own:g}", f"fitted: {plus_minus(value, error, 3)}", None)

    speeds, flows = (
        np.abs(miss).mean(axis=1) for miss in misses(study, np.array([preset, found.values]), "result")
    )
    yield Claim(
        "fit", "mean error of speed", f"preset: {speeds[0]:.3f} m/s", f"fitted: {speeds[1]:.3f} m/s", None
    )
    yield Claim("fit", "mean error of flow", f"preset: {flows[0]:.1f} %", f"fitted: {flows[1]:.1f} %", None)


def misses(study: Study, trials: np.ndarray, name: str) -> tuple[np.ndarray, np.ndarray]:
    """For each row of parameters, the misses of speed (m/s) at each density and of flow (%) at each width."""
    models = [
        {f"model.{key}": round(value, 4) for key, value in zip(START, row, strict=True)}
        for row in trials.tolist()
    ]
    one_way, seeds = corridor.ONE_WAY, study.size(2, 1)
    densities, widths = study.size((corridor.DENSITIES, WIDTHS), (corridor.DENSITIES[::2], WIDTHS[::2]))
    cases = [model | one_way.filled_to(density) for model in models for density in densities]
    speeds = each(one_way.miss, one_way.simulate(study, f"{name}-corridor", cases, seeds))
    cases = [{**model, **bottleneck.neck(width)} for model in models for width in widths]
    flows = each(bottleneck.miss, bottleneck.simulate_necks(study, f"{name}-bottleneck", cases, seeds))
    return speeds.mean(axis=1).reshape(len(trials), -1), flows.mean(axis=1).reshape(len(trials), -1)


if __name__ == "__main__":
    sys.exit(drive("validation.calibrate", {"fit": calibrate}))
