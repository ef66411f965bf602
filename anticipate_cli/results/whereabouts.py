"""Where people are when a run ends: outside, in a refuge, or still inside."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from anticipate_cli.scene import Target

OUTSIDE, IN_REFUGE, INSIDE = range(3)


class Whereabouts(NamedTuple):
    """Head counts that add up to everyone. Those who have yet to enter count as inside."""

    outside: float = 0
    in_refuge: float = 0
    inside: float = 0

    @classmethod
    def of(cls, places: np.ndarray, due: float = 0) -> "Whereabouts":
        """From what `places_of` gives, and the number of people who have yet to enter."""
        outside, in_refuge, inside = np.bincount(places, minlength=3).tolist()
        return cls(outside, in_refuge, inside + due)


def leaving_times(agents: np.ndarray, targets: Sequence[Target]) -> np.ndarray:
    """When each of `agents` left the floor, by an exit or because a program took them out, s; else NaN."""
    by_exit = np.array([*(target.exit for target in targets), False])[agents["target"]]
    return np.fmin(np.where(by_exit, agents["t_arrival"], np.nan), agents["t_removed"])


def places_of(agents: np.ndarray, targets: Sequence[Target], time: float = math.inf) -> np.ndarray:
    """OUTSIDE, IN_REFUGE or INSIDE for each person.

    Args:
        agents: Rows of `AGENT_ROW`.
        targets: Those of the whole run.
        time: The moment, s. Default: the end of the run.
    """
    is_refuge = np.array([*(target.refuge > 0 for target in targets), False])
    is_sheltered = is_refuge[agents["target"]] & (agents["t_arrival"] <= time)
    return np.select([leaving_times(agents, targets) <= time, is_sheltered], [OUTSIDE, IN_REFUGE], INSIDE)
