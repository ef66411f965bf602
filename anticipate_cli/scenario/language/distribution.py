"""Values that differ from person to person."""

import math
from typing import Any, Self, TypeAlias

import numpy as np
from pydantic import Field, model_validator

from anticipate_cli.scenario.faults import Fault
from anticipate_cli.scenario.language.section import LONGEST, Coordinate, Section, either

TIME_LIMITS = (0.0, LONGEST)
SPEEDS = ("speed", "stairs_up", "stairs_down")
LIMITS = (
    {"radius": (0.05, 1.0)}
    | dict.fromkeys(SPEEDS, (0.01, 10.0))
    | dict.fromkeys(("delay", "wait", "interval", "preparation"), TIME_LIMITS)
)
"""The least and the greatest value of each key that may be a distribution."""
_UNITS = {"radius": "m"} | dict.fromkeys(SPEEDS, "m/s")
_SIGMAS = 3
"""A normal distribution is cut here: a large crowd would otherwise hold a body too wide for any door."""
_FORMS = (["mean", "sd"], ["median", "sigma"], ["exponential"])
_LOCATIONS = ("min", "mean", "median", "exponential", "max")


class Distribution(Section):
    """Normal, log-normal or exponential, cut at `min` and `max` if given; or uniform between these two."""

    mean: float | None = Field(None, description="Mean of a normal distribution.")
    sd: float | None = Field(None, ge=0, le=1e6, description="Its standard deviation.")
    median: float | None = Field(None, gt=0, description="Median of a log-normal distribution.")
    sigma: float | None = Field(None, ge=0, le=10, description="The standard deviation of its logarithm.")
    exponential: float | None = Field(None, gt=0, description="Mean of an exponential distribution.")
    min: float | None = Field(None, description="The least value.")
    max: float | None = Field(None, description="The greatest value.")

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        form = self.given(*(key for keys in _FORMS for key in keys)) or self.given("min", "max")
        if form not in (*_FORMS, ["min", "max"]):
            skewed = "for a skewed distribution, {median, sigma} or {exponential: MEAN}"
            raise Fault(f"give a number, {{mean, sd}} or {{min, max}}; or, {skewed}")
        if (ordered := stated_values(self)) != sorted(ordered):
            raise Fault(f"must rise in the order {', '.join(self.given(*_LOCATIONS))}")
        return self


def _form(value: Any) -> str:
    return "drawn" if isinstance(value, dict | Distribution) else "number"


Varying: TypeAlias = either(_form, number=Coordinate, drawn=Distribution)  # type: ignore[valid-type]


def stated_values(value: float | Distribution) -> list[float]:
    """The numbers that the user wrote, for checking against limits."""
    if isinstance(value, Distribution):
        return [getattr(value, key) for key in value.given(*_LOCATIONS)]
    return [value]


def greatest(value: float | Distribution, limits: tuple[float, float]) -> float:
    """The greatest value that `draw` gives, or for a skewed distribution a rare one."""
    if not isinstance(value, Distribution):
        return value
    if value.mean is not None:
        rare = value.mean + _SIGMAS * (value.sd or 0)
    elif value.median is not None:
        rare = value.median * math.exp(_SIGMAS * (value.sigma or 0))
    else:
        rare = math.inf
    return min(rare, limits[1], math.inf if value.max is None else value.max)


def check_limits(section: Section) -> None:
    """Refuse a section in which a key of `LIMITS` states a value beyond them."""
    for key in section.given(*(key for key in LIMITS if key in type(section).model_fields)):
        low, high = LIMITS[key]
        for value in stated_values(getattr(section, key)):
            if not low <= value <= high:
                raise Fault(f"must be from {low:g} to {high:,.0f} {_UNITS.get(key, 's')}, got {value:g}", key)


def draw(
    value: float | Distribution, count: int, rng: np.random.Generator, limits: tuple[float, float]
) -> np.ndarray:
    """Draw a value for each person.

    Args:
        value: A number, which everyone gets, or a distribution.
        count: How many people.
        rng: The random stream.
        limits: The least and the greatest value, at which the distribution is cut.

    Returns:
        `count` values, in the unit of `value`.
    """
    if not isinstance(value, Distribution):
        return np.full(count, value, float)
    low = max(limits[0], -math.inf if value.min is None else value.min)
    high = min(limits[1], math.inf if value.max is None else value.max)
    if value.mean is not None:
        if not value.sd:
            return np.full(count, value.mean)
        cuts = np.clip([(low - value.mean) / value.sd, (high - value.mean) / value.sd], -_SIGMAS, _SIGMAS)
        return value.mean + value.sd * _standard_normal(cuts, count, rng)
    if value.median is not None:
        if not value.sigma:
            return np.full(count, value.median)
        # Unlike the normal it keeps its tails, because the few who are late decide an evacuation time.
        with np.errstate(divide="ignore", over="ignore"):
            cuts = np.log(np.array([min(low, value.median), high]) / value.median) / value.sigma
            drawn = value.median * np.exp(value.sigma * _standard_normal(cuts, count, rng))
        return np.clip(drawn, low, high)
    low = min(low, high)
    if value.exponential is not None:
        kept = -math.expm1((low - high) / value.exponential)
        return low - value.exponential * np.log1p(-rng.uniform(0, kept, count))
    return rng.uniform(low, high, count)


def _standard_normal(cuts: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    from scipy.special import ndtr, ndtri

    return ndtri(rng.uniform(ndtr(cuts[0]), ndtr(cuts[1]), count))
