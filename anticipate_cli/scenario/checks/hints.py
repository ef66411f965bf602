"""Notes on a scenario that is valid, but perhaps not what the user meant."""

import numpy as np
import shapely

from anticipate_cli.network.floors import BuiltGeometry
from anticipate_cli.network.reach import Reach
from anticipate_cli.network.targets import can_reach
from anticipate_cli.presets import EDITIONS
from anticipate_cli.scenario.faults import Note
from anticipate_cli.scenario.language.scenario import Scenario
from anticipate_cli.scene import Scene

_WIDER_THAN_A_DOOR = 10.0
"""Metres. A narrow door typed in inches or centimetres is wider, and few real ways out are."""
_LONGER_THAN_A_ROOM = 100.0
"""Metres. A small room typed in inches or centimetres is longer."""
_EMPTY = 100.0
"""Square metres for each person, above which a floor is all but empty."""
_METRES_PER = {"inches": 0.0254, "centimetres": 0.01}
_MOST_TARGETS_TRIED = 5


def preset_hint(scenario: Scenario) -> list[Note]:
    """The default preset is the model as published, which was not fitted to doors and corridors."""
    has_walls = scenario.levels or (
        scenario.geometry and scenario.geometry.given("walkable", "obstacles", "raster")
    )
    if not has_walls or "preset" in scenario.model.model_fields_set:
        return []
    text = (
        "No preset is named, so this is `paper`, the model as published. For doors and corridors, "
        "`model: {preset: calibrated}` is the one that is fitted to measured crowds."
    )
    return [Note(text)]


def edition_hint(scenario: Scenario) -> list[Note]:
    """A key that only an earlier edition of `calibrated` uses brings that whole edition with it."""
    model = scenario.model
    if model.preset != "calibrated" or model.following_gap > 0 or model.encounter > 0:
        return []
    retired = ", ".join(sorted(key for edition in EDITIONS for key in edition.retired))
    text = (
        "This is `calibrated` as an earlier release had it, because `model` gives one of the keys that only "
        f"that form uses ({retired}). Its doors pass too many people, and its jams pack too tightly. "
        "For the present form, leave those keys out; of a stored scenario, keep only `preset`."
    )
    return [Note(text)]


def units_hint(scenario: Scenario, scene: Scene) -> list[Note]:
    """A very large floor without any passage of human size may have been typed in a smaller unit."""
    floor, count = scene.floor, len(scene.people)
    left, bottom, right, top = floor.area.bounds
    if not floor.walled or max(right - left, top - bottom) < _LONGER_THAN_A_ROOM:
        return []
    each = floor.area.area / count
    # A density fills a floor of any size, so then only a door tells.
    has_door = floor.area.area < 0.99 * floor.area.convex_hull.area
    if each < _EMPTY and not (has_door and any(group.density for group in scenario.agents)):
        return []
    if (width := _narrowest_passage(scene)) is None:
        return []
    other = " or ".join(f"{width * metres:.2f} m in {unit}" for unit, metres in _METRES_PER.items())
    text = (
        f"Check the units: lengths are in metres. The floor has {each:,.0f} m2 for each person, and the "
        f"narrowest door or passage on the way is {width:,.0f} m wide. That would be {other}."
    )
    return [Note(text)]


def _narrowest_passage(scene: Scene) -> float | None:
    """The widest body that gets from a start to every target tried, m. None if that is of human size."""
    people, standing = scene.people, Reach(BuiltGeometry(scene.floor)).standings[0]
    journeys, first = np.unique(people.journey, return_index=True)
    trips = {
        target: scene.groups[people.group[person]].source or shapely.Point(people.position[person])
        for journey, person in zip(journeys, first, strict=True)
        for target in scene.journeys[journey][-1].targets
    }
    tried = [(start, scene.targets[number]) for number, start in trips.items()][:_MOST_TARGETS_TRIED]

    def passes(width: float) -> bool:
        radius = width / 2
        rooms = standing.rooms(radius)
        # A start in a corner is the root of 2 radii from the room, and so is a target there.
        return all(
            any(
                can_reach(standing, room, radius, target)
                or (
                    isinstance(target.shape, shapely.Point)
                    and shapely.dwithin(room, target.shape, 1.5 * radius)
                )
                for room in rooms[shapely.dwithin(rooms, start, 1.5 * radius)]
            )
            for start, target in tried
        )

    exits = [target.shape for _, target in tried if target.exit and target.shape and target.shape.area]
    sides = [np.ptp(np.reshape(shape.bounds, (2, 2)), axis=0).max() for shape in exits]
    low, high = _WIDER_THAN_A_DOOR, min([2 * scene.floor.area.area**0.5, *sides])
    if not tried or high < low or not passes(low):
        return None
    while high - low > 0.005 * low:
        middle = (low * high) ** 0.5
        low, high = (middle, high) if passes(middle) else (low, middle)
    return float(low)
