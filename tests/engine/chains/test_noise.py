"""The deviates, and the fluctuations of a free chain that they drive."""

import numpy as np
import pytest

from anticipate_cli.analysis.chains import theory
from anticipate_cli.engine.simulation import Simulation
from tests.engine.chains.kernels import deviates
from tests.engine.runs import EAST, scene_of, started, walker

SIGMAS = 5


@pytest.fixture(scope="module")
def draws():
    return deviates(seeds=8, people=32, sweeps=64, blocks=8)


def test_deviates_have_mean_zero_and_variance_one_and_no_skew(draws):
    error = SIGMAS / np.sqrt(draws.size)
    assert abs(draws.mean()) < error
    assert abs(draws.var() - 1) < error * np.sqrt(2)
    assert abs((draws**3).mean()) < error * np.sqrt(15)


@pytest.mark.parametrize("axis", range(4), ids=["seeds", "people", "sweeps", "atoms"])
def test_deviates_are_uncorrelated(draws, axis):
    rows = np.moveaxis(draws, axis, 0).reshape(draws.shape[axis], -1)
    products = rows @ rows.T / rows.shape[1] - np.eye(len(rows))
    assert abs(np.triu(products, 1)).max() < SIGMAS / np.sqrt(rows.shape[1])


def test_no_two_streams_are_the_same(draws):
    streams = draws.reshape(-1, draws.shape[-1])
    assert len(np.unique(streams, axis=0)) == len(streams)


def free_chains(count, **model):
    apart = {"positions": [[0, 20 * n] for n in range(count)], "target": EAST, "speed": 1.3}
    return scene_of("paper", apart, model={"mean_field": False} | model, duration=1)


@pytest.mark.parametrize(
    "model",
    [
        {"T_ant": 4},
        {"T_ant": 2, "dt": 0.2, "inverse_Pe": 0.05},
        {"T_ant": 2, "sweep_step": 0.25},
        {"T_ant": 0.8, "solver": "reference"},
    ],
    ids=["fast", "coarse", "small sweeps", "reference"],
)
def test_a_free_chain_s_rmsd_is_that_of_the_lyapunov_equation(model):
    scene = free_chains(8, **model)
    probe = Simulation(scene, 1).probe(300)
    links, dt = scene.model.links, scene.model.dt
    exact = theory.exact_rmsd(links, dt, 1.3, scene.model.inverse_Pe)
    np.testing.assert_allclose(np.sqrt(probe.msd.mean(axis=0)), exact, rtol=0.05)
    reach = (probe.mean[:, -1] - probe.mean[:, 0]).mean(axis=0)
    np.testing.assert_allclose(reach, [1.3 * links * dt, 0], atol=0.02 * 1.3 * links * dt)


def test_without_noise_a_free_chain_is_straight_and_still():
    probe = Simulation(free_chains(1, inverse_Pe=0), 1).probe(10)
    assert np.sqrt(probe.msd).max() < 0.01
    assert not probe.samples[..., 1].any()


def test_a_probe_leaves_the_run_as_it_is():
    scene = scene_of("paper", walker(0, 0, EAST), walker(3, 0.5, "stay"), duration=2)
    probed = Simulation(scene, 1)
    probed.probe(3)
    probed.start()
    np.testing.assert_equal(probed.state(), started(scene).state())
