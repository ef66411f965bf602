"""The floor of an IFC model at one elevation."""

from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from anticipate_cli.importing import planar
from anticipate_cli.importing.building import STEP, Backdrop, Storey
from anticipate_cli.importing.ifc.meshes import Meshes, facing_up, heights, hull, section, shadow
from anticipate_cli.importing.ifc.stairs import Stairs
from anticipate_cli.importing.ifc.walls import Walls, walls_at
from anticipate_cli.importing.options import Options
from anticipate_cli.importing.walls.enclosure import enclosed, storey_within
from anticipate_cli.importing.walls.gaps import wall_gaps
from anticipate_cli.importing.walls.openings import distinct

_LEAST_SLAB = 0.2
"""The share of a storey that slabs must carry, for the rest to be taken for voids without a doubt."""


def read_storey(
    meshes: Meshes, name: str, elevation: float, stairs: Stairs, options: Options
) -> tuple[Storey, Storey | None]:
    """The storey where slabs carry it and, if they carry little, also with all its inside as floor."""
    slabs = _slabs(meshes, elevation, stairs)
    spaces = planar.united(
        section(mesh, elevation + 1) for mesh in map(meshes.triangles, _inner_spaces(meshes)) if len(mesh)
    )
    walls = walls_at(meshes, elevation)
    if options.crop:
        box = shapely.box(*options.crop)
        walls = Walls(
            walls.area & box, walls.obstacles & box, [o for o in walls.openings if box.covers(o.line)]
        )
        spaces &= box
    solid = planar.closed(walls.area, options.gap)
    openings = distinct([*walls.openings, *wall_gaps(solid)])
    storey = storey_within(name, planar.united([enclosed(solid, openings), spaces]), solid, openings)
    unread = [m for m in stairs.unread if heights(m)[0] - STEP < elevation < heights(m)[1] + STEP]
    bare = replace(
        storey,
        floor=planar.united([storey.floor.difference(walls.obstacles)]),
        obstacles=walls.obstacles,
        stairs=planar.united(map(hull, unread)),
        elevation=elevation,
        space_area=spaces.area,
        backdrop=Backdrop(list(shapely.get_rings([*planar.parts(spaces), *planar.parts(slabs)]))),
        notes=["Doubt: no slab lies under this storey, so all within its walls is taken for floor."],
    )
    # Slabs often stop at the faces of walls, and so leave out the thresholds.
    thresholds = [planar.grown(door.area, 0.1) for door in storey.doors]
    support = planar.closed(planar.united([slabs, *thresholds, *storey.exits, solid]), options.gap)
    void = bare.floor.difference(support).area
    notes = [f"Left out: {void:,.1f} m2 with no slab, such as shafts and stairwells."] if void > 1 else []
    carried = slabs.intersection(bare.floor).area
    floor = planar.united([bare.floor & support] if carried else [])
    return replace(bare, floor=floor, notes=notes), None if carried > _LEAST_SLAB * bare.floor.area else bare


def _slabs(meshes: Meshes, elevation: float, stairs: Stairs) -> shapely.Geometry:
    """A few steps or a low ramp within the storey are floor too."""
    carrying = [meshes.triangles(e) for e in meshes.of_class("IfcSlab", "IfcRamp", "IfcRampFlight")]
    steps = [meshes.triangles(e) for e in meshes.of_class("IfcStair", "IfcStairFlight")]
    surfaces = map(facing_up, carrying + [mesh for mesh in steps if np.ptp(heights(mesh)) < 2 * STEP])
    near = [part[(abs(part[..., 2] - elevation) < STEP).all(axis=1)] for part in surfaces]
    landings = [platform.area for platform in stairs.platforms if abs(platform.z - elevation) < STEP]
    return planar.united([*(shadow(part) for part in near if len(part)), *landings])


def _inner_spaces(meshes: Meshes) -> list[Any]:
    kinds = ("PredefinedType", "InteriorOrExteriorSpace")  # IFC4 and IFC2X3
    return [s for s in meshes.of_class("IfcSpace") if "EXTERNAL" not in (getattr(s, k, None) for k in kinds)]
