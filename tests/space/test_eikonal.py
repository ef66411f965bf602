"""The bucketed march against scikit-fmm and against exact distances."""

import numpy as np
import pytest
import skfmm
from scipy import ndimage

from anticipate_cli.space.routing.eikonal import MAX_INDEX, UNREACHED, Seeds, march, walking_distance

CELL, SHAPE = 0.1, (70, 90)
Y, X = np.indices(SHAPE) * CELL
LEVEL = np.ones(SHAPE, np.float32)
FROM_DISC = np.hypot(X - 2, Y - 2) - 0.53


def open_floor():
    return np.pad(np.ones(np.subtract(SHAPE, 2), bool), 1)


def disc_seeds():
    nodes = np.flatnonzero(FROM_DISC < 2 * CELL)
    return Seeds.of(nodes, FROM_DISC.flat[nodes])


def marched(free, index=LEVEL, seeds=None, **options):
    cost = np.empty(SHAPE, np.float32)
    march(seeds or disc_seeds(), free, index.astype(np.float32), CELL, cost, **options)
    return cost


@pytest.mark.parametrize("dearest", [1, 4, MAX_INDEX])
@pytest.mark.parametrize("seed", range(3))
def test_the_march_agrees_with_scikit_fmm_among_obstacles_and_crowds(seed, dearest):
    blobs, crowds = (
        ndimage.gaussian_filter(f, 3) for f in np.random.default_rng(seed).normal(size=(2, *SHAPE))
    )
    near = FROM_DISC < 0.5
    free = open_floor() & ((blobs < blobs.std()) | near)
    index = np.where(near, 1, 1 + (dearest - 1) * (crowds / crowds.max()).clip(0))
    expected = skfmm.travel_time(np.ma.MaskedArray(FROM_DISC, ~free), 1 / index, dx=CELL, order=1)
    cost, reached = marched(free, index), ~np.ma.getmaskarray(expected)
    assert reached.mean() > 0.5
    np.testing.assert_array_equal(cost < UNREACHED, reached)
    np.testing.assert_allclose(cost[reached & ~near], expected[reached & ~near], rtol=0.01, atol=0.3 * CELL)


def test_in_the_open_both_give_the_straight_distance():
    free = open_floor()
    np.testing.assert_allclose(marched(free)[free], FROM_DISC[free], atol=CELL)
    np.testing.assert_allclose(
        walking_distance(disc_seeds(), free, CELL)[free], FROM_DISC[free], atol=CELL / 3
    )


def test_nothing_leaks_through_a_diagonal_wall_one_node_thick():
    row, column = np.indices(SHAPE)
    free = open_floor() & (row + column != 80)
    for cost in (marched(free), walking_distance(disc_seeds(), free, CELL)):
        np.testing.assert_array_equal(cost < UNREACHED, free & (row + column < 80))


def test_a_limit_ends_the_march_and_changes_nothing_within_it():
    whole, part = marched(open_floor()), marched(open_floor(), limit=2.0)
    np.testing.assert_array_equal(part[whole < 1.9], whole[whole < 1.9])
    assert (part[whole > 2 + 2 * CELL] == UNREACHED).all()


def test_an_index_beyond_the_largest_counts_as_the_largest():
    np.testing.assert_array_equal(
        marched(open_floor(), 1e4 * LEVEL), marched(open_floor(), MAX_INDEX * LEVEL)
    )


def test_a_dear_seed_joins_in_at_its_own_cost():
    free = open_floor() & (np.indices(SHAPE)[1] != 45)
    seeds = Seeds.of(np.ravel_multi_index(([10, 10], [60, 10]), SHAPE), np.array([50.0, 0.0]))
    np.testing.assert_allclose(marched(free, seeds=seeds)[10, [20, 70]], [1, 51], atol=1e-3)


def test_without_seeds_nothing_is_reached():
    assert (marched(open_floor(), seeds=Seeds.of(np.zeros(0), np.zeros(0))) == UNREACHED).all()
