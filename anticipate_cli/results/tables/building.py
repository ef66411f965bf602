"""A building, to and from its tables in the result file."""

import math

import h5py
import numpy as np
import shapely

from anticipate_cli.building import Building, Flight, Lift, Surface
from anticipate_cli.results.opening import read_table
from anticipate_cli.results.tables import layout
from anticipate_cli.results.tables.geometry import added_column, line_from, line_wkt, to_wkt


def write_building(file: h5py.File, building: Building) -> None:
    surfaces = [(one.name, one.kind, to_wkt(one.area), one.elevation, one.lost) for one in building.surfaces]
    flights = [
        (
            one.surface,
            *one.levels,
            *map(line_wkt, one.edges),
            one.speed,
            one.walking_share,
            one.flow,
            one.part_of,
        )
        for one in building.flights
    ]
    lifts = [
        (one.surface, line_wkt(one.door), one.capacity, one.speed, one.acceleration, one.door_time)
        for one in building.lifts
    ]
    stops = [(index, level) for index, lift in enumerate(building.lifts) for level in lift.levels]
    file[layout.LEVELS] = np.array(surfaces, layout.LEVEL_ROW)
    file[layout.FLIGHTS] = np.array(flights, layout.FLIGHT_ROW)
    file[layout.LIFTS] = np.array(lifts, layout.LIFT_ROW)
    file[layout.LIFT_STOPS] = np.array(stops, layout.LIFT_STOP_ROW)


def read_building(file: h5py.File) -> Building | None:
    """None for a run on one level."""
    if file.attrs["format_version"] < layout.BUILDING_VERSION:
        return None
    stops = read_table(file[layout.LIFT_STOPS])
    return Building(
        tuple(map(_surface, read_table(file[layout.LEVELS]))),
        tuple(map(_flight, read_table(file[layout.FLIGHTS]))),
        tuple(
            _lift(row, stops["level"][stops["lift"] == index])
            for index, row in enumerate(read_table(file[layout.LIFTS]))
        ),
    )


def _surface(row: np.void) -> Surface:
    area, lost = shapely.from_wkt(row["wkt"].decode()), bool(added_column(row, "lost", False))
    return Surface(row["name"].decode(), row["kind"].decode(), area, float(row["elevation"]), lost)


def _flight(row: np.void) -> Flight:
    return Flight(
        surface=int(row["surface"]),
        levels=(int(row["from_level"]), int(row["to_level"])),
        edges=(line_from(row["from_edge"]), line_from(row["to_edge"])),
        speed=float(row["speed"]),
        walking_share=float(row["walking_share"]),
        flow=float(added_column(row, "flow", math.inf)),
        part_of=added_column(row, "part_of", b"").decode(),
    )


def _lift(row: np.void, levels: np.ndarray) -> Lift:
    return Lift(
        surface=int(row["surface"]),
        door=line_from(row["door"]),
        levels=tuple(levels.tolist()),
        capacity=int(row["capacity"]),
        speed=float(row["speed"]),
        acceleration=float(row["acceleration"]),
        door_time=float(row["door_time"]),
    )
