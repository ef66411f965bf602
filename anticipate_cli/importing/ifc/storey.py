"""The floor of an IFC model at one elevation."""

from dataclasses import replace
from typing import NamedTuple

import shapely
from shapely import Geometry

from anticipate_cli.importing import planar
from anticipate_cli.importing.building import NOTHING, STEP, Backdrop, Storey
from anticipate_cli.importing.ifc.floor import Floor
from anticipate_cli.importing.ifc.meshes import Meshes
from anticipate_cli.importing.ifc.obstacles import Obstacles, obstacles_at
from anticipate_cli.importing.ifc.roles import Role
from anticipate_cli.importing.ifc.solids import heights, hull, section
from anticipate_cli.importing.ifc.stairs import Stairs
from anticipate_cli.importing.ifc.walls import Walls, walls_at
from anticipate_cli.importing.options import Options
from anticipate_cli.importing.walls.enclosure import enclosed, storey_within
from anticipate_cli.importing.walls.gaps import wall_gaps
from anticipate_cli.importing.walls.openings import distinct

_LEAST_SLAB = 0.2
"""The share of a storey that slabs must carry, for the rest to be taken for voids without a doubt."""
_AROUND = 2.0
"""Metres around a building and its outside stairs in which obstacles count, for the ground at the exits."""


class Reading(NamedTuple):
    """A storey, and what it was made of."""

    storey: Storey
    """Where slabs carry it."""
    bare: Storey | None
    """With all its inside as floor, if slabs carry little."""
    void: Geometry
    """The inside that no slab carries."""
    decks: Geometry
    """The floor out of doors at which a flight ends, such as the landing of an escape stair."""
    floor: Floor
    walls: Walls
    obstacles: Obstacles


def read_storey(meshes: Meshes, name: str, elevation: float, stairs: Stairs, options: Options) -> Reading:
    def cropped(area: Geometry) -> Geometry:
        return planar.united([area & box]) if box else area

    box = shapely.box(*options.crop) if options.crop else None
    floor = Floor(meshes, elevation, stairs.platforms)
    walls = walls_at(meshes, floor, options.door_frame or 0.0)
    spaces = cropped(planar.united(section(mesh, elevation + 1) for mesh in meshes.rooms))
    solid = planar.closed(cropped(walls.area), options.gap)
    openings = [h.opening for h in walls.holes if h.opening and (not box or box.covers(h.opening.line))]
    openings = distinct([*openings, *wall_gaps(solid)])
    footprint = planar.united([enclosed(solid, openings), spaces])
    storey = storey_within(name, footprint, solid, openings)

    ends = [(f, end) for f in stairs.flights for end in f.ends if abs(end.z - elevation) < STEP]
    outside = planar.united(
        end.strip(0, 0.3) for f, end in ends if not footprint.contains(f.footprint.centroid)
    )
    decks = cropped(_touching(floor.area - footprint, outside))
    region = planar.united([footprint, *storey.exits, decks, outside.buffer(_AROUND)])
    obstacles = obstacles_at(meshes, floor, region, walls.elements)
    slabs, things = (
        planar.united(a for id_, a in obstacles.areas.items() if (meshes.roles[id_] is Role.SLAB) == is_slab)
        for is_slab in (True, False)
    )
    unread = [m for m in stairs.unread if heights(m)[0] - STEP < elevation < heights(m)[1] + STEP]
    bare = replace(
        storey,
        floor=planar.united([storey.floor - things]),
        obstacles=cropped(things),
        stairs=planar.united(map(hull, unread)),
        elevation=elevation,
        space_area=spaces.area,
        backdrop=Backdrop(list(shapely.get_rings([*planar.parts(spaces), *planar.parts(floor.area)]))),
        notes=["Doubt: no slab lies under this storey, so all within its walls is taken for floor."],
    )
    # Slabs often stop at the faces of walls, and so leave out the thresholds.
    thresholds = [planar.grown(door.area, 0.1) for door in storey.doors] + [h.passage for h in walls.holes]
    slabs -= planar.united([*thresholds, *storey.exits])  # the door on a landing often ends at the slab above
    support = planar.closed(planar.united([floor.area, *thresholds, *storey.exits, solid]), options.gap)
    rooms = planar.united([floor.area & footprint]) - planar.united([solid, *thresholds])
    # A threshold alone is no floor: it belongs to a storey a little higher or lower.
    carried = _touching(
        (bare.floor & support) - slabs, planar.united([rooms, *(e.strip(0, 0.3) for _, e in ends)])
    )
    return Reading(
        _limited(bare, carried if floor.area.intersects(bare.floor) else NOTHING, footprint, spaces, slabs),
        None if floor.area.intersection(bare.floor).area > _LEAST_SLAB * bare.floor.area else bare,
        planar.united([bare.floor - support]),
        planar.united([decks - things - slabs]),
        floor,
        walls,
        obstacles,
    )


def _limited(bare: Storey, floor: Geometry, footprint: Geometry, spaces: Geometry, slabs: Geometry) -> Storey:
    """The storey with this floor, and without the buildings that have none of it."""
    others = planar.united(
        part
        for part in planar.parts(footprint)
        if not part.intersects(floor) and part.intersection(bare.floor).area > 1
    )
    beyond, near = planar.grown(others, 0.1), planar.grown(floor, 0.05)
    return replace(
        bare,
        floor=floor,
        walls=planar.united([bare.walls - beyond]),
        windows=planar.united([bare.windows - beyond]),
        obstacles=planar.united([bare.obstacles - beyond, (slabs & footprint) - beyond]),
        doors=tuple(door for door in bare.doors if near.intersects(door.area)),
        exits=tuple(area for area in bare.exits if near.intersects(area)),
        space_area=spaces.difference(others).area,
        backdrop=Backdrop([*bare.backdrop.lines, *shapely.get_rings(planar.parts(others))]),
        notes=[],
    )


def _touching(area: Geometry, other: Geometry) -> Geometry:
    """The parts of an area that overlap another."""
    parts = planar.parts(area)
    shapely.prepare(other)
    parts = parts[shapely.intersects(other, parts)]
    return planar.united(parts[shapely.area(shapely.intersection(parts, other)) > 0.001])
