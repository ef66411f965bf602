"""The openings of a drawing, from its door symbols and from the gaps in its walls."""

from dataclasses import replace

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.importing import planar
from anticipate_cli.importing.building import Filling, Opening
from anticipate_cli.importing.walls.gaps import wall_gaps
from anticipate_cli.importing.walls.lines import NARROWEST_WAY

_FRAME = 0.15
"""Metres by which a door's symbol may stop short of the wall."""
_PROBE = 1.0
"""Metres to either side of a door in which the thickness of its wall is measured."""
_THINNEST = 0.02
_MOST_CORNERS = 20_000
"""Of an outline whose gaps are sought. The work grows with their square."""


def find_openings(
    walls: Geometry, leaves: list[Geometry], marks: dict[Filling, list[Geometry]]
) -> list[Opening]:
    """Every opening once. A door may also be drawn over a wall that has no gap for it.

    Args:
        walls: Their area. All shapes are in metres.
        leaves: The shut leaves of doors that have a swing.
        marks: The other straight pieces on the layers of doors, and on those of both doors and windows.
    """
    shapely.prepare(walls)
    outline = shapely.STRtree(planar.edges(walls))
    found = [_through_wall(leaf, Filling.DOOR, outline) for leaf in leaves]
    all_marks = shapely.STRtree([piece for pieces in marks.values() for piece in pieces])
    gaps = wall_gaps(walls, is_marked=lambda gap: _is_marked(gap, all_marks))
    for filling, pieces in marks.items():
        tree = shapely.STRtree(pieces)
        thresholds = sorted(_thresholds(tree.geometries, filling, walls), key=shapely.length, reverse=True)
        found += [_through_wall(line, filling, outline) for line in thresholds]
        found += [replace(gap, filling=filling) for gap in gaps if _is_marked(gap, tree)]
    return distinct([*found, *gaps])


def gaps_around(floor: Geometry) -> tuple[Opening, ...]:
    """The empty openings of a floor that is given by its outline, so that all else counts as wall."""
    if floor.is_empty or shapely.get_num_coordinates(floor) > _MOST_CORNERS:
        return ()
    return tuple(distinct(wall_gaps(planar.united([planar.grown(floor.envelope, 2 * _PROBE) - floor]))))


def distinct(openings: list[Opening]) -> list[Opening]:
    """Without those that lie mostly within earlier ones."""
    lines = np.array([opening.line for opening in openings], object)
    areas = np.array([planar.grown(opening.area, _FRAME) for opening in openings], object)
    tree, kept = shapely.STRtree(areas), np.zeros(len(openings), bool)
    for index, line in enumerate(lines):
        earlier = [other for other in tree.query(line, "intersects") if kept[other]]
        # The margin around the earlier ones must not swallow the rest of a much wider opening.
        kept[index] = line.difference(shapely.union_all(areas[earlier])).length > min(0.1, line.length / 2)
    return [opening for opening, keep in zip(openings, kept, strict=True) if keep]


def _is_marked(gap: Opening, pieces: shapely.STRtree) -> bool:
    """Whether lines run along much of the gap, as those of a sliding door or a window do."""
    area = gap.line.buffer(gap.depth / 2 + 0.05, cap_style="flat")
    inside = shapely.intersection(pieces.geometries[pieces.query(area, "intersects")], area)
    steps = np.diff(planar.segments(shapely.get_parts(inside)), axis=1)[:, 0]
    return bool(abs(steps @ planar.frame(gap.line)[1]).sum() > 0.4 * gap.line.length)


def _thresholds(pieces: np.ndarray, filling: Filling, walls: Geometry) -> np.ndarray:
    """The pieces that run from wall to wall across a gap or, if they are surely doors, within a wall."""
    pieces = pieces[shapely.length(pieces) >= NARROWEST_WAY]
    for end in (0, -1):
        pieces = pieces[shapely.dwithin(walls, shapely.get_point(pieces, end), _FRAME)]
    across = ~shapely.dwithin(walls, shapely.centroid(pieces), 0.4 * NARROWEST_WAY)
    samples = shapely.line_interpolate_point(pieces[:, None], [0.25, 0.5, 0.75], normalized=True)
    within = shapely.dwithin(walls, samples, _THINNEST / 2).all(axis=1)
    return pieces[across | (within & (filling is Filling.DOOR))]


def _through_wall(line: Geometry, filling: Filling, outline: shapely.STRtree) -> Opening:
    """The opening at a line on either face of a wall, as deep as the wall is there or beside it."""
    middle, along, across = planar.frame(line)
    beside = [side * (line.length / 2 + beyond) for beyond in (0.04, _FRAME + 0.04) for side in (-1, 1)]
    sections = [_section(middle + offset * along, across, outline) for offset in (0, *beside)]
    default = (-_THINNEST / 2, _THINNEST / 2)
    low, high = sections[0] or min(
        filter(None, sections), key=lambda ends: ends[1] - ends[0], default=default
    )
    centred = shapely.transform(line, lambda xy: xy + across * (low + high) / 2)
    return Opening(centred, max(high - low, _THINNEST), filling)


def _section(point: np.ndarray, across: np.ndarray, outline: shapely.STRtree) -> tuple[float, float] | None:
    """Where a probe through `point` enters and leaves the wall that is there, in metres from the point."""
    probe = shapely.LineString([point - _PROBE * across, point + _PROBE * across])
    sides = shapely.get_coordinates(outline.geometries[outline.query(probe, "intersects")]).reshape(-1, 2, 2)
    along = np.array([across[1], -across[0]])
    (u0, u1), (v0, v1) = ((sides - point) @ along).T, ((sides - point) @ across).T
    # Only faces that run along the door count, not those of a wall that branches off.
    crossing = abs(u1 - u0) > 3 * abs(v1 - v0)
    offsets = (v0 + (v1 - v0) * u0 / np.where(crossing, u0 - u1, 1))[crossing]
    # The wall lies to the left of each edge, so the probe enters it at an edge that runs along the door.
    order = np.argsort(offsets)
    offsets, enters = offsets[order], (u1 > u0)[crossing][order]
    pairs = [(offsets[i], offsets[i + 1]) for i in range(len(offsets) - 1) if enters[i] and not enters[i + 1]]
    return next(((low, high) for low, high in pairs if low - 0.1 < 0 < high + 0.1), None)
