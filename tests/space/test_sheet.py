"""What a patch of a building knows of the others."""

import numpy as np
import pytest
import shapely

from anticipate_cli.jit import kernel
from anticipate_cli.space.building.layout import patch_reached
from anticipate_cli.space.building.sheet import Sheet
from tests.engine.buildings.sites import STREET, scene_from, stair, two_floors
from tests.engine.runs import box

GROUND, TOP, STAIR = range(3)


@pytest.fixture(scope="module")
def sheet():
    walker = {"level": "top", "count": 1, "region": box(9, 3, 11, 5), "target": STREET}
    return Sheet(scene_from(two_floors(walker, stairs={"main": stair()})).building)


@kernel
def _reached(layout, patch, x, y, dx, dy):
    return patch_reached(layout, patch, x, y, dx, dy)


def test_moves_of_any_length_reach_the_stair_if_they_cross_its_foot(sheet):
    rng, foot = np.random.default_rng(0), sheet.patches[GROUND].joints[0].line
    starts, ends = rng.uniform((-8, -6), (3.9, 7), (2000, 2)), rng.uniform((0, -1), (7, 2), (2000, 2))
    moves = np.hstack([starts + sheet.offsets[GROUND], ends - starts])
    patches, rooms = np.transpose([_reached(sheet.layout, GROUND, *move) for move in moves])
    crosses = shapely.intersects(shapely.linestrings(np.stack([starts, ends], axis=1)), foot)
    assert (patches == np.where(crosses, STAIR, GROUND)).all()
    assert (rooms <= shapely.distance(shapely.points(ends), foot) + 1e-9).all()
    is_short = abs(ends - starts).sum(axis=1) < 4
    assert min((crosses & is_short).sum(), (crosses & ~is_short).sum(), (rooms > 0.5).sum()) > 10


def test_a_patch_shows_those_across_its_edges_and_not_those_beside_it_on_the_sheet(sheet):
    places, patches = (
        np.array([[3, 0.6], [4.5, 0.6], [3, 0.6], [11, 5]]),
        np.array([GROUND, STAIR, TOP, GROUND]),
    )
    points, offset = places + sheet.offsets[patches], sheet.offsets[GROUND]
    for corners, expected in (
        (None, [0, 1, 3]),
        ([[-99, -99], [99, 99]], [0, 1, 3]),
        ([[4, 0], [5, 1]], [1]),
    ):
        rows, shown = sheet.shown_by(GROUND, points, patches, corners and corners + offset)
        assert rows.tolist() == expected
        assert shown - offset == pytest.approx(places[expected])
