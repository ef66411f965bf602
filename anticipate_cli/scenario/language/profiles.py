"""Kinds of people: those that a scenario defines, and those that are built in."""

from collections.abc import Mapping
from typing import Any, NamedTuple, Self, TypeAlias

from pydantic import Field, model_validator

from anticipate_cli.model import Motivation
from anticipate_cli.scenario.faults import Fault, shortened, suggestion
from anticipate_cli.scenario.language.distribution import Varying, check_limits
from anticipate_cli.scenario.language.foresight import Foreseeing
from anticipate_cli.scenario.language.section import Name, either
from anticipate_cli.scenario.language.shares import Share


class Profile(Foreseeing):
    """A kind of people. What it leaves out comes from the model."""

    radius: Varying | None = Field(None, description="Body radius, m.")
    speed: Varying | None = Field(None, description="Free speed, m/s.")
    stairs_up: Varying | None = Field(None, description="Free speed up stairs, along the slope, m/s.")
    stairs_down: Varying | None = Field(None, description="Free speed down stairs, along the slope, m/s.")
    stairs: bool | None = Field(None, description="False for those who take neither stairs nor escalators.")
    lifts: bool | None = Field(None, description="False for those who never take a lift.")
    motivation: Motivation | None = Field(None, description="low for a drill. Default: normal.")

    @model_validator(mode="after")
    def _is_within_limits(self) -> Self:
        check_limits(self)
        return self


def _mix_form(value: Any) -> str:
    return "shares" if isinstance(value, dict) else "one"


Mix: TypeAlias = either(_mix_form, one=Name, shares=dict[Name, Share])  # type: ignore[valid-type]

_IMO_PASSENGERS = {
    "women-under-30": (0.07, (0.93, 1.55), (0.56, 0.94), (0.47, 0.79)),
    "men-under-30": (0.07, (1.11, 1.85), (0.76, 1.26), (0.50, 0.84)),
    "women-30-50": (0.07, (0.71, 1.19), (0.49, 0.81), (0.44, 0.74)),
    "men-30-50": (0.07, (0.97, 1.62), (0.64, 1.07), (0.47, 0.79)),
    "women-over-50": (0.16, (0.56, 0.94), (0.45, 0.75), (0.37, 0.61)),
    "men-over-50": (0.16, (0.84, 1.40), (0.50, 0.84), (0.38, 0.64)),
    "women-impaired-1": (0.10, (0.43, 0.71), (0.34, 0.56), (0.28, 0.46)),
    "men-impaired-1": (0.10, (0.64, 1.06), (0.38, 0.64), (0.29, 0.49)),
    "women-impaired-2": (0.10, (0.37, 0.61), (0.29, 0.49), (0.23, 0.39)),
    "men-impaired-2": (0.10, (0.55, 0.91), (0.33, 0.55), (0.25, 0.41)),
}
"""After IMO MSC.1/Circ.1533: the share, and the speeds on the level, down stairs and up stairs, m/s."""
_IMO = {
    f"imo-{kind}": (
        share,
        {
            key: {"min": slowest, "max": fastest}
            for key, (slowest, fastest) in (("speed", level), ("stairs_down", down), ("stairs_up", up))
        },
    )
    for kind, (share, level, down, up) in _IMO_PASSENGERS.items()
}
_BUILT_IN: dict[str, dict[str, Any]] = {
    # The width is that of ISO 7193, and the speed that of manual chairs in Boyce, Shields and Silcock (1999).
    # The lower cut is ours and keeps everyone moving. The upper one mirrors it, which keeps the mean.
    "wheelchair": {
        "radius": 0.35,
        "speed": {"mean": 0.69, "sd": 0.35, "min": 0.2, "max": 1.18},
        "stairs": False,
    },
    **{name: keys for name, (_, keys) in _IMO.items()},
}
_BUILT_IN_MIXES = {"imo-passengers": {name: share for name, (share, _) in _IMO.items()}}


class Part(NamedTuple):
    """One kind of people within a group."""

    name: str
    share: float
    profile: Profile


def profile_names(defined: Mapping[str, Profile]) -> list[str]:
    """The names of a scenario's own profiles and of the built-in ones, without the mixes."""
    return [*defined, *_BUILT_IN]


def parts_of(mix: str | Mapping[str, float], defined: Mapping[str, Profile]) -> list[Part]:
    """The kinds of people that a group's `profile` stands for.

    Args:
        mix: A name, or names with their shares.
        defined: The scenario's `profiles`. One with a built-in name changes just the keys that it gives.

    Returns:
        The parts, with built-in mixes written out.
    """
    own = {name.casefold(): profile.model_dump(exclude_none=True) for name, profile in defined.items()}
    parts = []
    for written, share in ({mix: 1.0} if isinstance(mix, str) else mix).items():
        word = written.strip().casefold()
        if word not in own | _BUILT_IN | _BUILT_IN_MIXES:
            hint = suggestion(written, [*defined, *_BUILT_IN_MIXES, *_BUILT_IN])
            raise Fault(f"there is no profile {shortened(written)!r}. {hint}")
        for name, within in _BUILT_IN_MIXES.get(word, {written: 1.0}).items():
            keys = _BUILT_IN.get(name.strip().casefold(), {}) | own.get(word, {}) | own.get(name, {})
            parts.append(Part(name, share * within, Profile.model_validate(keys)))
    return parts
