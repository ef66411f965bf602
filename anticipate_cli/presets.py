"""The values that a preset gives to the keys of `model`, and how keys of earlier releases keep their meaning.

The defaults of `Model` are the paper's, so every table here lists only what differs from them.
"""

from collections.abc import Collection
from typing import Any, NamedTuple


class Edition(NamedTuple):
    """The `calibrated` preset as one release had it."""

    release: str
    values: dict[str, Any]
    introduced: str
    """A key that no earlier release knew. Every scenario that this release stored gives it."""
    retired: frozenset[str] = frozenset()
    """The keys that have an effect in this edition and none in the next."""


_RELEASE_0_1: dict[str, Any] = {
    "dt": 0.2,
    "T_ant": 3.2,
    "inverse_Pe": 0.018,
    "radius": 0.18,
    "speed": 1.49,
    "b_social": 0.3,
    "sigma": 0.1,
    "social_fade": 1.5,
    "heading_length": 0.5,
    "drag": 5.9,
    "drag_range": 0.233,
    "reaction_time": 0.18,
    "side": "right",
    "wall_margin": 0.08,
    "inertia": 0.35,
    "replan": True,
    "crowd_cost": "delay",
    "halo_width": 1.0,
    "halos": "instant",
    "restart": 0.0,
    "least_sweeps": 16,
}

_RELEASE_0_2 = _RELEASE_0_1 | {
    "speed": 1.56,
    "speed_spread": 0.12,
    "b_social": 0.37,
    "drag": 0.0,
    "drag_range": 0.15,
    "crowding": 7.5,
    "time_gap": 0.197,
    "lane_width": 0.34,
    "passing_width": 0.57,
    "reaction_time": 0.2,
    "opening_time": 0.5,
    "gap_spread": 0.43,
    "swerve": 0.8,
    "courtesy": 0.8,
    "wall_aversion": 4.5,
    "wall_margin": 0.03,
    "inertia": 0.28,
    "half_speed_density": 2.5,
    "top_speed": 1.2,
    "walk_on": 1.6,
    "gathering_density": 2.0,
    "rest": True,
    "sweep_step": 2.75,
    "least_sweeps": 8,
}

_CALIBRATED: dict[str, Any] = {
    "dt": 0.2,
    "T_ant": 3.2,
    "inverse_Pe": 0.025,
    "radius": 0.18,
    "speed": 1.56,
    "speed_spread": 0.12,
    "b_social": 0.0,
    "encounter": 0.485,
    "encounter_range": 0.15,
    "following_gap": 1.5,
    "standstill_gap": 0.11,
    "lane_width": 0.219,
    "passing_width": 0.718,
    "trail_width": 19.0,
    "reaction_time": 0.9,
    "gap_spread": 0.255,
    "swerve": 0.749,
    "side": "right",
    "side_strength": 3.2,
    "wall_aversion": 3.71,
    "wall_margin": 0.03,
    "inertia": 0.29,
    "top_speed": 1.2,
    "walk_on": 1.6,
    "gathering_density": 2.0,
    "replan": True,
    "crowd_cost": "delay",
    "half_speed_density": 2.2,
    "halo_width": 1.0,
    "halos": "instant",
    "restart": 0.0,
    "rest": True,
    "sweep_step": 2.75,
    "least_sweeps": 12,
}

EDITIONS = (
    Edition("0.1", _RELEASE_0_1, "drag", frozenset({"drag", "drag_range"})),
    Edition(
        "0.2",
        _RELEASE_0_2,
        "crowding",
        frozenset(
            {"crowding", "time_gap", "opening_time", "courtesy"} | {"sigma", "social_fade", "heading_length"}
        ),
    ),
    Edition("0.3", _CALIBRATED, "following_gap"),
)
"""Oldest first. Stored scenarios rely on all but the last, so those never change."""

PRESETS: dict[str, dict[str, Any]] = {"paper": {}, "calibrated": _CALIBRATED}


def edition_for(keys: Collection[str]) -> Edition:
    """The edition of `calibrated` in which the keys that a scenario gives have their meaning.

    Args:
        keys: The keys of the scenario's `model` section.

    Returns:
        The last edition that had a use for a key which is now retired, and otherwise the present one. A
        scenario that gives the key which an edition introduced gets no earlier edition than that.
    """
    earliest = max((number for number, one in enumerate(EDITIONS) if one.introduced in keys), default=0)
    return next((one for one in EDITIONS[earliest:] if not one.retired.isdisjoint(keys)), EDITIONS[-1])
