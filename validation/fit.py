"""Least squares for a few positive parameters of a noisy, costly simulation."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import lsq_linear

Residuals = Callable[[np.ndarray], np.ndarray]
"""From rows of parameters to rows of residuals, so that a round's runs can be made side by side."""

REACH = 2.0
"""A round moves a parameter by at most this many of its steps."""


class Fit(NamedTuple):
    values: np.ndarray
    errors: np.ndarray
    """Standard errors, from the last round's slopes and the scatter that they leave."""


def fit(residuals: Residuals, start: np.ndarray, steps: np.ndarray, rounds: int) -> Fit:
    """Gauss-Newton on the logarithms. `steps` are relative, and wide enough for slopes to outweigh noise."""
    values, count = np.asarray(start, float), len(start)
    for _ in range(rounds):
        found = residuals(values * np.exp(np.vstack([np.diag(steps), -np.diag(steps)])))
        if not np.isfinite(found).all():
            raise RuntimeError(f"a run near {values} gave nothing to measure")
        # The mean of the points around the centre has less noise than a run at the centre would.
        centre, slopes = found.mean(axis=0), (found[:count] - found[count:]).T / 2
        move = lsq_linear(slopes, -centre, bounds=(-REACH, REACH)).x
        values = values * np.exp(move * steps)
    variance = np.sum((centre + slopes @ move) ** 2) / (len(centre) - count)
    return Fit(values, values * steps * np.sqrt(variance * np.diag(np.linalg.inv(slopes.T @ slopes))))
