"""Route fields in pages: what they hold, what they share, and tight gaps on a coarse grid."""

import numpy as np
import pytest

import anticipate_cli
from anticipate_cli.scenario.build import build_scene
from anticipate_cli.space.atlas import Atlas
from anticipate_cli.space.estimate import estimate_memory
from anticipate_cli.space.routing.eikonal import UNREACHED, march
from anticipate_cli.space.routing.pages import PAGE, look_up


def box(*corners):
    return {"rectangle": list(corners)}


def scene_of(walkable, obstacles, group):
    geometry = {"walkable": walkable, "obstacles": obstacles}
    return build_scene(
        anticipate_cli.load({"model": {"preset": "calibrated"}, "geometry": geometry, "agents": [group]})
    )


def marched(atlas, route):
    end, values = atlas.destinations[route], np.empty(atlas.routes.grid.shape, np.float32)
    march(end.seeds, atlas.passages.free[end.size], np.ones_like(values), atlas.routes.grid.cell, values)
    return values


def test_a_thin_floor_in_a_large_box_takes_few_pages():
    group = {"positions": [[1, 1]], "target": box(199, 198, 200, 200)}
    atlas = Atlas(scene_of([box(0, 0, 200, 2), box(198, 0, 200, 200)], [], group)).build_fields()
    assert atlas.table.pages_of.sum() * PAGE**2 < 0.15 * atlas.passages.clearance.size
    distance = look_up(atlas.routes.distance, np.array([0]), atlas.routes.grid, atlas.starts)[0, 0]
    assert distance == pytest.approx(197 + 196, abs=1.5)


def test_seats_share_their_far_field_and_each_still_leads_to_its_own():
    group = {"count": 60, "region": box(0, 0, 5, 45), "target": {"each_in": box(30, 18, 38, 26)}}
    atlas = Atlas(scene_of(box(0, 0, 45, 45), [box(33.9, 10, 34.1, 30)], group)).build_fields()
    table, grid = atlas.table, atlas.routes.grid
    assert len(table.whole_routes()) < 15
    for route in np.flatnonzero(table.leaders != np.arange(60))[::6].tolist():
        shared, exact = atlas.routes.distance.whole(route, grid), marched(atlas, route)
        reached = exact < UNREACHED
        assert ((shared < UNREACHED) == reached).all()
        assert np.all((shared - exact)[reached] > -0.05) and np.all((shared - exact)[reached] < 9)
        assert shared[exact < 3] == pytest.approx(exact[exact < 3], abs=1e-3)
        least_neighbour = np.min([np.roll(shared, by, axis) for by in (-1, 1) for axis in (0, 1)], axis=0)
        assert (least_neighbour < shared)[reached & (exact > 0.3)].all()


@pytest.mark.parametrize("gap", [0.43, 0.45])
def test_one_tight_gap_does_not_refine_a_hall(gap):
    partition = [box(60, 5, 60.3, 50.03), box(60, 50.03 + gap, 60.3, 95)]
    group = {"positions": [[55, 50.25]], "radius": 0.22, "target": box(65, 45, 66, 55)}
    scene = scene_of(box(0, 0, 120, 100), partition, group)
    atlas = Atlas(scene)
    atlas.table.build(atlas.terrain.cost_per_metre)
    distance = look_up(atlas.routes.distance, np.array([0]), atlas.routes.grid, atlas.starts)[0, 0]
    assert atlas.passages.grid.cell == 0.2
    assert (distance < 11) == (gap > 0.44)
    assert estimate_memory(scene) < 0.5e9
