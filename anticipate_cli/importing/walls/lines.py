"""From the lines of walls, single or double and not quite meeting, to the area that the walls take."""

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.errors import InputError
from anticipate_cli.importing import planar

NARROWEST_WAY = 0.5
"""Metres. Lines closer than this are the two faces of a wall, since nobody walks between them."""
MOST_CROSSINGS = 20_000
_LINE_WIDTH = 0.002


def walls_from_lines(lines: list[Geometry], areas: list[Geometry], gap: float) -> tuple[Geometry, np.ndarray]:
    """Fill the walls. All lengths are in metres.

    Args:
        lines: Line strings on the faces or the axes of walls.
        areas: What is drawn filled, such as hatches.
        gap: A loose end is joined to the nearest other line within this distance.

    Returns:
        The area of the walls that are drawn with a thickness, and the lines that stand alone.
    """
    pieces = np.asarray(shapely.linestrings(planar.segments(lines)))
    _refuse_a_tangle(pieces)
    others = np.concatenate([pieces, planar.edges(planar.united(areas))])
    pieces = np.concatenate([pieces, _links(pieces, others, gap)])
    walls = planar.united([*planar.grown(pieces, _LINE_WIDTH / 2), *areas])
    walls = planar.closed(walls, max(gap, NARROWEST_WAY))
    double = planar.grown(planar.grown(walls, -2 * _LINE_WIDTH), 4 * _LINE_WIDTH)
    shapely.prepare(double)
    single = pieces[~shapely.covers(double, pieces)]
    single = shapely.get_parts(shapely.line_merge(shapely.union_all(single).difference(double)))
    # What is short is the overshoot of a double line, or the tip of a corner.
    single = single[shapely.length(single) > 0.1]
    return planar.grown(planar.united([walls & double]), -_LINE_WIDTH / 2).simplify(_LINE_WIDTH / 2), single


def _refuse_a_tangle(pieces: np.ndarray) -> None:
    """The work grows with the crossings, of which walls have few. Counting in batches can stop early."""
    tree, crossings = shapely.STRtree(pieces), 0
    for first in range(0, len(pieces), 50):
        crossings += tree.query(pieces[first : first + 50], "crosses").shape[1] // 2
        if crossings > MOST_CROSSINGS:
            raise InputError(
                f"the lines that are read as walls cross more than the limit of {MOST_CROSSINGS:,} times. "
                "See the layers with --list, and choose fewer with --walls"
            )


def _links(pieces: np.ndarray, others: np.ndarray, gap: float) -> np.ndarray:
    """The shortest line from each loose end to a line that its own does not touch. `pieces` lead `others`."""
    ends, tree = shapely.points(shapely.get_coordinates(pieces)), shapely.STRtree(others)
    touching = np.bincount(tree.query(ends, "dwithin", _LINE_WIDTH / 2)[0], minlength=len(ends))
    loose = np.flatnonzero(touching < 2)
    end, other = tree.query(ends[loose], "dwithin", gap)
    end = loose[end]
    apart = ~shapely.dwithin(pieces[end // 2], others[other], _LINE_WIDTH / 2)
    end, other = end[apart], other[apart]
    links = shapely.shortest_line(ends[end], others[other])
    order = np.lexsort((shapely.length(links), end))
    return links[order[np.unique(end[order], return_index=True)[1]]]
