"""Writing what a run starts from: its origin, its floor, and its groups and places."""

import h5py
import numpy as np
import shapely

from anticipate_cli.results.provenance import Provenance
from anticipate_cli.results.tables import geometry, layout
from anticipate_cli.results.tables.building import write_building
from anticipate_cli.results.tables.network import write_named_rooms, write_network
from anticipate_cli.results.tables.terms import write_terms
from anticipate_cli.scene import Scene


def write_set_up(file: h5py.File, scene: Scene, provenance: Provenance) -> None:
    version = layout.BUILDING_VERSION if scene.building else layout.ONE_LEVEL_VERSION
    write_people(file, scene, provenance)
    file.attrs.update(format_version=version, seed=scene.seed, complete=False, walled=scene.floor.walled)
    if scene.floor.periodic:
        file.attrs["period_x"] = scene.floor.period
    write_floor(file, scene.floor.area)
    write_terms(file, scene)
    file[layout.ZONES] = geometry.zone_rows(scene.zones)
    file[layout.DOORS], file[layout.DOOR_TIMES] = geometry.door_rows(scene.doors)
    write_network(file, scene.network)
    write_named_rooms(file, scene.named_rooms)
    if scene.design:
        file.attrs["design"] = scene.design
    if scene.building:
        write_building(file, scene.building)


def write_people(file: h5py.File, scene: Scene, provenance: Provenance) -> None:
    """Write the origin, the groups and the targets, or replace them: a program may add to them in a run."""
    file.attrs.update(provenance.attributes())
    for name, rows in (
        (layout.GROUPS, _group_rows(scene)),
        (layout.TARGETS, geometry.target_rows(scene.targets)),
    ):
        if name in file:
            del file[name]
        file[name] = rows


def write_floor(file: h5py.File, area: shapely.Geometry) -> None:
    file.attrs["wkt_geometry"] = geometry.to_wkt(geometry.joined_pieces(area))
    if shapely.get_num_geometries(area) > 1:
        file.attrs["wkt_floor"] = geometry.to_wkt(area)


def _group_rows(scene: Scene) -> np.ndarray:
    """Travellers have a place to reach: they are not static, staying or keeping a direction."""
    ends_at_a_place = [
        bool(legs) and any(scene.targets[index].shape is not None for index in legs[-1].targets)
        for legs in scene.journeys
    ]
    travels = np.array(ends_at_a_place, bool)[scene.people.journey]
    counts = np.bincount(scene.people.group[travels], minlength=len(scene.groups))
    rows = [
        (g.name, g.static, 0 if g.static else n, g.level) for g, n in zip(scene.groups, counts, strict=True)
    ]
    return np.array(rows, layout.GROUP_ROW)
