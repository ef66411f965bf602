"""A way out for every storey that people use, also where the plan shows none."""

from dataclasses import replace

from shapely import Geometry

from anticipate_cli.errors import InputError
from anticipate_cli.importing import exits, planar
from anticipate_cli.importing.building import Building, Flight, Storey
from anticipate_cli.importing.options import Placed
from anticipate_cli.importing.served import cores_of, served_by

DECLARE = "Override: --flight STOREY:X0,Y0,X1,Y1,WIDTH, from the foot on STOREY to the head"


def with_ways_out(
    building: Building,
    levels: list[Storey],
    flights: list[Flight],
    given: tuple[Placed, ...],
    notes: list[str],
) -> tuple[list[Storey], dict[str, list[Geometry]], set[str]]:
    """Choose the exits. A storey that reaches none gets its own: its stairs, or else its outer doors.

    Args:
        building: As it was read, with the storeys and flights that are not imported.
        levels: Those that are imported.
        flights: Those that join them.
        given: The places of --exit.
        notes: Guesses and doubts are added to it.

    Returns:
        The levels with floor under every exit, the exits of each, and those whose stairs serve as exits.
    """
    storeys, grounds = [level for level in levels if not level.is_landing], exits.Grounds(building.storeys)
    ground = grounds.main
    roomy = [
        storey for storey in storeys if len(cores_of(storey.floor)) and not storey.is_outdoors
    ] or storeys
    roomy.sort(key=lambda storey: abs(storey.elevation - ground.elevation))
    if given:
        ways_out = exits.given_exits(storeys, roomy[0], given)
    else:
        ways_out = exits.found_exits(storeys, flights, grounds, notes)
    served, by_stairs = served_by(levels, flights, ways_out).served, set()
    for storey in roomy:
        is_first = not any(map(len, served.values()))
        if is_first and given:
            raise InputError(
                "no exit is wide enough to be reached. Check the unit, or give another --exit X,Y"
            )
        if len(served[storey.name]):
            notes += [] if given else exits.balcony_notes(storey, ways_out[storey.name])
            continue
        areas = exits.stair_heads(storey, building.flights, ground.elevation)
        if not (is_first or storey.doors or areas):  # a roof or a foundation
            continue
        doubt = f"Doubt: nothing joins {storey.name} to a way out, so its"
        cure = DECLARE if storeys[1:] else "Override: --exit X,Y"
        if areas:
            by_stairs.add(storey.name)
            wider = replace(storey, floor=planar.united([storey.floor, *areas]))
            levels = [wider if level is storey else level for level in levels]
            notes.append(f"{doubt} stairs serve as exits: people are out when they step on them. {cure}")
        elif not ways_out.get(storey.name) and (areas := list(storey.exits)):
            notes.append(f"{doubt} outer doors are taken for exits. {cure}")
        elif is_first:
            areas = [exits.made_up_exit(storey, notes)]
        ways_out[storey.name] = areas
        served = served_by(levels, flights, ways_out).served
    return levels, ways_out, by_stairs
