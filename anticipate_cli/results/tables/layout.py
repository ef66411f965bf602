"""Names and row types in the result file. docs/results.md describes them."""

import h5py
import numpy as np

from anticipate_cli.records import Census

ONE_LEVEL_VERSION = 1
BUILDING_VERSION = 2
"""A reader of version 1 would draw all storeys on one floor, so a building's file must be refused by it."""
FORMAT_VERSION = BUILDING_VERSION
"""The newest that this release reads."""

TRAJECTORY = "trajectory"
AGENTS = "agents"
CENSUS = "census"
TOTALS = "totals"
GROUPS = "groups"
TARGETS = "targets"
ZONES = "zones"
WELLS = "wells"
TERMS = "terms"
DOORS = "doors"
DOOR_TIMES = "door_times"
DOOR_SWITCHES = "door_switches"
VISITS = "visits"
ROOMS = "rooms"
NAMED_ROOMS = "named_rooms"
PORTALS = "portals"
PASSAGES = "passages"
FLIGHT_PASSAGES = "flight_passages"
WAYPOINTS = "waypoints"
EXTREMES = "extremes"
ENDING = "ending"
LAST_POSITIONS = "last_positions"
LEVELS = "levels"
FLIGHTS = "flights"
LIFTS = "lifts"
LIFT_STOPS = "lift_stops"
PLAN_INDEX = "chains/snapshots"
PLAN_IDS = "chains/id"
PLAN_XY = "chains/xy"
PLAN_LEVELS = "chains/level"
FLUCTUATIONS = "chains/fluctuations"
FIELDS = "fields"

GROWING = (TRAJECTORY, CENSUS, PLAN_INDEX, PLAN_IDS, PLAN_XY, PASSAGES, FLIGHT_PASSAGES, WAYPOINTS)
"""The tables that rows are appended to. A checkpoint stores their lengths. `PLAN_LEVELS` grows with
`PLAN_IDS`."""

_TEXT = h5py.string_dtype()
CENSUS_ROW = np.dtype([(name, "i4") for name in ("frame", *Census._fields)])
TOTALS_ROW = np.dtype([("cuts", "i8"), ("held_steps", "i8"), ("replans", "i8"), ("worst_overlap", "f8")])
ENDING_ROW = np.dtype([("time", "f8"), ("present", "i4"), ("queued", "i4"), ("most_queued", "i4")])
PLAN_INDEX_ROW = np.dtype([("time", "f8"), ("start", "i8"), ("stop", "i8")])
GROUP_ROW = np.dtype([("name", _TEXT), ("static", "?"), ("travellers", "i4"), ("level", "i4")])
TARGET_ROW = np.dtype(
    [
        ("name", _TEXT),
        ("wkt", _TEXT),
        ("dx", "f8"),
        ("dy", "f8"),
        ("exit", "?"),
        ("opens", "f8"),
        ("closes", "f8"),
        ("servers", "i4"),
        ("queue", _TEXT),
        ("level", "i4"),
        ("refuge", "i4"),
        ("lost", "?"),
    ]
)
ZONE_ROW = np.dtype(
    [("name", _TEXT), ("wkt", _TEXT), ("speed_factor", "f8"), ("avoid", "f8"), ("level", "i4")]
)
WELL_ROW = np.dtype(
    [("name", _TEXT), ("x", "f8"), ("y", "f8"), ("depth", "f8"), ("width", "f8"), ("level", "i4")]
)
TERM_ROW = np.dtype(
    [("name", _TEXT), ("reach", "f8"), ("parameters", _TEXT), ("source", _TEXT), ("formula", _TEXT)]
)
DOOR_ROW = np.dtype(
    [
        ("name", _TEXT),
        ("wkt", _TEXT),
        ("flow", "f8"),
        ("dx", "f8"),
        ("dy", "f8"),
        ("timed", "?"),
        ("every", "f8"),
        ("level", "i4"),
        ("first_dx", "f8"),
        ("first_dy", "f8"),
        ("lost", "?"),
    ]
)
DOOR_TIME_ROW = np.dtype([("door", "i4"), ("opens", "f8"), ("closes", "f8")])
ROOM_ROW = np.dtype([("level", "i4"), ("wkt", _TEXT)])
NAMED_ROOM_ROW = np.dtype([("name", _TEXT), ("level", "i4"), ("wkt", _TEXT), ("use", _TEXT)])
PORTAL_ROW = np.dtype(
    [
        ("kind", _TEXT),
        ("name", _TEXT),
        ("level", "i4"),
        ("beyond", "i4"),
        ("wkt", _TEXT),
        ("room_behind", "i4"),
        ("room_forward", "i4"),
        ("width", "f8"),
    ]
)
LEVEL_ROW = np.dtype([("name", _TEXT), ("kind", _TEXT), ("wkt", _TEXT), ("elevation", "f8"), ("lost", "?")])
FLIGHT_ROW = np.dtype(
    [
        ("surface", "i4"),
        ("from_level", "i4"),
        ("to_level", "i4"),
        ("from_edge", _TEXT),
        ("to_edge", _TEXT),
        ("speed", "f8"),
        ("walking_share", "f8"),
        ("flow", "f8"),
        ("part_of", _TEXT),
    ]
)
LIFT_ROW = np.dtype(
    [
        ("surface", "i4"),
        ("door", _TEXT),
        ("capacity", "i4"),
        ("speed", "f8"),
        ("acceleration", "f8"),
        ("door_time", "f8"),
    ]
)
LIFT_STOP_ROW = np.dtype([("lift", "i4"), ("level", "i4")])
