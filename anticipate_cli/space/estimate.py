"""How much memory a scene will need, before its fields are allocated."""

import math

from anticipate_cli.scene import Scene
from anticipate_cli.space.atlas import Atlas
from anticipate_cli.space.grids.grid import Site
from anticipate_cli.space.grids.passages import coarsest_cell
from anticipate_cli.space.grids.walls import wall_cell
from anticipate_cli.space.routing.followers import MANY_ROUTES
from anticipate_cli.space.routing.pages import PAGE

_PROGRAM = 300e6
"""Bytes for Python, the libraries and the compiled engine. Compiling it, once, takes 0.3 GB more."""
_BYTES_PER_NODE = 75
"""For the fields on the route grid that exist once per scene, or for a moment on each of two threads."""
_BYTES_PER_LINK = 200
"""The copies of a plan, the lists of neighbours in a dense crowd, and a share of a person's other data."""


def least_memory(scene: Scene) -> int:
    """Bytes that a run needs if its grid is the coarsest and its routes share all that they can.

    It is quick.
    """
    site = Site.of(scene.floor, scene.building)
    grid = site.grid(coarsest_cell(site, len(scene.targets)))
    floor_nodes = min(site.area.area / grid.cell**2, math.prod(grid.shape))
    return _memory(scene, site, math.prod(grid.shape), min(len(scene.targets), MANY_ROUTES) * floor_nodes)


def estimate_memory(scene: Scene) -> int:
    """Bytes at the peak of a run.

    This lays out the run's own grid and routes, so call `least_memory` first.
    """
    atlas = Atlas(scene)
    return _memory(
        scene,
        atlas.site,
        atlas.passages.clearance.size,
        (atlas.table.pages_of.sum() + atlas.room_fields.page_count / 2) * PAGE**2,
    )


def _memory(scene: Scene, site: Site, nodes: int, route_nodes: float) -> int:
    """A route has a distance and a cost, and a checkpoint copies the cost.

    A few routes have a density each.
    """
    wall_nodes = math.prod(site.grid(wall_cell(site, scene.people.radius.min(initial=1))).shape)
    densities = route_nodes if len(scene.targets) <= MANY_ROUTES else 0
    plans = len(scene.people) * (scene.model.links + 8) * _BYTES_PER_LINK * (4 if scene.building else 1)
    return int(_PROGRAM + 4 * wall_nodes + _BYTES_PER_NODE * nodes + 12 * route_nodes + 8 * densities + plans)
