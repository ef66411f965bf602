"""A generator of buildings with rooms, refuges and helpers. The seed decides the sizes and the people."""

from typing import Any

from validation.buildings.generated.parts import add_lift
from validation.everyday.parts import BRISK, WALL, Draw, exit_at, rectangle, up_to
from validation.layouts import Layout, line

_LOBBY = 3.6
"""m. The length of the lobby at each end of the corridor, whose north side holds a refuge."""
_CHAIR = {"speed": {"min": 0.5, "max": 1.1}}


def generate(seed: int) -> dict[str, Any]:
    """Make up a building of two to four storeys, with rooms along a corridor and a stair at each end.

    Some have too few places in their refuges, and some have lost an exit or a stair.

    Args:
        seed: Any integer from 0 up. It is also the scenario's seed.

    Returns:
        A scenario as a mapping laid out like the YAML.
    """
    draw, layout = Draw(seed), Layout(1500)
    rooms, side, corridor = draw.randint(2, 4), draw.between(3.5, 5), draw.between(1.5, 2.4)
    levels, length = [f"storey-{number}" for number in range(draw.randint(2, 4))], rooms * side
    hall = rectangle(-WALL, 0, length + WALL, corridor)  # shapes overlap, or turning them would leave cracks
    for number, level in enumerate(levels):
        layout["levels"][level] = {"elevation": 3.2 * number, "walkable": [hall]}
        for room in range(rooms):
            _add_room(layout, draw, level, f"office {number}.{room}", room * side, side)
    for name, x, way in (("west", 0.0, -1), ("east", length, 1)):
        _add_end(layout, draw, levels, name, x, way)
    if draw.chance(0.3):
        add_lift(layout, draw, -_LOBBY / 2, 4.5, levels)
    _add_people(layout, draw, levels, length, corridor)
    layout["design"] = draw.choice(["sfpe", None])
    layout["without"] = draw.choice([None, None, "west-exit", "east-stair"])
    layout.degrees = draw.choice([0, draw.between(0, 360)])
    return layout.scenario(f"building-{seed}", seed)


def _add_room(layout: Layout, draw: Draw, level: str, name: str, west: float, side: float) -> None:
    """A room on the south side of the corridor, whose door may be declared."""
    door, width = west + draw.between(0.4, side - 1.5), draw.between(0.9, 1.1)
    floor = rectangle(west + WALL / 2, -WALL - side, west + side - WALL / 2, -WALL)
    layout["levels"][level]["walkable"] += [floor, rectangle(door, -2 * WALL, door + width, WALL)]
    layout["rooms"][name] = floor | {"level": level}
    if draw.chance(0.5):
        layout["doors"][name] = {"level": level, "line": line(door, -WALL / 2, door + width, -WALL / 2)}


def _add_end(layout: Layout, draw: Draw, levels: list[str], name: str, x: float, way: int) -> None:
    """A lobby on each storey, with a stairwell behind it, an exit below and refuges above."""
    far, width = x + way * _LOBBY, draw.between(1.1, 1.4)
    for level in levels:
        layout["levels"][level]["walkable"].append(rectangle(x, 0, far, 4.5))
    layout["stairwells"][f"{name}-stair"] = {
        "levels": levels,
        "edge": line(far, 0, far, 2 * width + 0.1),
        "run": [way * 2.6, 0],
        "width": width,
    }
    start, end = x + way * 1.2, x + way * (1.2 + draw.between(1.0, 1.5))
    layout["levels"][levels[0]]["walkable"].append(rectangle(start, -0.6, end, WALL))
    layout["doors"][f"{name}-door"] = {"level": levels[0], "line": line(start, -0.1, end, -0.1)}
    layout.targets[f"{name}-exit"] = exit_at(start, -0.6, end, -0.2) | {"level": levels[0]}
    for level in levels[1:] if name == "east" else ():
        capacity = draw.randint(1, 3)
        refuge = rectangle(x, 3.1, x + way * 0.9 * capacity, 4.5) | {"level": level, "refuge": capacity}
        layout.targets[f"refuge-{level}"] = refuge | draw.choice([{}, {"for": "wheelchair"}])


def _add_people(layout: Layout, draw: Draw, levels: list[str], length: float, corridor: float) -> None:
    layout["profiles"] = {"adult": {"speed": BRISK}, "wheelchair": _CHAIR}
    share, refuges = draw.between(0.05, 0.2), [name for name in layout.targets if name.startswith("refuge")]
    layout.add_group(
        "occupants",
        rooms="office*",
        area_per_person=draw.between(3, 8),
        profile={"adult": round(1 - share, 2), "wheelchair": share},
        delay=up_to(draw.between(0, 30)),
        target=draw.choice(["exits", ["exits", *refuges]]),
    )
    team = draw.randint(1, 2)
    helped_by = {"group": "staff", "count": team, "preparation": draw.between(0, 20)}
    residents = {"rooms": "office*", "count": draw.randint(1, 4), "profile": "wheelchair"}
    layout.add_group("residents", helped_by=helped_by, target="exits", **residents)
    post = {"level": draw.choice(levels), "region": rectangle(0, 0, length, corridor)}
    layout.add_group("staff", count=team + draw.randint(0, 2), target="exits", speed=BRISK, **post)
