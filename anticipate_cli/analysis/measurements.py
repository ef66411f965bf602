"""Figures measured on real crowds. Each file in data/ carries its credit and method."""

from dataclasses import dataclass
from functools import cache
from importlib.resources import files

import numpy as np


@dataclass(frozen=True)
class Measurements:
    label: str
    credit: str
    method: str
    table: np.ndarray
    """Rows with named columns, by rising first column."""

    def at(self, value: float, column: str) -> float:
        """`column`, interpolated where the first column has this value; NaN outside what was measured."""
        first = self.table[(self.table.dtype.names or ())[0]]
        return float(np.interp(round(value, 6), first, self.table[column], left=np.nan, right=np.nan))


@cache
def measurements(name: str) -> Measurements:
    """One of corridor-one-way, corridor-two-way, closed-ring, bottleneck, antipode and route-split."""
    lines = (files("anticipate_cli.analysis") / "data" / f"{name}.csv").read_text("utf-8").splitlines()
    about = dict(line[2:].split(": ", 1) for line in lines if line.startswith("#"))
    table = np.genfromtxt([line for line in lines if not line.startswith("#")], delimiter=",", names=True)
    return Measurements(about["label"], about["credit"], about["method"], table)
