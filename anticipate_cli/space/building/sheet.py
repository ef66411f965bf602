"""A building's patches, laid side by side on one sheet so that each field is one array.

The engine's coordinates are those of the sheet: a point's own, plus the offset of the patch that it is on.
A plan is held in the coordinates of its owner's patch, as on a periodic floor it is held in those of one lap.
"""

from functools import lru_cache

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.building import Building, Kind
from anticipate_cli.space.building.layout import lay_out
from anticipate_cli.space.building.patches import patches_of

_GUTTER = 1.0
"""Metres between patches. Offsets are whole metres, so the nodes of a grid fall alike in every patch."""
_SHOWN_WITHIN = 0.01
"""Metres. An apron shows those who are this close to it."""


class Sheet:
    """`offsets` has a row of x and y for each of `patches`."""

    def __init__(self, building: Building) -> None:
        self.building, self.patches = building, patches_of(building)
        self.offsets = _pack(shapely.bounds([patch.area for patch in self.patches]))
        self.surface_of = np.array([patch.surface for patch in self.patches])
        self.area = self._together([patch.area for patch in self.patches])
        self.own_area = self._together([patch.own for patch in self.patches])
        """Without the aprons."""
        self.layout = lay_out(building, self.patches, self.offsets)
        self._aprons = [shapely.STRtree([part for _, part in patch.apron]) for patch in self.patches]
        self._shown: list[list[tuple[int, Geometry]]] = [[] for _ in self.patches]
        """For each patch, the parts of it that the aprons of others show."""
        for number, patch in enumerate(self.patches):
            for owner, part in patch.apron:
                self._shown[owner].append((number, part))

    def copies(self, shape: Geometry, patch: int, margin: float = 0.0) -> list[tuple[int, Geometry]]:
        """Each patch whose apron shows part of a shape on this one, and that part on the sheet."""
        parts = [
            (number, shape.intersection(part.buffer(margin) if margin else part))
            for number, part in self._shown[patch]
            if shapely.dwithin(shape, part, margin + _SHOWN_WITHIN)
        ]
        return [(number, self.moved(part, number)) for number, part in parts if not part.is_empty]

    def clipped(self, shape: Geometry, patch: int) -> Geometry:
        """A shape on the sheet, without what would reach into its patch's apron or into other patches."""
        own = self.patches[patch]
        room = own.area.envelope.buffer(_GUTTER / 2, join_style="mitre")
        room = room.difference(shapely.union_all([part for _, part in own.apron]))
        return self.moved(shape.intersection(room), patch)

    def moved(self, shape: Geometry, patch: int) -> Geometry:
        return shapely.transform(shape, self.offsets[patch].__add__)

    def kind_of(self, patch: int) -> Kind:
        return self.building.surfaces[self.patches[patch].surface].kind

    def middle_of(self, patch: int) -> Geometry:
        """The point of a patch's own surface that is furthest from its outline, on the sheet."""
        own = self.moved(self.patches[patch].own, patch)
        middle = shapely.get_point(shapely.maximum_inscribed_circle(own, 0.01), 0)
        # In an oblong, any point of a stretch is as far from it. The centroid is then the natural one.
        is_as_good = own.boundary.distance(own.centroid) > own.boundary.distance(middle) - 0.02
        return own.centroid if is_as_good and own.contains(own.centroid) else middle

    def shown_by(
        self, patch: int, points: np.ndarray, their_patches: np.ndarray, box: np.ndarray | None = None
    ) -> tuple[np.ndarray, np.ndarray]:
        """Which of (n, 2) points of the sheet are on a patch or shown by its apron, and where it has them.

        Only those count that it has within a box, which is given by its lowest and its highest corner.
        """
        owners = np.array([*(owner for owner, _ in self.patches[patch].apron), patch])
        if box is None:
            box = np.reshape(self.patches[patch].area.bounds, (2, 2)) + self.offsets[patch]
            box += [[-_GUTTER], [_GUTTER]]
        rows = np.flatnonzero(np.bincount(owners, minlength=len(self.patches))[their_patches])
        for axis, (low, high) in enumerate(box.T):
            offsets = self.offsets[:, axis]
            along = points[rows, axis] + (offsets[patch] - offsets)[their_patches[rows]]
            rows = rows[(along > low) & (along < high)]
        theirs = their_patches[rows]
        true, is_shown = points[rows] - self.offsets[theirs], theirs == patch
        if len(away := np.flatnonzero(~is_shown)):
            hit, part = self._aprons[patch].query(shapely.points(true[away]), "dwithin", _SHOWN_WITHIN)
            is_shown[away[hit[owners[part] == theirs[away[hit]]]]] = True
        return rows[is_shown], true[is_shown] + self.offsets[patch]

    def _together(self, shapes: list[Geometry]) -> Geometry:
        moved = [self.moved(shape, patch) for patch, shape in enumerate(shapes)]
        return shapely.multipolygons(shapely.get_parts(moved))


@lru_cache(maxsize=1)
def sheet_of(building: Building) -> Sheet:
    """The latest sheet is kept, because the checks need it before the run does, and it is slow to lay out."""
    return Sheet(building)


def _pack(bounds: np.ndarray) -> np.ndarray:
    """Offsets that put boxes on shelves, tallest first, about zero. The width that wastes least is taken."""
    corners = np.floor(bounds[:, :2])
    sizes = np.ceil(bounds[:, 2:]) - corners + _GUTTER
    tried = []
    for width in np.linspace(
        sizes[:, 0].max(), sizes[:, 0].max() + 2 * np.sqrt(sizes.prod(axis=1).sum()), 12
    ):
        places, x, y, next_y = np.zeros_like(sizes), 0.0, 0.0, 0.0
        for box in np.argsort(-sizes[:, 1], kind="stable"):
            if x + sizes[box, 0] > width:
                x, y = 0.0, next_y
            places[box], x, next_y = (x, y), x + sizes[box, 0], max(next_y, y + sizes[box, 1])
        tried.append(places)
    places = min(tried, key=lambda places: (places + sizes).max(axis=0).prod())
    return places - corners - np.floor((places + sizes - _GUTTER).max(axis=0) / 2)
