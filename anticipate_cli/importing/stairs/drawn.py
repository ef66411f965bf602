"""The stairs between two drawings: their flights from rows of treads, and which way they rise."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, pairwise, permutations, product

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.importing import planar
from anticipate_cli.importing.building import Building, End, Flight, Storey
from anticipate_cli.importing.stairs.declared import flag_for, landings_of, with_stairs
from anticipate_cli.importing.stairs.joining import REACH
from anticipate_cli.importing.stairs.landings import may_share_a_landing
from anticipate_cli.importing.walls.lines import NARROWEST_WAY

_GOINGS = (0.15, 0.45)
_WIDTHS = (0.6, 12.0)
_MOST_FLIGHTS = 4
"""Between two storeys, in one stair."""
_STEEPEST = 1.2
"""Rise over run. Anything steeper is a few steps within a storey."""


def with_drawn_stairs(building: Building) -> Building:
    """Add the stairs that two drawings both show or, if there are none, those that either shows."""
    notes = []
    for lower, upper in pairwise(building.storeys):
        rows = _rows(lower.stair_lines + upper.stair_lines)
        near = [(a, b) for a, b in combinations(range(len(rows)), 2) if _are_near(rows[a], rows[b])]
        stairs = [[rows[index] for index in group] for group in planar.groups(len(rows), near)]
        in_both = [stair for stair in stairs if _treads_in(stair, lower) and _treads_in(stair, upper)]
        for stair in in_both or stairs:
            whole = _likeliest(stair, lower, upper) if len(stair) <= _MOST_FLIGHTS else None
            for found in [whole] if whole else [_likeliest([row], lower, upper) for row in stair]:
                if found:
                    flights, is_sure = found
                    building = with_stairs(building, flights, lower, upper)
                    what = "Stairs" if is_sure else "Doubt: nothing shows which end is the foot of the stairs"
                    notes.append(
                        f"{what} from {lower.name} to {upper.name}. Override: {flag_for(flights, lower)}"
                    )
    return replace(building, notes=building.notes + notes)


def _rows(lines: list[Geometry]) -> list[Flight]:
    """Wherever three or more parallel lines of like length follow one another at the going of a tread."""
    pieces = planar.segments(lines)
    lengths = np.hypot(*(pieces[:, 1] - pieces[:, 0]).T)
    pieces, lengths = (
        values[(lengths > _WIDTHS[0]) & (lengths < _WIDTHS[1])] for values in (pieces, lengths)
    )
    along, middles = (pieces[:, 1] - pieces[:, 0]) / lengths[:, None], pieces.mean(axis=1)
    centres = shapely.points(middles)
    a, b = shapely.STRtree(centres).query(centres, "dwithin", _GOINGS[1])
    is_parallel = abs((along[a] * along[b]).sum(axis=1)) > 0.999
    is_alike = abs(lengths[a] - lengths[b]) < 0.3 * lengths[a]
    rows = []
    for group in planar.groups(len(pieces), np.c_[a, b][is_parallel & is_alike]):
        origin, across = middles[group[0]], along[group[0]]
        ahead = np.array([-across[1], across[0]])
        places = np.sort((middles[group] - origin) @ ahead)
        if np.count_nonzero(np.diff(places) > _GOINGS[0]) >= 2:
            edge = origin + np.outer(np.median(np.sort((pieces[group] - origin) @ across), axis=0), across)
            rows.append(Flight(edge + ahead * places[0], edge + ahead * places[-1], 0, 0))
    return rows


def _are_near(one: Flight, other: Flight) -> bool:
    return any(may_share_a_landing(*ends) for ends in product(one.ends, other.ends))


def _treads_in(stair: list[Flight], storey: Storey) -> Geometry:
    area = planar.united(planar.grown(flight.footprint, 0.01) for flight in stair)
    return shapely.MultiLineString(storey.stair_lines).intersection(area)


def _likeliest(rows: list[Flight], lower: Storey, upper: Storey) -> tuple[list[Flight], bool] | None:
    """The order and sense of flights that joins the most floor, and whether no other is as likely."""
    if upper.elevation - lower.elevation > _STEEPEST * sum(np.hypot(*row.run) for row in rows):
        return None
    ranked = []
    for flights in _orders(rows):
        landings = planar.united(landings_of(flights))
        if landings.intersection(lower.floor | upper.floor).area < 0.6 * landings.area:
            continue
        well = planar.united([landings, *(flight.footprint for flight in flights)])
        shares = _share(lower, flights[0].ends[0], well), _share(upper, flights[-1].ends[1], well)
        if min(shares) > 0:
            ranked.append((round(sum(shares) * 4), _signs_of_rising(flights, lower), flights))
    ranked.sort(key=lambda entry: entry[:2], reverse=True)
    return (ranked[0][2], not ranked[1:] or ranked[0][:2] > ranked[1][:2]) if ranked else None


def _orders(rows: list[Flight]) -> Iterator[list[Flight]]:
    for order in permutations(rows):
        for flights in product(*((row, row.reversed()) for row in order)):
            if all(may_share_a_landing(one.ends[1], other.ends[0]) for one, other in pairwise(flights)):
                yield list(flights)


def _share(storey: Storey, end: End, well: Geometry) -> float:
    """How much of a storey can be reached from one end of the stairs."""
    rooms = planar.parts(planar.grown(planar.united([storey.floor - well]), -NARROWEST_WAY / 2))
    areas = shapely.area(rooms)
    reached = areas[shapely.intersects(rooms, planar.grown(end.strip(0, REACH), -0.1))]
    return float(reached.max(initial=0) / max(areas.sum(), 1))


def _signs_of_rising(flights: list[Flight], lower: Storey) -> int:
    """The lower drawing shows the first treads, up to where it is cut, and its arrows point upstairs."""
    first, last = flights[0].ends[0].strip(-0.6, 0), flights[-1].ends[1].strip(-0.6, 0)
    drawn = _treads_in(flights, lower)
    at_foot, at_head = (drawn.intersection(area).length for area in (first, last))
    signs = int(at_foot > 2 * at_head) - int(at_head > 2 * at_foot)
    pieces = planar.segments(lower.stair_lines)
    for flight in flights:
        near = pieces[shapely.dwithin(shapely.linestrings(pieces), flight.footprint, 0.1)]
        barbs = np.concatenate([near, near[:, ::-1]])
        back, up = (barbs[:, 1] - barbs[:, 0]) @ [1, 1j], flight.run @ [1, 1j]
        angles = np.degrees(np.angle(back / up))
        is_barb = (abs(back) < 0.5) & (abs(abs(abs(angles) - 90) - 57) < 25)
        # The two barbs of an arrow start at one point, and mirror each other.
        for a, b in combinations(np.flatnonzero(is_barb), 2):
            if np.allclose(barbs[a, 0], barbs[b, 0], 0, 0.01) and abs(angles[a] + angles[b]) < 5:
                signs += 1 if abs(angles[a]) > 90 else -1
    return signs
