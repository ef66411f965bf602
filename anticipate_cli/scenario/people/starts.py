"""How many people a group has, and where and when they start."""

import math
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from shapely import Geometry

from anticipate_cli import periodic
from anticipate_cli.network.areas import polygons_of
from anticipate_cli.scenario.checks.paths import check_on_floor
from anticipate_cli.scenario.faults import Fault, Note, at
from anticipate_cli.scenario.geometry.shapes import read_shapes
from anticipate_cli.scenario.language.distribution import TIME_LIMITS, draw
from anticipate_cli.scenario.language.group import MOST_PEOPLE, Group
from anticipate_cli.scenario.reading.position_file import read_positions
from anticipate_cli.scenario.reading.text_file import find_file
from anticipate_cli.scenario.reading.tracks import Tracks, read_tracks
from anticipate_cli.scene import Floor

UNITS_HINT = "Lengths are in metres: was the plan drawn in millimetres or centimetres?"


@dataclass(frozen=True)
class Start:
    """Where and when the members of one group start."""

    positions: np.ndarray
    """(n, 2); NaN for people in a region."""
    t_request: np.ndarray
    """When each is due to appear, s."""
    region: Geometry | None = None
    """The part of the group's region that lies on the floor."""
    velocity: np.ndarray | float = 0.0
    """One for all or (n, 2), m/s."""
    tracks: Tracks | None = None
    """For a group from a recording."""
    paths: np.ndarray = field(default_factory=lambda: np.zeros(0, object))
    """For a group that is driven, as `People.path`."""
    level: np.ndarray | int = 0
    """One for all, or one for each."""
    rooms: tuple["Start", ...] = ()
    """For a group that fills rooms, the start in each of them, in the order of the members."""
    room: str = ""
    """For one of those, the name of the room."""

    def __len__(self) -> int:
        return len(self.positions)

    @property
    def pieces(self) -> tuple["Start", ...]:
        """The start in each room, or else the whole start. Each piece is on one level."""
        return self.rooms or (self,)

    def parties(self, size: int) -> np.ndarray:
        """For each member, the number of their party, from 0. A party starts in one room."""
        is_first = np.concatenate([np.arange(len(piece)) % size == 0 for piece in self.pieces])
        return np.cumsum(is_first) - 1


def read_start(
    group: Group, floor: Floor, folder: Path, notes: list[Note], rng: np.random.Generator
) -> Start:
    """Read where and when the members of a group start.

    Args:
        group: The group.
        floor: The floor.
        folder: What the group's files are relative to.
        notes: Gets the notes on a recording.
        rng: The group's random stream for arrivals.
    """
    if group.region is not None:
        with at("region"):
            region = polygons_of(read_shapes(group.region, folder).intersection(floor.area))
            if region.is_empty:
                raise Fault(f"the region of group {group.name!r} lies outside the walkable area")
        return start_in_region(group, region, rng)
    if group.recording is not None:
        with at("recording"):
            tracks = read_tracks(group, floor, folder, notes)
        start = Start(tracks.first, tracks.time, velocity=tracks.velocity, tracks=tracks, paths=tracks.paths)
    elif group.path is not None:
        path, paths = np.array(group.path, float), np.empty(1, object)
        with at("path"):
            check_on_floor(path[:, 1:], floor)
        x, paths[0] = periodic.wrapped_from(path[0, 1], floor.area.bounds[0], floor.period), path
        start = Start(np.array([[x, path[0, 2]]]), path[:1, 0], paths=paths)
    else:
        positions = _given_positions(group, folder)
        velocity = np.array((0, 0) if group.velocity is None else group.velocity, float)
        if velocity.ndim == 2 and len(velocity) != len(positions):
            message = f"has {len(velocity)} items, but there are {len(positions)} positions"
            raise Fault(f"{message}; give one [vx, vy] for all, or one for each", "velocity")
        start = Start(positions, np.zeros(len(positions)), velocity=velocity)
    if group.count not in (None, len(start)):
        raise Fault(f"is {group.count}, but there are {len(start)} positions; leave it out", "count")
    return start


def start_in_region(group: Group, region: Geometry, rng: np.random.Generator) -> Start:
    """The start of a group in this part of the floor, whose area a `density` refers to."""
    times = _request_times(group, region.area, rng)
    return Start(np.full((len(times), 2), np.nan), times, region)


def head_count(group: Group, area: float) -> int:
    """A group's number on so many m2. `area_per_person` rounds up, and `density` to the nearest."""
    if group.area_per_person is not None:
        return math.ceil(area / group.area_per_person - 1e-6)
    return (group.count or 0) if group.density is None else int(group.density * area + 0.5 + 1e-9)


def _given_positions(group: Group, folder: Path) -> np.ndarray:
    if group.ring:
        angles = np.linspace(0, 2 * np.pi, group.count or 0, endpoint=False)
        return group.ring.center + group.ring.radius * np.column_stack([np.cos(angles), np.sin(angles)])
    if group.file:
        with at("file"):
            return read_positions(find_file(folder, group.file))
    return np.array(group.positions, float).reshape(-1, 2)


def _request_times(group: Group, area: float, rng: np.random.Generator) -> np.ndarray:
    if group.timetable is not None:
        counts = np.array([batch.count for batch in group.timetable], int)
        if counts.sum() > MOST_PEOPLE:
            raise Fault(f"asks for {counts.sum():,} people; the limit is {MOST_PEOPLE:,}", "timetable")
        return np.repeat(np.array([batch.time for batch in group.timetable], float), counts)
    if group.interval is not None or group.arrivals == "poisson":
        return (group.start or 0) + _drawn_times(group, rng)
    if group.rate:
        return (group.start or 0) + np.arange(group.count or 0) / group.rate
    if (count := head_count(group, area)) > MOST_PEOPLE:
        message = f"gives {count:,} people on {area:,.0f} m2; the limit is {MOST_PEOPLE:,}. {UNITS_HINT}"
        raise Fault(message, group.one_of("density", "area_per_person"))
    return np.zeros(count)


def _drawn_times(group: Group, rng: np.random.Generator) -> np.ndarray:
    """Seconds after the group's `start`. A party is one arrival."""
    party = np.arange(group.count or 0) // group.party_size
    if group.rate:
        # The first comes after a gap too, or all the Poisson streams of a scenario would begin together.
        return np.cumsum(rng.exponential(group.party_size / group.rate, len(party)))[party]
    assert group.interval is not None
    return np.cumsum(np.append(0.0, draw(group.interval, len(party), rng, TIME_LIMITS)))[party]
