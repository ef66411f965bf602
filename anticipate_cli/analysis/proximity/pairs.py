"""The pair distribution g(r) between people who cross a crowd and those who stand in it."""

from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from anticipate_cli import periodic
from anticipate_cli.analysis.inputs.intents import standing
from anticipate_cli.analysis.inputs.tracks import tracks_of, wrapped
from anticipate_cli.analysis.statistics import pooled_ratio
from anticipate_cli.analysis.times.travel import under_way
from anticipate_cli.errors import InputError
from anticipate_cli.results.run import Run

EDGES = np.linspace(0, 2, 41)
MOST_POSITIONS = 5_000
MOST_PARTNERS = 40
SAME_SPOT = 0.1
"""Two layouts are the same if everyone in one stands within this many metres of someone in the other."""


class Crossing(NamedTuple):
    """What g(r) needs of one run."""

    layout: KDTree
    """Where the standing people are on average."""
    walkers: KDTree
    """Where the others were while under way, evenly sampled in time."""


class PairDistribution(NamedTuple):
    r: np.ndarray
    """Distance between centres, m."""
    g: np.ndarray
    error: np.ndarray


def crossing(run: Run) -> Crossing:
    tracks = tracks_of(run)
    stands = standing(run, tracks)
    path = tracks.xy[~stands[tracks.person] & under_way(run, tracks.person, tracks.frame)]
    if not stands.any() or not len(path):
        raise InputError("g(r) is taken between walkers and people who stand, and it does not have both")
    spots = [tracks.xy[tracks.bounds[p] : tracks.bounds[p + 1]].mean(axis=0) for p in np.flatnonzero(stands)]
    layout = wrapped(run, np.array(spots))
    layout = np.concatenate([layout + shift for shift in periodic.lap_shifts(run.period_x)])
    return Crossing(KDTree(layout), KDTree(wrapped(run, path[:: len(path) // MOST_POSITIONS + 1])))


def pair_distribution(crossings: Sequence[Crossing], *, spare: Sequence[Crossing] = ()) -> PairDistribution:
    """g = G / G_NI. G_NI sets each layout against the paths of runs that had another layout.

    Paths through the same layout avoid the same people, so they are no baseline. `spare` offers more
    paths for when all of `crossings` share one layout.
    """
    met, by_chance = [], []
    for index, own in enumerate(crossings):
        partners = _partners(own, [*crossings[index + 1 :], *crossings[:index]]) or _partners(own, spare)
        if not partners:
            raise InputError(
                "g(r) is normalised with paths through other layouts of the standing crowd; "
                "give two or more runs whose layouts differ, such as a sweep over seeds"
            )
        met.append(_pairs_per_position(own.layout, own.walkers))
        by_chance.append(np.mean([_pairs_per_position(own.layout, other.walkers) for other in partners], 0))
    return PairDistribution((EDGES[:-1] + EDGES[1:]) / 2, *pooled_ratio(met, by_chance))


def _partners(own: Crossing, others: Sequence[Crossing]) -> list[Crossing]:
    differing = (other for other in others if other.layout.query(own.layout.data)[0].max() > SAME_SPOT)
    return list(islice(differing, MOST_PARTNERS))


def _pairs_per_position(layout: KDTree, walkers: KDTree) -> np.ndarray:
    return np.diff(layout.count_neighbors(walkers, EDGES)) / walkers.n
