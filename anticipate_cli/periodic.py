"""Periodic floors, whose left and right ends are joined. One length of such a floor is a lap.

A period of 0 stands for a floor that is not periodic, on which every function here changes nothing. So
callers need no case of their own for it. Lengths are in metres. Kernels get `lap_of` and `wrapped`, compiled,
from `space/grids/grid.py`.
"""

from typing import Any

import numpy as np
import shapely
from shapely import Geometry

LAPS = 3
"""A periodic floor is laid out this many times side by side, so that shapes and fields need no seam."""


def lap_of(x: Any, period: float) -> Any:
    """The number of the lap that holds `x`, a number or an array. Lap 0 is centred on x = 0."""
    return np.floor(x / period + 0.5) if period > 0 else x * 0.0


def wrapped(x: Any, period: float) -> Any:
    """`x` moved by whole laps into lap 0. For a difference of two x, that is the shorter way round."""
    return x - period * np.floor(x / period + 0.5) if period > 0 else x


def wrapped_from(x: Any, left: float, period: float) -> Any:
    """`x` moved by whole laps into the lap that begins at `left`."""
    return left + (x - left) % period if period > 0 else x


def lap_shift(laps: Any, period: float) -> np.ndarray:
    """The (..., 2) vectors that move a point on by so many laps."""
    return np.multiply.outer(laps, [period, 0.0])


def apart(to: np.ndarray, start: np.ndarray, period: float) -> np.ndarray:
    """The shortest (..., 2) vectors from `start` to `to`."""
    vectors = to - start
    vectors[..., 0] = wrapped(vectors[..., 0], period)
    return vectors


def nearest_images(points: np.ndarray, near: np.ndarray, period: float) -> np.ndarray:
    """(..., 2) points, each moved by whole laps to be as close to `near` as it can."""
    return points - lap_shift(lap_of(points[..., 0] - near[..., 0], period), period)


def lap_shifts(period: float) -> np.ndarray:
    """(laps, 2): the vectors to each of the laps that are laid out, from left to right."""
    return lap_shift(np.arange(LAPS) - LAPS // 2 if period > 0 else np.zeros(1), period)


def copies(shape: Geometry, period: float) -> list[Geometry]:
    """The shape in each of the laps that are laid out."""
    return [shapely.transform(shape, shift.__add__) for shift in lap_shifts(period)]
