"""The free chain's theory, and what is measured against it."""

import numpy as np
import pytest

from anticipate_cli.analysis.catalog import analyze
from anticipate_cli.analysis.chains import theory
from anticipate_cli.errors import InputError
from tests.analysis.walks import MODEL, free_chain, stream


def test_the_exact_rmsd_has_its_known_values():
    exact = theory.exact_rmsd(40, 0.1, 1.3, 0.1)
    assert exact[[1, 5, 10, 20, 30, 40]] == pytest.approx(
        [0.013, 0.064, 0.1253, 0.2391, 0.3405, 0.4285], abs=6e-5
    )
    assert theory.linear_rmsd(40, 0.1, 1.3, 0.1)[-1] / exact[-1] == pytest.approx(1.21, abs=0.005)
    assert 1 / theory.modes(40, 0.1)[0][0] == pytest.approx(66.5, abs=0.05)


def test_rmsd_reports_how_far_it_is_from_the_exact_one():
    report = analyze("rmsd", [free_chain(seed, widened=1.1, tau_0s=20) for seed in range(2)])
    assert report.table["worst_deviation"] == pytest.approx([0.1])
    assert report.details["rmsd"] == pytest.approx(1.1 * report.details["exact"])
    assert report.table["Theta"] == pytest.approx([0.5 * 0.13**2 / 2])


@pytest.mark.parametrize("slowed", [1, 2])
def test_the_relaxation_time_is_measured_not_assumed(slowed):
    report = analyze("modes", [free_chain(seed, slowed) for seed in range(4)])
    assert report.table["relaxation_time"] == pytest.approx([slowed * MODEL.tau_0], rel=0.08)
    expected = np.sqrt(1 - np.exp(-2 * report.details["tau_over_tau_0"] / slowed))
    assert report.details["relative_rmsd"] == pytest.approx(expected, abs=0.05)


def test_the_dressed_peclet_number_is_fitted_on_the_first_quarter():
    run = free_chain(0, tau_0s=20)
    run.fluctuations.msd[0] = (0.25 * 1.3 * MODEL.dt * np.arange(21)) ** 2
    run.fluctuations.msd[0, 6:] = 9
    (row,) = analyze("dressed-peclet", run).table.rows()
    assert [row[name] for name in ("density", "inverse_Pe", "bare", "horizon")] == pytest.approx(
        [0.2, 0.25, 0.1, 0.5 / 0.25 / 1.3]
    )


def test_a_run_without_a_probe_says_how_to_get_one():
    with pytest.raises(InputError, match=r"--set output\.probe"):
        analyze("rmsd", stream(3, 1))
