import numpy as np
import pytest

from anticipate_cli.space.grids.grid import Grid
from anticipate_cli.space.halos import spread

CELL = 0.1
GRID = Grid(-6.0, -3.0, CELL, 121, 61, 0.0)
X, Y = GRID.positions(np.arange(GRID.nx * GRID.ny)).T.reshape(2, *GRID.shape)
ROOM = (abs(X) < 5.55) & (abs(Y) < 2.55)


def density(*halos, floor=ROOM, grid=GRID):
    return spread(np.array([(*halo, 0.0) for halo in halos]), floor, grid)[0]


def test_in_the_open_a_halo_is_a_gaussian():
    bell = np.exp(-((X - 1.03) ** 2 + (Y + 0.26) ** 2) / (2 * 0.5**2)) / (2 * np.pi * 0.5**2)
    np.testing.assert_allclose(density((1.03, -0.26, 0.5)), bell, atol=0.02 * bell.max())


@pytest.mark.parametrize("width", [0.01, 0.25, 1, 2])
@pytest.mark.parametrize("place", [(0, 0), (5.4, 0), (-5.4, 2.4), (1.7, 0.9)])
def test_a_halo_holds_one_person_all_on_the_floor(place, width):
    floor = ROOM & (np.hypot(X - 2.5, Y - 1) > 0.6)
    halo = density((*place, width), floor=floor)
    assert halo.sum() * CELL**2 == pytest.approx(1, rel=1e-4)
    assert not halo[~floor].any()


def test_an_even_crowd_looks_even_right_up_to_the_walls():
    lattice = [(x, y, 0.6) for x in np.arange(-5.4, 5.5, 0.3) for y in np.arange(-2.4, 2.5, 0.3)]
    np.testing.assert_allclose(density(*lattice)[ROOM], 1 / 0.3**2, rtol=0.02)


def test_a_halo_does_not_pass_through_a_wall():
    halo = density((-0.3, 0, 1), floor=ROOM & (abs(X) > 0.05))
    assert halo[X < 0].any() and not halo[X > 0].any()


def test_a_halo_goes_on_across_a_seam():
    loop = {"floor": abs(Y) < 2.55, "grid": GRID._replace(period=4.0)}
    lap = slice(40, 80)
    at_the_seam, in_the_middle = (density((x, 0, 0.5), **loop)[:, lap] for x in (1.9, -0.1))
    assert at_the_seam.sum() * CELL**2 == pytest.approx(1, rel=1e-4)
    np.testing.assert_allclose(at_the_seam, np.roll(in_the_middle, 20, axis=1), atol=1e-5)


def test_own_halos_are_summed_apart():
    halos = [(-1, 0, 0.6), (0, 0, 0.8), (1, 1, 0.5)]
    a, b, c = (density(halo) for halo in halos)
    sums = spread(np.column_stack([halos, [1, 1, 0]]), ROOM, GRID)
    np.testing.assert_allclose(sums, [a + b + c, a + b, a * a + b * b], atol=1e-6)
