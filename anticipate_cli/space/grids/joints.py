"""Whether a grid is fine enough for the edges of flights and the doors of lifts."""

import numpy as np
import shapely
from scipy import ndimage
from shapely import Geometry

from anticipate_cli.space.building.sheet import Sheet
from anticipate_cli.space.grids.grid import Grid
from anticipate_cli.space.grids.twins import nodes_within


def keeps_joints(sheet: Sheet, area: Geometry, radius: float, free: np.ndarray, grid: Grid) -> bool:
    """Whether the free nodes lead across each joint that a body fits, and on to the others that it can reach.

    Args:
        sheet: The building.
        area: Its floor on the sheet, with the aprons.
        radius: Of the body, m.
        free: The nodes at which its centre can be.
        grid: That of the nodes.
    """
    rooms, labels = shapely.get_parts(area.buffer(1e-4 - radius)), ndimage.label(free)[0]
    tree, shared = shapely.STRtree(rooms), dict[int, set[int]]()
    for number, patch in enumerate(sheet.patches):
        for joint in patch.joints:
            line = sheet.moved(joint.line, number)
            nodes = nodes_within(line.buffer(1.5 * grid.cell, cap_style="flat"), grid)
            is_beyond = (grid.positions(nodes) - line.coords[0]) @ joint.normal > 0
            crossing = set(labels.flat[nodes[is_beyond]]) & set(labels.flat[nodes[~is_beyond]]) - {0}
            for room in tree.query(line, "intersects").tolist():
                shared[room] = shared.get(room, crossing) & crossing
            # The middle of a car is as much a place to reach as another joint.
            if sheet.kind_of(number) == "lift":
                middle = shapely.get_coordinates(sheet.middle_of(number))
                for room in tree.query(shapely.Point(middle[0]), "intersects").tolist():
                    shared[room] = shared.get(room, crossing) & set(
                        labels.flat[grid.nearest_nodes(middle)]
                    ) - {0}
    return all(shared.values())
