"""Which of the targets of a stop each member of a group may take."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from anticipate_cli.scenario.checks.start_rooms import StartRooms
from anticipate_cli.scenario.people.stages import LISTED, OTHER_EXIT
from anticipate_cli.scene import Target


class Options(NamedTuple):
    """The targets of one stop, with a row for each member and a column for each target."""

    numbers: np.ndarray
    is_for: np.ndarray
    """Whether the target's `for` lets the member take it."""
    ranks: np.ndarray
    """One for each column."""
    has_users: np.ndarray
    """For each column, whether its target has a `for`."""

    def only(self, is_kept: np.ndarray) -> np.ndarray:
        """The numbers, with each member's first kept one in place of those that are not kept."""
        first = self.numbers[np.arange(len(is_kept)), is_kept.argmax(axis=1)]
        return np.where(is_kept, self.numbers, first[:, None])

    @property
    def in_whole_building(self) -> np.ndarray:
        """The numbers of those that members may take if nothing is lost."""
        return self.only(self.is_for & (self.ranks != OTHER_EXIT))


def narrowed(options: Options, targets: Sequence[Target], where: StartRooms) -> tuple[np.ndarray, np.ndarray]:
    """Leave each member the options of the best rank that they can reach, with what is lost taken away.

    A refuge without a `for` is not for those who can reach one of their exits without a lift.

    Returns:
        The numbers of the options, and which members can reach none. Those keep all that are not lost.
    """
    is_exit, is_refuge = (
        np.array([bool(getattr(target, key)) for target in targets])[options.numbers]
        for key in ("exit", "refuge")
    )
    is_left = options.is_for & ~np.array([target.lost for target in targets])[options.numbers]
    is_open = is_left & reachable(options.numbers, targets, where)
    if (is_shared := is_refuge & ~options.has_users & (options.ranks == LISTED)).any():
        on_foot = is_left & is_exit & reachable(options.numbers, targets, where, takes_lifts=False)
        is_open &= ~(is_shared & on_foot.any(axis=1, keepdims=True))
    ranks = np.where(is_open, options.ranks, np.inf)
    is_trapped = ~is_open.any(axis=1)
    is_best = ranks == ranks.min(axis=1, keepdims=True, initial=np.inf)
    return options.only(np.where(is_trapped[:, None], is_left, is_best)), is_trapped


def reachable(
    numbers: np.ndarray, targets: Sequence[Target], where: StartRooms, **restrictions: bool
) -> np.ndarray:
    """Which of (members, options) targets each member can reach, wherever they start, past nothing lost.

    `restrictions` replace fields of `Walker` for everyone.
    """
    found = np.ones(numbers.shape, bool)
    for walker, room, rows in where.rooms:
        walker = walker._replace(**{"passes_lost": False} | restrictions)  # type: ignore[arg-type]
        own, inverse = np.unique(numbers[rows], return_inverse=True)
        reaches = np.array([where.reach.reaches(room, walker, targets[number]) for number in own], bool)
        found[rows] &= reaches[inverse].reshape(len(rows), -1)
    return found
