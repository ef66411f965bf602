"""Speed zones and avoided zones as fields."""

from typing import NamedTuple

import numpy as np
import shapely
from scipy import ndimage

from anticipate_cli.constants import ZONE_EDGE_WIDTH
from anticipate_cli.scene import Zone
from anticipate_cli.space.grids.grid import Grid, Site
from anticipate_cli.space.grids.passages import Passages
from anticipate_cli.space.grids.walls import signed_distance


class Terrain(NamedTuple):
    """What the floor itself costs, on the route grid."""

    present: bool
    slowness: np.ndarray
    """One over the speed factor."""
    cost_per_metre: np.ndarray
    """How many metres of free walking a metre here counts as. In optics this is the refractive index."""
    log_index: np.ndarray
    """Its logarithm, smoothed. The sideways gradient of that is the curvature of a cheapest path."""
    grid: Grid


def build_terrain(
    zones: tuple[Zone, ...], site: Site, passages: Passages, turns: np.ndarray | None = None
) -> Terrain:
    """`turns` is what a metre counts as at each node apart from the zones, if that is not 1."""
    grid = passages.grid
    slowness, index = np.ones((2, *grid.shape), np.float32)
    if not zones and turns is None:
        return Terrain(False, slowness, index, slowness, grid)
    for zone in zones:
        polygons = [
            part for part in shapely.get_parts(site.everywhere(zone.shape, zone.level)) if part.area > 0
        ]
        depth = signed_distance(shapely.multipolygons(polygons), grid, grid.cell)
        cover = np.clip(depth / grid.cell + 0.5, 0, 1)
        slowness *= 1 + cover * (1 / zone.speed_factor - 1)
        index *= 1 + cover * zone.avoid
    index *= slowness if turns is None else slowness * turns
    # Averaging over the floor alone keeps a zone that ends at a wall from drawing people to that wall.
    floor = (passages.clearance > 0).astype(np.float32)
    weighted, weight = (
        ndimage.gaussian_filter(f, ZONE_EDGE_WIDTH / grid.cell) for f in (floor * np.log(index), floor)
    )
    return Terrain(True, slowness, index, weighted / (weight + np.float32(1e-6)), grid)
