"""The rooms and the portals, to and from their tables in the result file."""

import h5py
import numpy as np
import shapely

from anticipate_cli.network.named_rooms import NamedRoom
from anticipate_cli.network.portals import Portal
from anticipate_cli.network.rooms import Network, Room
from anticipate_cli.results.opening import read_table
from anticipate_cli.results.tables import layout
from anticipate_cli.results.tables.geometry import line_from, line_wkt, to_wkt


def write_network(file: h5py.File, network: Network) -> None:
    rooms = [(room.level, to_wkt(room.shape)) for room in network.rooms]
    portals = [
        (one.kind, one.name, one.level, one.beyond, line_wkt(one.line), *one.rooms, one.width)
        for one in network.portals
    ]
    file[layout.ROOMS] = np.array(rooms, layout.ROOM_ROW)
    file[layout.PORTALS] = np.array(portals, layout.PORTAL_ROW)


def read_network(file: h5py.File) -> Network | None:
    """None for a file of release 0.1 or 0.2."""
    if layout.PORTALS not in file:
        return None
    rooms = [Room(int(row["level"]), shapely.from_wkt(row["wkt"])) for row in read_table(file[layout.ROOMS])]
    return Network(tuple(rooms), tuple(map(_portal, read_table(file[layout.PORTALS]))))


def write_named_rooms(file: h5py.File, rooms: tuple[NamedRoom, ...]) -> None:
    rows = [(room.name, room.level, to_wkt(room.shape), room.use) for room in rooms]
    file[layout.NAMED_ROOMS] = np.array(rows, layout.NAMED_ROOM_ROW)


def read_named_rooms(file: h5py.File) -> tuple[NamedRoom, ...]:
    """The files of releases 0.1 and 0.2 have none."""
    rows = read_table(file[layout.NAMED_ROOMS]).tolist() if layout.NAMED_ROOMS in file else []
    return tuple(
        NamedRoom(name.decode(), level, shapely.from_wkt(wkt), use.decode()) for name, level, wkt, use in rows
    )


def _portal(row: np.void) -> Portal:
    return Portal(
        kind=row["kind"].decode(),
        name=row["name"].decode(),
        level=int(row["level"]),
        beyond=int(row["beyond"]),
        line=line_from(row["wkt"]),
        rooms=(int(row["room_behind"]), int(row["room_forward"])),
        width=float(row["width"]),
    )
