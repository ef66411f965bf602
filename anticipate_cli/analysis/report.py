"""What every analysis gives."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from anticipate_cli.analysis.measurements import Measurements
from anticipate_cli.analysis.statistics import mean_and_error
from anticipate_cli.analysis.table import ERROR, Table
from anticipate_cli.results.run import Run

EVERY_FIGURE = "these figures"
SCENARIO = "scenario"
"""The column for a case's name, in a table whose `name` is that of a room, an opening or a queue."""


@dataclass(frozen=True, repr=False)
class Report:
    table: Table
    """The answer, with errors over seeds."""
    details: Table
    """The curves, people, runs or cells behind it."""
    measured: tuple[Measurements, ...] = ()
    """The experiments that it is compared with."""
    floors: tuple[Run, ...] = ()
    """For maps: a run of each row, without its trajectories."""
    analysis: str = ""
    keys: tuple[str, ...] = ()
    """The columns that tell cases apart: `name`, and the settings that differ between runs."""
    notes: tuple[str, ...] = ()
    more: Mapping[str, Table] = field(default_factory=dict)
    """Further tables by name, such as the `exits` and `groups` of an evacuation."""
    shown: tuple[str, ...] = ()
    """Those of them that are printed under the table."""
    from_frames: str = EVERY_FIGURE
    """In words, what it measures in the stored frames. Empty if it uses only what the engine records."""
    headings: Mapping[str, str] = field(default_factory=dict)
    """For columns whose own name would mislead in these runs, the one that is printed."""

    def __repr__(self) -> str:
        credits = dict.fromkeys(f"Measured: {source.credit}" for source in self.measured)
        tables = [
            Table({self.headings.get(name, name): column for name, column in table.columns.items()})
            for table in (self.table, *(self.more[name] for name in self.shown))
        ]
        return "\n\n".join(filter(None, [*map(repr, tables), "\n".join([*self.notes, *credits])]))


def renamed(key: Mapping[str, Any]) -> dict[str, Any]:
    """The columns of a case, with its name under `SCENARIO`."""
    return {SCENARIO if column == "name" else column: value for column, value in key.items()}


def with_error(name: str, value: Any, error: Any) -> dict[str, Any]:
    return {name: value, name + ERROR: error}


def over_seeds(name: str, values: Any) -> dict[str, Any]:
    """The columns for a mean over runs and its standard error."""
    return with_error(name, *mean_and_error(values))


def over_all_seeds(name: str, values: np.ndarray) -> dict[str, Any]:
    """`over_seeds`, but unknown unless every run has a value: a mean over the others would be too short."""
    return over_seeds(name, values if np.isfinite(values).all() else [np.nan])


def fields_over_seeds(values: Sequence[Any], *names: str) -> dict[str, Any]:
    """`over_seeds` for these attributes of each run's result."""
    columns: dict[str, Any] = {}
    for name in names:
        columns |= over_seeds(name, [getattr(value, name) for value in values])
    return columns
