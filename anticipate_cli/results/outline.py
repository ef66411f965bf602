"""Reading who went where from a result file, without its frames."""

from pathlib import Path

import numpy as np
import shapely

from anticipate_cli.design import Design
from anticipate_cli.records import PASSAGE, WAYPOINT, Ending
from anticipate_cli.results.opening import open_result, read_table
from anticipate_cli.results.read import _added_table, _read_agents, _read_doors
from anticipate_cli.results.run import TRAJECTORY_ROW, Run
from anticipate_cli.results.tables import layout
from anticipate_cli.results.tables.building import read_building
from anticipate_cli.results.tables.geometry import targets_from
from anticipate_cli.results.tables.network import read_named_rooms, read_network


def read_outline(path: Path) -> Run:
    """A result's people, places, passages and waypoints. The time to read them does not grow with its frames.

    Returns:
        A run with an empty trajectory, and without its scenario.
    """
    with open_result(path) as file:
        attributes, groups = file.attrs, read_table(file[layout.GROUPS])
        ending = _added_table(file, layout.ENDING, layout.ENDING_ROW)
        waypoints = [_added_table(file, name, WAYPOINT) for name in (layout.WAYPOINTS, layout.LAST_POSITIONS)]
        return Run(
            path.stem,
            np.zeros(0, TRAJECTORY_ROW),
            float(file[layout.TRAJECTORY].attrs["fps"]),
            _read_agents(file[layout.AGENTS]),
            shapely.from_wkt(attributes.get("wkt_floor") or attributes["wkt_geometry"]),
            period_x=float(attributes.get("period_x", 0)),
            group_names=tuple(name.decode() for name in groups["name"]),
            static_groups=tuple(np.flatnonzero(groups["static"]).tolist()),
            travellers=int(groups["travellers"].sum())
            if "travellers" in (groups.dtype.names or ())
            else None,
            design=Design(*attributes["design"].tolist()) if "design" in attributes else None,
            targets=targets_from(read_table(file[layout.TARGETS])),
            doors=_read_doors(file),
            building=read_building(file),
            network=read_network(file),
            named_rooms=read_named_rooms(file),
            passages=_added_table(file, layout.PASSAGES, PASSAGE),
            flight_passages=_added_table(file, layout.FLIGHT_PASSAGES, PASSAGE),
            waypoints=np.concatenate(waypoints),
            ending=Ending(*ending[0].tolist()) if len(ending) else None,
        )
