"""Which flights make up one stair, through all its landings and storeys."""

from itertools import combinations

import shapely

from anticipate_cli.importing import planar
from anticipate_cli.importing.building import Flight
from anticipate_cli.importing.layout import Level

_IN_ONE_WELL = 1.5
"""Metres in plan between the stair that comes up to a storey and the one that goes on from it."""


def staircases(flights: list[Flight], levels: list[Level]) -> list[list[Flight]]:
    """The flights of each stair or ramp, from the lowest up.

    Args:
        flights: From the lowest up, and joined to their levels.
        levels: With their doors.
    """
    landings = {level.storey.name for level in levels if level.storey.is_landing}
    links = [
        (a, b)
        for a, b in combinations(range(len(flights)), 2)
        if landings & set(flights[a].levels) & set(flights[b].levels)
    ]
    plans: dict[int, shapely.Geometry] = {}
    for group in planar.groups(len(flights), links):
        plans |= dict.fromkeys(group.tolist(), planar.united(flights[index].footprint for index in group))
    for level in (level for level in levels if not level.storey.is_landing):
        arriving, leaving = (
            [index for index, flight in enumerate(flights) if flight.levels[end] == level.storey.name]
            for end in (1, 0)
        )
        walks = [
            (flights[a].ends[1].line.centroid.distance(flights[b].ends[0].line.centroid), a, b)
            for a in arriving
            for b in leaving
            if shapely.dwithin(plans[a], plans[b], _IN_ONE_WELL)
        ]
        # Two stairs may share a well, as scissor stairs do, so each goes on with only the nearest.
        for _, a, b in sorted(walks):
            if a in arriving and b in leaving:
                links.append((a, b))
                arriving.remove(a)
                leaving.remove(b)
    return [[flights[index] for index in group] for group in planar.groups(len(flights), links)]
