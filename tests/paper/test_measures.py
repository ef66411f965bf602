"""The measures behind the paper's claims, on walks whose answers are known."""

import numpy as np
import pytest
import shapely
from scipy.spatial import KDTree

from anticipate_cli.analysis.flows.route_choice import SideCounts
from anticipate_cli.analysis.proximity.pairs import Crossing
from harness.claims import CONTROL_HOLDS, tally
from paper.antipodal import early_offset
from paper.common import controlled, errors_above, reported
from paper.corridors import stopping_density
from paper.halting import speeds
from paper.metro import stop
from paper.niche import visit
from paper.route_choice import share_on_B
from paper.static_crowd import mean_g
from tests.analysis.walks import run_of, through, together


def test_samples_are_compared_in_standard_errors():
    assert errors_above([4, 6], [1, 1]) == pytest.approx(4)
    assert errors_above([1, 1], [1, 1]) == 0
    assert np.isnan(errors_above([5], [1, 2]))


def test_a_stop_counts_only_if_it_lasts():
    density = np.array([1.0, 2.0, 3.0, 4.0])
    assert stopping_density(density, np.array([1.0, 0.0, 0.2, 0.0])) == pytest.approx(3.5)
    assert np.isnan(stopping_density(density, np.array([1.0, 0.0, 0.0, 0.2])))
    assert np.isnan(stopping_density(density, np.array([1.0, 0.5, -0.5, -0.8])))


def test_a_claim_counts_only_if_its_control_fails():
    def judged(sample, control):
        return controlled("case", "sum", "over 1", lambda x: (str(x), x > 1), sample, ("none", control))

    claims = [judged(2, 0), judged(2, 3), judged(0, 0), reported("case", "size", "3")]
    assert [claim.verdict for claim in claims] == ["holds", CONTROL_HOLDS, "missed", "-"]
    assert claims[1].control == "none: 3" and tally(claims) == "1 of 3 claims hold."


def test_an_early_detour_is_told_from_a_late_one():
    early, late = through((0, 0), (2, 1), (5, 0)), through((0, 0), (2, 0), (3, 1), (5, 0))
    assert early_offset(run_of(together(early))) == pytest.approx(0.5)
    assert early_offset(run_of(together(late))) == pytest.approx(0)


def test_walkers_and_those_who_stand_have_speeds_of_their_own():
    moves = np.repeat([0.0, 0.01, 0.03, 0.1], [1, 2, 3, 4])
    walker, stander = np.c_[np.r_[0, moves.cumsum()], np.zeros(11)], np.c_[0.002 * np.arange(11), np.ones(11)]
    run = run_of(together(stander, walker), [0, 1], scenario={"agents": [{"target": "stay"}, {}]})
    assert speeds(run) == pytest.approx((0.02, 0.51, 0.3, 0.6, 0.3, 0.1))


def test_g_is_one_for_paths_that_ignore_the_crowd_and_zero_where_they_keep_clear():
    random = np.random.default_rng(0)
    blind = [
        Crossing(KDTree(5 * random.random((20, 2))), KDTree(5 * random.random((300, 2)))) for _ in range(20)
    ]
    clear = [Crossing(crowd, KDTree(path.data[crowd.query(path.data)[0] > 0.3])) for crowd, path in blind]
    g, error = mean_g(blind, (0, 0.3))
    assert g == pytest.approx(1, abs=3 * error) and error < 0.05
    assert mean_g(clear, (0, 0.3))[0] == 0


def test_the_niche_counts_only_while_the_other_passes():
    floor = shapely.union(shapely.box(0, 0, 10, 0.5), shapely.box(4.6, 0.5, 5.4, 1.1))
    west = through((9.5, 0.25), (0.5, 0.25))
    east = west[::-1].copy()
    waiting, too_early = east.copy(), east.copy()
    waiting[35:55], too_early[10:30] = (5, 0.8), (5, 0.8)
    waiting[5:10] = (5, 0.8)
    visits = [visit(run_of(together(path, west), floor=floor)) for path in (waiting, too_early, east)]
    assert [found.seconds for found in visits] == [2, 0, 0] and visits[0].moved == 0


def test_route_shares_pool_the_counts_of_a_band():
    run = SideCounts(np.array([0, 10, 5, 4]), np.array([0, 1, 4, 12]), (0, 0, 1, 1), 0.5, "y")
    assert share_on_B([run], (1, 2), A_is_above=False)[0] == pytest.approx(0.25)
    assert share_on_B([run], (3, 9), A_is_above=True)[0] == 0


def test_a_stop_of_the_metro():
    prompt, late = through((3, 1), (3, -2)), through((5, 2.5), (5, -1), speed=0.5)
    returns, stays_out = through((1, 0.5), (1, -0.5), (1, 0.5)), through((8, 0.3), (8, -0.2))
    pushed = through((3, 0.7), (3, -0.3), (3, 0.7))
    train = {"region": {"rectangle": [0, 0, 10, 3]}}
    people = prompt, late, returns, stays_out

    def stop_of(*paths, closing=4):
        return stop(
            run_of(together(*paths), [0, 0, 1, 1, 1][: len(paths)], scenario={"agents": [train] * 2}), closing
        )

    assert stop_of(*people) == (1, 0, 2, 1) and stop_of(*people, closing=6).out == 2
    with_push = stop_of(*people, pushed)
    assert with_push[2:] == (3, 1) and 0.2 < with_push.shoved < 0.5
