"""Figures as a report writes them. An unknown value, None or NaN, is a dash."""

import math
from collections.abc import Mapping
from typing import Any

from anticipate_cli.analysis.table import ERROR

UNKNOWN = "\N{EN DASH}"
LONG = 120
"""Seconds, from which a time is also given in minutes."""


def number(value: float | None, decimals: int = 1) -> str:
    return UNKNOWN if value is None or not math.isfinite(value) else f"{value:,.{decimals}f}"


def head_count(people: float | None) -> str:
    """A number of people. Only a mean over runs that differ has a decimal."""
    return number(people, 0 if people is None or people % 1 == 0 else 1)


def remaining(people: float) -> str:
    """In place of the time at which a room or a level is empty."""
    return f"never: {head_count(people)} {'remains' if people == 1 else 'remain'}"


def mean(row: Mapping[str, Any], column: str, decimals: int = 1) -> str:
    """A mean over runs, with its standard error unless that would show as zero."""
    value, error = row.get(column), row.get(column + ERROR)
    shows = value is not None and error is not None and round(error, decimals) > 0
    return number(value, decimals) + (f" ± {number(error, decimals)}" if shows else "")


def span(low: float | None, high: float | None, decimals: int = 1) -> str:
    """A missing upper end lies on a run that did not clear, or beyond all the runs."""
    if low is None:
        return UNKNOWN
    return (
        f"{number(low, decimals)} or more"
        if high is None
        else f"{number(low, decimals)} to {number(high, decimals)}"
    )


def percent(share: float | None) -> str:
    return UNKNOWN if share is None or not math.isfinite(share) else f"{share:.0%}"


def duration(seconds: float) -> str:
    """For a sentence: `43.6 s`, or `400 s (6:40 min)`."""
    if seconds < LONG:
        return f"{seconds:.1f} s"
    minutes, rest = divmod(round(seconds), 60)
    return f"{seconds:,.0f} s ({minutes}:{rest:02} min)"


def counted(count: float, one: str, many: str | None = None) -> str:
    return f"{count:,.0f} {one if count == 1 else many or one + 's'}"
