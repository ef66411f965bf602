"""The outline of each kind of DXF entity, seen from above, in the coordinates of its own block."""

from typing import Any

import numpy as np
import shapely

ANNOTATIONS = frozenset({
    "TEXT", "MTEXT", "ATTDEF", "ATTRIB", "DIMENSION", "ARC_DIMENSION", "LARGE_RADIAL_DIMENSION", "LEADER",
    "MLEADER", "MULTILEADER", "TOLERANCE", "ACAD_TABLE", "POINT", "XLINE", "RAY", "VIEWPORT", "WIPEOUT",
    "LIGHT", "SUN",
})  # fmt: skip
"""Kinds that are no part of a building, and so are skipped without a warning."""
FILLED = frozenset({"HATCH", "MPOLYGON", "SOLID", "TRACE", "MLINE", "3DFACE", "MESH", "REGION", "3DSOLID"})
"""Kinds whose outlines bound a surface."""
_CURVES = {"LINE", "LWPOLYLINE", "CIRCLE", "ARC", "ELLIPSE", "SPLINE", "SOLID", "TRACE"}
_SPLINE_FRAME_VERTEX = 16
_DEEPEST_ISLAND = {1: 1, 2: 0}
"""How many other outlines may lie around one that counts, for the hatch styles "outer" and "ignore"."""
_SEGMENTS_IN_A_CIRCLE = 128


def paths_of(entity: Any) -> list[Any] | None:
    """The entity's lines as ezdxf paths, or None if its kind or content cannot be read."""
    from ezdxf.path import from_hatch, make_path
    from ezdxf.render import MeshBuilder

    kind = entity.dxftype()
    if kind in _CURVES:
        return [make_path(entity)]
    if kind in ("HATCH", "MPOLYGON"):
        return _hatched(list(from_hatch(entity)), entity)
    if kind == "MLINE":
        return _multiline(entity)
    if kind == "3DFACE":
        return _silhouette([[entity.wcs_vertices()]])
    if kind in ("REGION", "3DSOLID", "BODY"):
        faces = _acis_faces(entity)
        return _silhouette(faces) if faces else None
    if kind == "POLYLINE" and (entity.is_2d_polyline or entity.is_3d_polyline):
        # A spline-fit polyline also stores its control frame, which CAD programs do not draw.
        entity.vertices[:] = [v for v in entity.vertices if not v.dxf.flags & _SPLINE_FRAME_VERTEX]
        return [make_path(entity)]
    if kind in ("POLYLINE", "MESH"):
        mesh = MeshBuilder.from_mesh(entity) if kind == "MESH" else MeshBuilder.from_polyface(entity)
        return _silhouette([[face] for face in mesh.faces_as_vertices()])
    return None


def width_of(entity: Any) -> float:
    """The greatest width that a polyline is drawn with, in its block's units; 0 for all else."""
    if entity.dxftype() == "LWPOLYLINE":
        widths = entity.get_points("se") if entity.has_width else []
        return float(entity.dxf.const_width or np.max(widths, initial=0))
    if entity.dxftype() != "POLYLINE" or not entity.is_2d_polyline:
        return 0.0
    widths = [
        vertex.dxf.get(key, entity.dxf.get(f"default_{key}", 0))
        for vertex in entity.vertices
        for key in ("start_width", "end_width")
    ]
    return float(max(widths, default=0))


def band_of(polyline: Any) -> list[Any]:
    """The outline of what a wide polyline covers, as ezdxf paths. A stretch without width stays a line."""
    from ezdxf.render import TraceBuilder

    trace = TraceBuilder.from_polyline(polyline, _SEGMENTS_IN_A_CIRCLE)
    return _silhouette([[face] for face in trace.faces_wcs(polyline.ocs(), 0)])


def _hatched(paths: list[Any], hatch: Any) -> list[Any]:
    """The boundaries of a hatch, without the islands that its style fills over."""
    deepest = _DEEPEST_ISLAND.get(hatch.dxf.hatch_style if hatch.dxftype() == "HATCH" else 0)
    if deepest is None or len(paths) < 2:
        return paths
    corners = [[point.vec2 for point in path.flattening(np.inf, segments=16)] for path in paths]
    areas = shapely.make_valid([shapely.Polygon(ring if ring[2:] else None) for ring in corners])
    inner, outer = shapely.STRtree(areas).query(shapely.point_on_surface(areas), "within")
    depth = np.bincount(inner[shapely.area(areas[outer]) > shapely.area(areas[inner])], minlength=len(paths))
    return [path for path, around in zip(paths, depth, strict=True) if around <= deepest]


def _multiline(entity: Any) -> list[Any] | None:
    """The band between the outermost of its parallel lines."""
    from ezdxf.path import from_vertices

    sides: tuple[list[Any], list[Any]] = [], []
    for vertex in entity.vertices:
        offsets = [element[0] for element in vertex.line_params if element]
        if not offsets:
            return None
        for side, offset in zip(sides, (min(offsets), max(offsets)), strict=True):
            side.append(vertex.location + vertex.miter_direction * offset)
    if sides[0] == sides[1]:
        return [from_vertices(sides[0], close=entity.is_closed)]
    rings = sides if entity.is_closed else [sides[0] + sides[1][::-1]]
    return [from_vertices(ring, close=True) for ring in rings]


def _acis_faces(entity: Any) -> list[list[Any]] | None:
    """The loops of each face. None if an edge is curved, since ezdxf reads only straight ones."""
    from ezdxf.acis import api

    faces = []
    try:
        for body in api.load_dxf(entity):
            place = list if body.transform.is_none else body.transform.matrix.transform_vertices
            for face in (f for lump in body.lumps() for shell in lump.shells() for f in shell.faces()):
                loops = [loop.coedges() for loop in face.loops()]
                if any(side.edge.curve.type != "straight-curve" for loop in loops for side in loop):
                    return None
                faces.append([list(place(map(_start_of, loop))) for loop in loops])
    except (api.AcisException, AttributeError, ValueError, IndexError):
        return None
    return faces


def _start_of(coedge: Any) -> Any:
    return (coedge.edge.end_vertex if coedge.sense else coedge.edge.start_vertex).point.location


def _silhouette(faces: list[list[Any]]) -> list[Any]:
    """The outline of faces seen from above. An upright face that no other covers is a line."""
    from ezdxf.path import from_vertices

    areas, upright = [], []
    for loops in faces:
        area = shapely.Polygon()
        for corners in (np.array([(point.x, point.y) for point in loop]) for loop in loops if len(loop) > 2):
            hull = shapely.MultiPoint(corners).convex_hull
            if hull.area > 1e-9 * hull.length**2:
                ring = shapely.make_valid(shapely.Polygon(corners), method="structure")
                area = area.symmetric_difference(ring)
            elif hull.length:
                upright.append(shapely.LineString(corners[np.lexsort(corners.T)[[0, -1]]]))
        areas.append(area)
    whole = shapely.union_all(areas)
    loose = shapely.union_all(upright).difference(whole.buffer(1e-9 * whole.length))
    lines = [*shapely.get_rings(shapely.get_parts(whole)), *shapely.get_parts(loose)]
    return [from_vertices(line.coords) for line in lines if not line.is_empty]
