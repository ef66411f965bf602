"""The routes of the hand calculation: who passes which opening, shared out so that the time is least."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from anticipate_cli.analysis.egress.ways import NO_OPENING, Tree, Ways

LEVEL_SPEED, STAIR_SPEED = 1.19, 0.92
"""The SFPE Handbook's free speeds, m/s: on the level and on ramps, and along steps of 18 by 28 cm."""
STAGE = np.dtype(
    [("person", "i4"), ("opening", "i4")]
    + [(f"{ground}_{when}", "f8") for when in ("before", "after") for ground in ("level", "stairs")]
)
"""One person at one opening, with the metres that they walk before and after it."""
_ROUNDS = 40
_STEEPNESS = 30
"""An opening is shunned by this power of its time over the longest, so only those that nearly govern are."""
_LEAST_GAIN = 0.005
"""Longer routes are taken only if they save this share of the time."""


class Queue(NamedTuple):
    """What decides when the last person who passes an opening is out."""

    time: float
    """That moment, s, with free walking after the opening."""
    stages: np.ndarray
    """The rows of `STAGE` of those who pass without a break up to the last, in the order of their coming."""
    people: int
    """All who pass it."""


def walking_time(rows: np.ndarray | np.void, suffix: str = "") -> np.ndarray:
    """At the free speeds, s, for rows of `LINK`, or for rows of `STAGE` with the suffix _before or _after."""
    return rows[f"level{suffix}"] / LEVEL_SPEED + rows[f"stairs{suffix}"] / STAIR_SPEED


def queues(stages: np.ndarray, delays: np.ndarray, flows: np.ndarray) -> Iterator[tuple[int, Queue]]:
    """Each opening that is used, with its queue.

    Those who cannot be at an opening before some moment need their number over its flow to pass it, and the
    last of them still has to walk out. The queue is that of the moment for which this sum is greatest.

    Args:
        stages: Rows of `STAGE`.
        delays: When each person sets off, s.
        flows: That of each opening, people per second.
    """
    comes = delays[stages["person"]] + walking_time(stages, "_before")
    order = np.lexsort((comes, stages["opening"]))
    openings, starts = np.unique(stages["opening"][order], return_index=True)
    after = walking_time(stages, "_after")
    for opening, rows in zip(openings.tolist(), np.split(order, starts)[1:], strict=True):
        longest_after = np.maximum.accumulate(after[rows][::-1])[::-1]
        sums = comes[rows] + np.arange(len(rows), 0, -1) / flows[opening] + longest_after
        yield opening, Queue(float(sums.max()), stages[rows[sums.argmax() :]], len(rows))


def plan_routes(
    ways: Ways, choices: Mapping[tuple[int, ...], np.ndarray], delays: np.ndarray, flows: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Routes without lifts: the quickest for everyone alone, and those in the best balance that is found.

    In each round the openings that govern cost extra, and a falling share of those who gain most by another
    route take it. That is the method of successive averages, as in traffic assignment.

    Args:
        ways: The graph of the building.
        choices: For each set of exits, the rows of the people who choose among them.
        delays: When each person sets off, s.
        flows: That of each opening, people per second.

    Returns:
        The rows of `STAGE` for each of the two. Someone without a way out has none.
    """
    walks, tolls = walking_time(ways.links), np.zeros(len(flows) + 1)
    trees = {exits: ways.tree(exits, walks, ("lift",)) for exits in choices}
    traced = (_traced(ways, trees[exits], people) for exits, people in choices.items())
    best = nearest = stages = np.concatenate([np.zeros(0, STAGE), *traced])
    least = np.inf
    for turn in range(_ROUNDS if len(stages) else 0):
        times = np.zeros(len(flows))
        for opening, queue in queues(stages, delays, flows):
            times[opening] = queue.time
        if times.max() < least * (1 - _LEAST_GAIN):
            best, least = stages, times.max()
        tolls[:NO_OPENING] = times.max() * (times / times.max()) ** _STEEPNESS
        cost = np.zeros(len(delays))
        cost[stages["person"]] = walking_time(stages, "_before") + walking_time(stages, "_after")
        cost += np.bincount(stages["person"], tolls[stages["opening"]], len(delays))
        gain = np.zeros(len(delays))
        for exits, people in choices.items():
            trees[exits] = ways.tree(exits, walks + tolls[ways.links["opening"]], ("lift",))
            gain[people] = cost[people] - trees[exits].cost[people]
        if not (gainers := np.count_nonzero(gain > _LEAST_GAIN * least)):
            break
        movers = np.argsort(-gain, kind="stable")[: -(-gainers // (turn + 3))]
        traced = (_traced(ways, trees[exits], np.intersect1d(movers, own)) for exits, own in choices.items())
        stages = np.concatenate([stages[~np.isin(stages["person"], movers)], *traced])
    return nearest, best


def _traced(ways: Ways, tree: Tree, people: np.ndarray) -> np.ndarray:
    """The stages of these people along a tree. They all advance by one link at a time."""
    walked = {ground: np.zeros(len(tree.cost)) for ground in ("level", "stairs")}
    found, onward = [np.zeros(0, STAGE)], tree.onward[people]
    while len(people := people[onward >= 0]):
        links = ways.links[onward[onward >= 0]]
        passes = links["opening"] != NO_OPENING
        found.append(np.zeros(np.count_nonzero(passes), STAGE))
        found[-1]["person"], found[-1]["opening"] = people[passes], links["opening"][passes]
        for ground, metres in walked.items():
            metres[people] += links[ground]
            found[-1][f"{ground}_before"] = metres[people[passes]]
        onward = tree.onward[links["head"]]
    stages = np.concatenate(found)
    for ground, metres in walked.items():
        stages[f"{ground}_after"] = metres[stages["person"]] - stages[f"{ground}_before"]
    return stages
