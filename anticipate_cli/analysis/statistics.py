"""Means over seeds, with their standard errors."""

from collections.abc import Sequence
from typing import Any

import numpy as np

STEADY_SHARES = (0.2, 0.8)
"""Flow counts as steady from when this share of the people has come by until that share has."""


def ratio(numerator: Any, denominator: Any) -> Any:
    """The quotient; NaN where there is nothing to divide by."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(np.asarray(denominator) != 0, np.divide(numerator, denominator), np.nan)[()]


def steady_flow(times: np.ndarray) -> float:
    """People per second between the passage of 20% and of 80% of them, given their times in order."""
    if len(times) < 2:
        return np.nan
    first, last = (round(share * (len(times) - 1)) for share in STEADY_SHARES)
    return float(ratio(last - first, times[last] - times[first]))


def mean(values: Any) -> float:
    """The mean of those values that are known; NaN if none is."""
    return float(mean_and_error(values)[0])


def mean_and_error(samples: Any) -> tuple[Any, Any]:
    """Over the first axis, leaving out NaN. One sample has no error: NaN."""
    samples = np.asarray(samples, float)
    known = np.isfinite(samples)
    return pooled_ratio(np.where(known, samples, 0), known)


def root_mean_square(samples: Any) -> tuple[Any, Any]:
    """Over the first axis, with its error. Variances average without bias, and their roots do not."""
    square, error = mean_and_error(np.square(samples))
    return np.sqrt(square), ratio(error, 2 * np.sqrt(square))


def pooled_ratio(numerators: Any, denominators: Any) -> tuple[Any, Any]:
    """The ratio of the sums over the first axis, and its error with each run as one independent sample."""
    numerators, denominators = np.asarray(numerators, float), np.asarray(denominators, float)
    total, runs = denominators.sum(axis=0), np.count_nonzero(denominators, axis=0)
    pooled = ratio(numerators.sum(axis=0), total)
    scatter = ((numerators - pooled * denominators) ** 2).sum(axis=0)
    return pooled, ratio(np.sqrt(scatter * ratio(runs, runs - 1)), total)


def padded(curves: Sequence[np.ndarray], fill: float = np.nan) -> np.ndarray:
    """Curves of unequal length as the rows of one array."""
    stack = np.full((len(curves), max(map(len, curves))), fill)
    for row, curve in zip(stack, curves, strict=True):
        row[: len(curve)] = curve
    return stack
