import numpy as np
import pytest
import shapely

from anticipate_cli.scene import Floor
from anticipate_cli.space.grids.grid import Site
from anticipate_cli.space.grids.walls import WALL_RANGE, build_walls

OBSTACLES = shapely.union_all(
    [
        shapely.Point(3, 2).buffer(0.7),
        shapely.box(6.02, 0, 6.021, 3),
        shapely.box(8, 1, 9, 2),
        shapely.Polygon([(1, 3), (2, 4.5), (1.1, 3)]),
    ]
)


def field_of(floor):
    """The clearance at each node, and the nodes in the scene's coordinates."""
    site = Site.of(floor)
    clearance, grid = build_walls(site, 0.2)
    return clearance.ravel(), grid.positions(np.arange(clearance.size)) - site.offsets[0]


@pytest.mark.parametrize(
    "outline", [shapely.box(0, 0, 20, 11), shapely.Polygon([(0, 0), (11, -1), (9, 6), (0, 5)])]
)
def test_the_wall_field_is_the_exact_signed_distance(outline):
    area = outline.difference(OBSTACLES)
    clearance, xy = field_of(Floor(area))
    distance = np.minimum(shapely.distance(shapely.points(xy), area.boundary), WALL_RANGE)
    np.testing.assert_allclose(
        clearance, np.where(shapely.contains_xy(area, xy), distance, -distance), atol=1e-5
    )


def test_the_box_around_the_open_plane_is_no_wall_but_its_obstacles_are():
    pillar = shapely.box(4, 2, 5, 3)
    clearance, xy = field_of(Floor(shapely.box(0, 0, 10, 6).difference(pillar), walled=False))
    expected = np.minimum(shapely.distance(shapely.points(xy), pillar), WALL_RANGE)
    np.testing.assert_allclose(clearance.clip(0), expected, atol=1e-5)


def test_a_seam_is_no_wall():
    clearance, xy = field_of(Floor(shapely.box(0.1, 0, 7.43, 3), periodic=True))
    near = abs(xy[:, 0] - 3.7) < 5
    np.testing.assert_allclose(clearance[near], np.minimum(xy[near, 1], 3 - xy[near, 1]), atol=1e-5)
