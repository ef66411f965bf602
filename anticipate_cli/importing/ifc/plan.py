"""The storeys and flights of an IFC model."""

from collections import Counter
from pathlib import Path

import shapely

from anticipate_cli.errors import InputError
from anticipate_cli.importing import planar
from anticipate_cli.importing.building import STEP, Building, Filling, Platform, Storey
from anticipate_cli.importing.ifc.meshes import Meshes, heights, hull
from anticipate_cli.importing.ifc.stairs import Stairs, is_roof, level_surfaces, read_stairs
from anticipate_cli.importing.ifc.storey import read_storey
from anticipate_cli.importing.options import Options
from anticipate_cli.scenario.faults import shortened
from anticipate_cli.scenario.language.building import name_form

MOST_STOREYS = 200
_IGNORED = ("IfcFurnishingElement", "IfcBuildingElementProxy", "IfcTransportElement")
_LARGEST_LANDING = 20.0
"""Square metres. Anything larger may have rooms of its own."""
_HEADROOM = 2.0


def read_ifc_plan(path: Path, options: Options) -> Building:
    """Read a model. Elements go to storeys by their height, whatever storey the model lists them under."""
    meshes = Meshes(path, options.scale)
    try:
        if len(named := _storeys(meshes)) > MOST_STOREYS:
            raise InputError(f"{path} has {len(named):,} storeys; the limit is {MOST_STOREYS}")
        stairs = read_stairs(meshes)
        storeys = _in_use(meshes, named, stairs, options)
        platforms = stairs.platforms + _slabs_between(meshes, storeys, stairs)
        thresholds = _thresholds(meshes) if platforms else []
        outline = shapely.GeometryCollection([storey.outline for storey in storeys]).convex_hull
        indoors = [p for p in platforms if p.area.intersection(outline).area > p.area.area / 2]
        for platform in sorted(indoors, key=lambda platform: -platform.area.area):
            if _is_between(platform.z, storeys) and _is_a_storey(platform, thresholds):
                storeys.append(read_storey(meshes, f"at {platform.z:g} m", platform.z, stairs, options)[0])
        ignored = Counter(element.is_a() for name in _IGNORED for element in meshes.file.by_type(name))
    except (AttributeError, TypeError, IndexError, RuntimeError) as error:
        raise InputError(f"{path} is damaged ({shortened(str(error))})") from error
    if not any(storey.floor.area for storey in storeys):
        raise InputError(f"{path} has no storey with walls around a floor; is it the architectural model?")
    how = "as given." if options.scale else "as the file states. Override: --units UNIT or --scale METRES"
    notes = [f"Unit: {meshes.unit:g} m, {how}"]
    for why, counts in (
        ("as furniture, lifts or of no stated kind", ignored),
        ("as they have no readable shape", +meshes.failed),
    ):
        if counts:
            notes.append(f"Left out, {why}: {', '.join(f'{n} {name}' for name, n in counts.items())}.")
    if unused := [name for name, _ in named if name not in [storey.name for storey in storeys]]:
        notes.append(
            f"Left out, with no floor of their own or no sign of use: the storeys {', '.join(unused)}."
        )
    for mesh in stairs.unread:
        x, y = hull(mesh).centroid.coords[0]
        notes.append(
            f"Doubt: the stairs at {x:.1f},{y:.1f} from {heights(mesh)[0]:.1f} m up are not understood, as "
            "they have no row of treads. Override: --flight STOREY:X0,Y0,X1,Y1,WIDTH"
        )
    box = shapely.box(*options.crop) if options.crop else None
    flights = [flight for flight in stairs.flights if box is None or box.intersects(flight.footprint)]
    return Building(
        tuple(sorted(storeys, key=lambda s: s.elevation)), tuple(flights), tuple(platforms), notes
    )


def _storeys(meshes: Meshes) -> list[tuple[str, float]]:
    """Names and elevations, from the lowest up. `Elevation` is not used: it may be from another datum."""
    from ifcopenshell.util.placement import get_local_placement

    found: dict[str, float] = {}
    for storey in meshes.file.by_type("IfcBuildingStorey"):
        z = get_local_placement(storey.ObjectPlacement)[2, 3] if storey.ObjectPlacement else storey.Elevation
        name = shortened(storey.Name or "storey")
        found[f"{name} #{storey.id()}" if name_form(name) in map(name_form, found) else name] = (
            float(z or 0) * meshes.unit
        )
    if len(found) > 1 and len(set(found.values())) == 1:  # some programs place every storey at the origin
        stated = [float(s.Elevation or 0) * meshes.unit for s in meshes.file.by_type("IfcBuildingStorey")]
        found = {name: z + above for (name, z), above in zip(found.items(), stated, strict=True)}
    bases = [heights(meshes.triangles(wall))[0] for wall in meshes.of_class("IfcWall")] if not found else []
    return sorted(found.items(), key=lambda item: item[1]) or [("ground", min(bases, default=0.0))]


def _in_use(meshes: Meshes, named: list[tuple[str, float]], stairs: Stairs, options: Options) -> list[Storey]:
    """Models also list foundations, ceilings and the bare slab under a finished floor as storeys."""
    read = [read_storey(meshes, name, elevation, stairs, options) for name, elevation in named]
    read = [pair for pair in read if _shows_use(pair[0], stairs)] or read
    storeys: list[Storey] = []
    for storey, bare in sorted(
        read, key=lambda pair: (pair[1] is not None, -len(pair[0].doors), abs(pair[0].elevation))
    ):
        # A floor without a slab is believed only where no other floor is in the way.
        is_clear = all(abs(storey.elevation - other.elevation) > _HEADROOM for other in storeys)
        if bare and is_clear and (storey.doors or storey.space_area or not storeys):
            storey = bare
        if storey.floor.area > 1 and _is_between(storey.elevation, storeys):
            storeys.append(storey)
    return storeys


def _shows_use(storey: Storey, stairs: Stairs) -> bool:
    """The gaps in a parapet or in foundation walls do not."""
    has_door = any(door.filling is Filling.DOOR for door in storey.doors)
    has_flight = any(abs(end.z - storey.elevation) < STEP for flight in stairs.flights for end in flight.ends)
    return bool(has_door or has_flight or storey.space_area or storey.stairs)


def _is_between(z: float, storeys: list[Storey]) -> bool:
    return all(abs(z - storey.elevation) > STEP for storey in storeys)


def _slabs_between(meshes: Meshes, storeys: list[Storey], stairs: Stairs) -> list[Platform]:
    """The slabs at which a flight ends that are no storey's: landings, mezzanines, sunken floors."""
    ends = [end for flight in stairs.flights for end in flight.ends if _is_between(end.z, storeys)]
    slabs = [slab for slab in meshes.of_class("IfcSlab") if ends and not is_roof(slab)]
    return [
        Platform(part, top.z)
        for slab in slabs
        for top in level_surfaces(meshes.triangles(slab))[-1:]
        for part in planar.parts(top.area)
        if any(abs(end.z - top.z) < STEP and part.intersects(end.strip(0, 0.3)) for end in ends)
    ]


def _thresholds(meshes: Meshes) -> list[Platform]:
    """The ground under each door. A void is far quicker to mesh than the door in it."""
    found = []
    for door in meshes.of_class("IfcDoor"):
        voids = [relation.RelatingOpeningElement for relation in getattr(door, "FillsVoids", ())]
        if len(mesh := meshes.triangles(next((void for void in voids if void.Representation), door))):
            found.append(Platform(hull(mesh), heights(mesh)[0]))
    return found


def _is_a_storey(platform: Platform, thresholds: list[Platform]) -> bool:
    """Whether it is large or has a door, as an entrance half way between two storeys has."""
    has_door = any(abs(z - platform.z) < 0.2 and area.distance(platform.area) < 0.3 for area, z in thresholds)
    return has_door or platform.area.area > _LARGEST_LANDING
