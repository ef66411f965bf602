"""The storeys and flights of an IFC model."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import shapely

from anticipate_cli.errors import InputError
from anticipate_cli.importing import planar
from anticipate_cli.importing.building import NOTHING, STEP, Building, Filling, Platform, Storey
from anticipate_cli.importing.ifc.account import account_of
from anticipate_cli.importing.ifc.doors import read_doors
from anticipate_cli.importing.ifc.meshes import Meshes
from anticipate_cli.importing.ifc.model_file import open_model
from anticipate_cli.importing.ifc.openings import shape_of_door
from anticipate_cli.importing.ifc.outside_stairs import Indoors, with_outside_stairs
from anticipate_cli.importing.ifc.roles import Role
from anticipate_cli.importing.ifc.solids import heights, hull
from anticipate_cli.importing.ifc.spaces import read_spaces
from anticipate_cli.importing.ifc.stairs import LARGEST_LANDING, Stairs, is_roof, level_surfaces, read_stairs
from anticipate_cli.importing.ifc.storey import Reading, read_storey
from anticipate_cli.importing.options import Options
from anticipate_cli.scenario.faults import shortened
from anticipate_cli.scenario.language.building import name_form

MOST_STOREYS = 200
_HEADROOM = 2.0


def read_ifc_plan(path: Path, options: Options) -> Building:
    """Read a model. Elements go to storeys by their height, whatever storey the model lists them under."""
    model, box = open_model(path), shapely.box(*options.crop) if options.crop else None
    try:
        meshes = Meshes(model, options)
        if len(named := _storeys(meshes)) > MOST_STOREYS:
            raise InputError(f"{path} has {len(named):,} storeys; the limit is {MOST_STOREYS}")
        stairs = read_stairs(meshes)
        if not (readings := _in_use(meshes, named, stairs, options)):
            raise InputError(
                f"{path} has no storey with walls around a floor; is it the architectural model?"
            )
        storeys = [reading.storey for reading in readings]
        indoors = Indoors(storeys)
        for slab, platform in _slabs_between(meshes, storeys, stairs, indoors):
            stairs.add_landing(slab, platform)
        between = [p for p in stairs.platforms if _is_between(p.z, storeys) and indoors.holds(*p)]
        readings += _half_storeys(meshes, between, stairs, options)
        flights = [flight for flight in stairs.flights if box is None or box.intersects(flight.footprint)]
        decks = {reading.storey.name: reading.decks for reading in readings}
        storeys = with_outside_stairs([_with_void_noted(r, readings) for r in readings], decks, flights)
        spaces = read_spaces(meshes, box)
        doors = read_doors(meshes, {r.storey.name: r.walls.holes for r in readings}, box)
        account = account_of(
            meshes, [r._replace(storey=s) for r, s in zip(readings, storeys, strict=False)], stairs
        )
    except (AssertionError, AttributeError, TypeError, IndexError, KeyError, RuntimeError) as error:
        raise InputError(f"{path} is damaged ({shortened(str(error))})") from error
    how = "as given." if options.scale else "as the file states. Override: --units UNIT or --scale METRES"
    notes = [f"Unit: {meshes.unit:g} m, {how}", *model.notes, *account]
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
    if unlined := sum(not door.absence and not door.clear_width for door in doors):
        frame = f"{options.door_frame:g} m is" if options.door_frame else "nothing is"
        notes.append(
            f"{unlined} door(s) state neither a clear width nor a lining, and {frame} taken off at each jamb "
            "for their frames. Override: --door-frame METRES"
        )
    storeys.sort(key=lambda storey: storey.elevation)
    return Building(tuple(storeys), tuple(flights), tuple(stairs.platforms), notes, spaces, doors)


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
    if not found:
        walls = meshes.joined([wall for wall in meshes.of_role(Role.WALL) if not wall.is_a("IfcColumn")])
        found["ground"] = heights(walls)[0] if len(walls) else 0.0
    return sorted(found.items(), key=lambda item: item[1])


def _in_use(
    meshes: Meshes, named: list[tuple[str, float]], stairs: Stairs, options: Options
) -> list[Reading]:
    """Models also list foundations, ceilings and the bare slab under a finished floor as storeys."""
    read = [read_storey(meshes, name, elevation, stairs, options) for name, elevation in named]
    read = [reading for reading in read if _shows_use(reading.bare or reading.storey, stairs)] or read
    kept: list[Reading] = []
    for reading in sorted(
        read, key=lambda r: (r.bare is not None, -len((r.bare or r.storey).doors), abs(r.storey.elevation))
    ):
        bare, storeys = reading.bare, [other.storey for other in kept]
        # A floor without a slab is believed only where no other floor is in the way.
        is_clear = all(abs(reading.storey.elevation - other.elevation) > _HEADROOM for other in storeys)
        if bare and is_clear and (bare.doors or bare.space_area or not kept):
            reading = reading._replace(storey=bare, void=NOTHING)
        if reading.storey.floor.area > 1 and _is_between(reading.storey.elevation, storeys):
            kept.append(reading)
    return kept


def _half_storeys(meshes: Meshes, between: list[Platform], stairs: Stairs, options: Options) -> list[Reading]:
    """The platforms indoors that are read with their walls and doors, though the model lists no storey."""
    thresholds, found = _thresholds(meshes) if between else [], list[Reading]()
    for platform in sorted(between, key=lambda platform: -platform.area.area):
        if _is_between(platform.z, [reading.storey for reading in found]) and _is_a_storey(
            platform, thresholds
        ):
            reading = read_storey(meshes, f"at {platform.z:g} m", platform.z, stairs, options)
            found.append(reading._replace(storey=replace(reading.storey, is_declared=False), void=NOTHING))
    return found


def _with_void_noted(reading: Reading, readings: list[Reading]) -> Storey:
    """What is the floor of a storey a little higher or lower is not left out."""
    storey = reading.storey
    near = [r.storey.floor for r in readings if abs(r.storey.elevation - storey.elevation) < _HEADROOM]
    voids = planar.parts(reading.void)
    left = shapely.area(shapely.difference(voids, planar.united(near)))
    if (area := left[left > shapely.area(voids) / 2].sum()) <= 1:
        return storey
    return replace(storey, notes=[f"Left out: {area:,.1f} m2 with no slab, such as shafts and stairwells."])


def _shows_use(storey: Storey, stairs: Stairs) -> bool:
    """The gaps in a parapet or in foundation walls do not."""
    has_door = any(door.filling is Filling.DOOR for door in storey.doors)
    has_flight = any(abs(end.z - storey.elevation) < STEP for flight in stairs.flights for end in flight.ends)
    return bool(has_door or has_flight or storey.space_area or storey.stairs)


def _is_between(z: float, storeys: list[Storey]) -> bool:
    return all(abs(z - storey.elevation) >= STEP for storey in storeys)


def _slabs_between(
    meshes: Meshes, storeys: list[Storey], stairs: Stairs, indoors: Indoors
) -> list[tuple[Any, Platform]]:
    """The slabs at which a flight ends that are no storey's: landings, mezzanines, sunken floors."""
    ends = [end for flight in stairs.flights for end in flight.ends if _is_between(end.z, storeys)]
    slabs = [slab for slab in meshes.of_role(Role.SLAB) if ends and not is_roof(slab)]
    found = []
    tops = [(slab, top) for slab in slabs for top in level_surfaces(meshes.triangles(slab))[-1:]]
    for slab, top in tops:
        for part in planar.parts(top.area):
            steps = [s for e in ends if abs(e.z - top.z) < STEP and part.intersects(s := e.strip(0, 0.3))]
            if any(indoors.holds(step, top.z) for step in steps):
                found.append((slab, Platform(part, top.z)))
            elif steps and (outside := part - planar.united(indoors.around(top.z))).area:
                found.append((slab, Platform(outside, top.z)))  # paving often runs on under the building
    return found


def _thresholds(meshes: Meshes) -> list[Platform]:
    """The ground under each door."""
    shapes = [shape_of_door(meshes, door) for door in meshes.wholes(Role.DOOR)]
    return [Platform(hull(mesh), heights(mesh)[0]) for mesh in shapes if len(mesh)]


def _is_a_storey(platform: Platform, thresholds: list[Platform]) -> bool:
    """Whether it is large or has a door, as an entrance half way between two storeys has."""
    has_door = any(abs(z - platform.z) < 0.2 and area.distance(platform.area) < 0.3 for area, z in thresholds)
    return has_door or platform.area.area > LARGEST_LANDING
