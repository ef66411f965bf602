"""Reading a result file. Plans and fields stay on disk until they are asked for."""

import math
from dataclasses import fields
from pathlib import Path

import h5py
import numpy as np
import shapely

from anticipate_cli.arguments import path_of
from anticipate_cli.design import Design
from anticipate_cli.records import (
    DOOR_SWITCH,
    EXTREMES,
    PASSAGE,
    VISIT,
    WAYPOINT,
    Ending,
    Fluctuations,
    Totals,
)
from anticipate_cli.results.opening import open_result, read_table
from anticipate_cli.results.provenance import Provenance
from anticipate_cli.results.run import (
    AGENT_ROW,
    BUILDING_ROW,
    LATER_COLUMNS,
    TRAJECTORY_ROW,
    VERDICT_COLUMNS,
    Run,
    unknown_agents,
)
from anticipate_cli.results.snapshots import Snapshots, StoredFields, read_fields, read_plans
from anticipate_cli.results.storage.destination import Destination
from anticipate_cli.results.tables import geometry, layout
from anticipate_cli.results.tables.building import read_building
from anticipate_cli.results.tables.network import read_named_rooms, read_network
from anticipate_cli.results.tables.terms import terms_from, wells_from
from anticipate_cli.scene import Door


def locate(path: str | Path) -> Path:
    """The file itself or, if its run has not finished, the partial result."""
    path = path_of("a run", path)
    if not path.exists() and (partial := Destination(path).partial).exists():
        return partial
    return path


def read_run(path: str | Path) -> Run:
    """Read a result, finished or not.

    Args:
        path: A result file. If its run has not finished, the partial result beside it is read.

    Returns:
        The run, in metres and seconds. Plans and fields are read from the file when they are asked for.

    Raises:
        InputError: The file is missing, truncated, foreign, or of a newer format.
    """
    return _read(locate(path), is_whole=True)


def read_outline(path: Path) -> Run:
    """A result without its frames and its scenario. The time to read it does not grow with either."""
    return _read(path, is_whole=False)


def _read(path: Path, is_whole: bool) -> Run:
    with open_result(path) as file:
        attributes = file.attrs
        provenance = Provenance.from_attributes(attributes)
        groups = read_table(file[layout.GROUPS])
        fps = float(file[layout.TRAJECTORY].attrs["fps"])
        if not 0 < fps < math.inf:
            raise ValueError(f"its frame rate is {fps}")
        path, building = path.absolute(), read_building(file)
        ending = _added_table(file, layout.ENDING, layout.ENDING_ROW)
        position = BUILDING_ROW if building else TRAJECTORY_ROW
        return Run(
            name=path.stem,
            path=path,
            trajectory=_columns(file[layout.TRAJECTORY], position) if is_whole else np.zeros(0, position),
            fps=fps,
            agents=read_agents(file[layout.AGENTS]),
            floor=shapely.from_wkt(attributes.get("wkt_floor") or attributes["wkt_geometry"]),
            walled=bool(attributes["walled"]),
            period_x=float(attributes.get("period_x", 0)),
            group_names=tuple(name.decode() for name in groups["name"]),
            static_groups=tuple(np.flatnonzero(groups["static"]).tolist()),
            targets=geometry.targets_from(read_table(file[layout.TARGETS])),
            zones=geometry.zones_from(read_table(file[layout.ZONES])),
            scenario=provenance.scenario_data() if is_whole else {},
            settings=provenance.settings,
            seed=int(attributes["seed"]),
            complete=bool(attributes["complete"]),
            plans=Snapshots(path, provenance, read_plans, range(len(file[layout.PLAN_INDEX]))),
            fields=StoredFields(path, provenance, read_fields, range(len(file[layout.FIELDS]))),
            fluctuations=_read_fluctuations(file) if is_whole else None,
            census=_columns(file[layout.CENSUS], layout.CENSUS_ROW),
            totals=Totals(*_columns(file[layout.TOTALS], layout.TOTALS_ROW)[0].tolist()),
            has_verdicts=set(VERDICT_COLUMNS) <= set(file[layout.AGENTS].dtype.names),
            travellers=int(groups["travellers"].sum())
            if "travellers" in (groups.dtype.names or ())
            else None,
            doors=_read_doors(file),
            visits=_added_table(file, layout.VISITS, VISIT),
            door_switches=_added_table(file, layout.DOOR_SWITCHES, DOOR_SWITCH),
            network=read_network(file),
            passages=_added_table(file, layout.PASSAGES, PASSAGE),
            flight_passages=_added_table(file, layout.FLIGHT_PASSAGES, PASSAGE),
            waypoints=np.concatenate(
                [_added_table(file, name, WAYPOINT) for name in (layout.WAYPOINTS, layout.LAST_POSITIONS)]
            ),
            extremes=_added_table(file, layout.EXTREMES, EXTREMES),
            ending=Ending(*ending[0].tolist()) if len(ending) else None,
            provenance=provenance,
            wells=wells_from(_added_table(file, layout.WELLS, layout.WELL_ROW)),
            terms=terms_from(_added_table(file, layout.TERMS, layout.TERM_ROW)),
            named_rooms=read_named_rooms(file),
            design=Design(*attributes["design"].tolist()) if "design" in attributes else None,
            building=building,
            group_levels=tuple(groups["level"].tolist()) if building else (),
        )


def read_provenance(path: Path) -> tuple[Provenance, bool]:
    """What a result was made from, and whether its run finished."""
    with open_result(path) as file:
        return Provenance.from_attributes(file.attrs), bool(file.attrs["complete"])


def _columns(table: h5py.Dataset, row: np.dtype) -> np.ndarray:
    """Take columns by name, so that a later release may add some without a new format version."""
    rows = read_table(table)
    return rows if rows.dtype == row else rows[list(row.names or ())].astype(row)


def _added_table(file: h5py.File, name: str, row: np.dtype) -> np.ndarray:
    """A table that the files of an earlier release lack."""
    return _columns(file[name], row) if name in file else np.zeros(0, row)


def _read_doors(file: h5py.File) -> tuple[Door, ...]:
    if layout.DOORS not in file:
        return ()
    return geometry.doors_from(read_table(file[layout.DOORS]), read_table(file[layout.DOOR_TIMES]))


def read_agents(table: h5py.Dataset) -> np.ndarray:
    """Rows of `AGENT_ROW`. A column that an earlier release did not store holds NaN or -1."""
    stored = read_table(table)
    agents = unknown_agents(len(stored))
    for name in AGENT_ROW.names or ():
        if name not in LATER_COLUMNS or name in (stored.dtype.names or ()):
            agents[name] = stored[name]
    return agents


def _read_fluctuations(file: h5py.File) -> Fluctuations | None:
    if layout.FLUCTUATIONS not in file:
        return None
    group = file[layout.FLUCTUATIONS]
    return Fluctuations(**{field.name: read_table(group[field.name]) for field in fields(Fluctuations)})
