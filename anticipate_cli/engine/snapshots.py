"""What is read off a running simulation, in the scene's own coordinates."""

import numpy as np
import shapely

from anticipate_cli import periodic
from anticipate_cli.engine.chains.arrays import ON_PATCH
from anticipate_cli.engine.intent.crowd import Crowd
from anticipate_cli.records import Fields, Frame, Plans
from anticipate_cli.scene import Scene
from anticipate_cli.space.atlas import Atlas
from anticipate_cli.space.grids.grid import Site
from anticipate_cli.space.routing.eikonal import UNREACHED

_FIELDS_SHOWN = 4


def plans_of(crowd: Crowd, site: Site, atoms: int, time: float) -> Plans:
    """The first atoms of everyone's plan, by rising id."""
    rows = crowd.rows_by_id()
    rows = rows[~crowd.people["gone"][rows]]
    laps = periodic.lap_shift(crowd.people["laps"][rows], site.period)
    xy = crowd.ensemble.plans[rows, :2, :atoms].transpose(0, 2, 1)
    xy = xy + (laps - site.offsets[crowd.people["patch"][rows]])[:, None]
    levels = (
        site.sheet.surface_of[crowd.ensemble.plans[rows, ON_PATCH, :atoms].astype(int)]
        if site.sheet
        else None
    )
    return Plans(time, crowd.people["id"][rows], xy, levels)


def frame_of(crowd: Crowd, site: Site, car_heights: np.ndarray) -> Frame:
    """`car_heights` has the elevation of each lift's car."""
    _, ids, xy, levels = plans_of(crowd, site, 1, 0.0)
    if site.sheet is None or levels is None:
        return Frame(ids, xy[:, 0])
    building, level = site.sheet.building, levels[:, 0]
    z = building.heights(level, xy[:, 0])
    for lift, height in zip(building.lifts, car_heights, strict=True):
        z[level == lift.surface] = height
    return Frame(ids, xy[:, 0], level, z)


def fields_of(scene: Scene, atlas: Atlas, density: np.ndarray, time: float) -> list[Fields]:
    """A density and the final costs of the first few routes, cut to one lap or to each level."""
    grid, shown, site = atlas.routes.grid, atlas.destinations[:_FIELDS_SHOWN], atlas.site
    density = np.where(atlas.passages.clearance > 0, density, np.nan)
    names = tuple(scene.targets[end.target].name for end in shown)
    windows = {0: (slice(0, grid.ny), grid.middle_lap)}
    if site.sheet:
        windows = {}
        for level in (
            number for number, surface in enumerate(site.sheet.building.surfaces) if surface.kind == "level"
        ):
            corners = shapely.bounds(site.moved(site.sheet.patches[level].own, level)).reshape(2, 2)
            (bottom, top), (left, right) = np.divmod(grid.nearest_nodes(corners), grid.nx)
            windows[level] = slice(int(bottom) - 1, int(top) + 2), slice(int(left) - 1, int(right) + 2)
    found = []
    for level, (rows, columns) in windows.items():
        cost, distance = (
            np.array([field.part(route, rows, columns) for route in range(len(shown))])
            for field in (atlas.routes.cost, atlas.routes.distance)
        )
        # In the rooms where each person chooses their own way, a route has no final cost for all.
        is_shown = (cost < UNREACHED) | atlas.graph.covers[: len(shown), :1, None]
        cost = np.where(is_shown, cost, distance)
        x0, y0 = (
            np.array([grid.x0 + columns.start * grid.cell, grid.y0 + rows.start * grid.cell])
            - site.offsets[level]
        )
        cost = np.where(cost < UNREACHED, cost, np.nan)
        found.append(Fields(time, (x0, y0), grid.cell, density[rows, columns], names, cost, level))
    return found
