"""The rooms of every level, each with a name of its own and a use."""

import shapely
from shapely import Geometry

from anticipate_cli.importing import planar
from anticipate_cli.importing.building import Space
from anticipate_cli.importing.layout import Level, Room, SimulatedBuilding
from anticipate_cli.importing.names import OUTDOORS, STAIR, Names, unoccupied_use, use_in
from anticipate_cli.importing.remarks import Remarks
from anticipate_cli.importing.rooms.extent import holds_someone, is_roomy, stairs_on
from anticipate_cli.importing.rooms.spaces import Placed, placed_spaces
from anticipate_cli.importing.rooms.walled import walled_rooms

_BEFORE_STAIRS = 2.5
"""Metres. A room without a name that lies so near to its stairs is their stairwell."""
_MARGIN = 0.4
"""Metres. A narrower strip of floor beside a space is no room."""


def rooms_of(spaces: tuple[Space, ...], layout: SimulatedBuilding, remarks: Remarks) -> list[list[Room]]:
    """For each level, the model's spaces, and then what walls and doors enclose on the rest of its floor.

    Args:
        spaces: The model's, if it has any.
        layout: The levels, with their doors.
        remarks: Each space that is left out, or whose floor differs from its area, is added to them.
    """
    names = Names()
    # A space that has a name keeps it, even if that looks like one which is made up.
    own = [space._replace(name=names.distinct(space.name)) for space in spaces if space.name]
    nameless = [space._replace(name=names.numbered("space")) for space in spaces if not space.name]
    made_up, found = {space.name for space in nameless}, []
    for level, placed in zip(layout.levels, placed_spaces(own + nameless, layout, remarks), strict=True):
        rooms = [
            Room(
                space.name if is_own else names.distinct(f"{space.name} on {level.storey.name}"),
                outline,
                space.use,
                space.name not in made_up,
                space.global_id,
            )
            for space, outline, is_own in placed
        ]
        rooms += _of_the_rest(level, placed, names, remarks)
        stairs = stairs_on(level, layout)
        found.append([room._replace(use=_use_of(room, level, stairs)) for room in rooms])
    return found


def _of_the_rest(level: Level, placed: list[Placed], names: Names, remarks: Remarks) -> list[Room]:
    storey = level.storey
    rest = level.floor - planar.united([level.out_of_reach, *(one.outline for one in placed)])
    if placed:
        rest = planar.shared(planar.opened(rest, _MARGIN), rest)
    doorways = [*storey.doors, *(door.opening for door in level.doors)]
    rooms, doorsteps = [], planar.united(storey.exits)
    for floor, texts in sorted(walled_rooms(rest, storey, doorways), key=lambda room: room[0].bounds):
        is_labelled = bool(texts) and (floor & doorsteps).area < floor.area / 2
        if (is_labelled or storey.is_landing or is_roomy(floor)) and holds_someone(floor, level):
            text = texts[0] if texts else ""
            name = (
                names.distinct(text or storey.name) if text or storey.is_landing else names.numbered("room")
            )
            rooms.append(Room(name, _without_columns(floor, level.floor), use_in(text), bool(text)))
            for other in texts[1:]:
                remarks.left_out(f"{other} (in {name})", "no wall or door parts them from another room")
    for _, texts in walled_rooms(level.closed_off, storey, doorways) if storey.labels else ():
        for text in texts[:1]:
            remarks.left_out(text, "they have no way to an exit")
    return rooms


def _without_columns(room: Geometry, floor: Geometry) -> Geometry:
    """A room counts only where it is floor, so its outline needs no holes for what is not."""
    holes = planar.holes(room)
    return planar.united([room, *holes[shapely.area(shapely.intersection(holes, floor)) < 1e-4]])


def _use_of(room: Room, level: Level, stairs: Geometry) -> str:
    floor = planar.shared(room.outline, level.floor)
    if (floor & level.storey.outdoors).area > floor.area / 2 or level.storey.is_outdoors:
        return OUTDOORS
    if known := unoccupied_use(room.name if room.is_named else "") or unoccupied_use(room.use):
        return known
    if (room.outline & stairs).area > room.outline.area / 2:
        return STAIR
    if room.is_named:
        return room.use
    is_passed = level.storey.is_landing or level.start.is_empty
    near = planar.shared(stairs, room.outline.buffer(0.01))
    return STAIR if is_passed or (floor - near.buffer(_BEFORE_STAIRS)).area < 0.1 * floor.area else room.use
