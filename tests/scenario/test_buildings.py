import numpy as np
import pytest
import shapely

from anticipate_cli import run
from anticipate_cli.scenario.build import SceneBuilder, build_with_notes
from anticipate_cli.scenario.checks.overview import overview
from anticipate_cli.scenario.load import load_scenario
from tests.scenario.samples import box, load_text, refusal

FLOOR = box(0, 0, 20, 10)


def flight(first, second, levels=("ground", "first")):
    return {"from": {"level": levels[0], "edge": first}, "to": {"level": levels[1], "edge": second}}


MAIN = flight([[10, 0], [10, 1.5]], [[15, 1.5], [15, 0]])
LIFT = {"car": box(20, 4, 22, 6), "door": [[20, 4.5], [20, 5.5]], "levels": ["ground", "first"]}
HOUSE = {
    "model": {"preset": "calibrated"},
    "levels": {"ground": {"walkable": FLOOR}, "first": {"elevation": 3, "walkable": FLOOR}},
    "stairs": {"main": MAIN},
    "targets": {"street": box(0, 0, 0.5, 10) | {"level": "ground", "exit": True}},
    "agents": [{"level": "first", "count": 5, "region": box(0, 0, 9, 10), "target": "street"}],
}
TOWER = {
    "levels.first.repeat": {"count": 3, "height": 4, "first": 2},
    "stairs": None,
    "stairwells.west": {
        "levels": ["first", "ground"],
        "edge": [[4, 0], [4, 3]],
        "run": [-2.8, 0],
        "width": 1.2,
    },
}


def house(settings=()):
    return build_with_notes(load_scenario(HOUSE, dict(settings)))


def assert_surfaces_meet(building):
    """What the engine relies on."""
    for part in (*building.flights, *building.lifts):
        area = building.surfaces[part.surface].area
        edges = part.edges if part in building.flights else [part.door] * len(part.levels)
        for level, edge in zip(part.levels, edges, strict=True):
            floor, points = building.surfaces[level].area, shapely.points(np.linspace(*edge, 21))
            assert floor.is_valid and floor.intersection(area).area < 1e-4
            assert shapely.distance([[floor.boundary], [area.boundary]], points).max() < 1e-5
            assert floor.intersection(points[10].buffer(0.2)).area == pytest.approx(0.02 * np.pi, rel=0.02)
    for one in building.flights:
        outline = shapely.Polygon([*one.edges[0], *one.edges[1][::-1]])
        assert outline.area == pytest.approx(outline.convex_hull.area)


def test_a_building_has_its_parts():
    walkway = flight([[2, 9], [2, 10]], [[8, 9], [8, 10]], ["ground", "ground"])
    down = flight([[15, 9], [15, 10]], [[10, 9], [10, 10]], ["first", "ground"]) | {"speed": 0.75}
    settings = {
        "escalators": {"down": down, "walkway": walkway},
        "lifts.north": LIFT | {"levels": ["first", "ground"]},
    }
    scene, notes = house(settings)
    building = scene.building
    assert [(s.name, s.kind, s.elevation, round(s.area.area, 6)) for s in building.surfaces] == [
        ("ground", "level", 0, 181.5),
        ("first", "level", 3, 187.5),
        ("main", "stairs", 0, 7.5),
        ("down", "escalator", 3, 5),
        ("walkway", "escalator", 0, 6),
        ("north", "lift", 3, 4),
    ]
    assert [(f.levels, f.speed, f.walking_share) for f in building.flights] == [
        ((0, 1), 0, 0),
        ((1, 0), 0.75, 0.25),
        ((0, 0), 0.5, 0.75),
    ]
    assert (building.lifts[0].levels, scene.groups[0].level, scene.floor.area.area, notes) == (
        (1, 0),
        1,
        204,
        [],
    )
    assert_surfaces_meet(building)
    printed = overview(load_scenario(HOUSE, settings), scene)
    assert "main: stairs from ground to first, 1.50 m wide, 31 degrees" in printed
    assert "north: for 8 at 1 m/s, stops at first, ground" in printed


@pytest.mark.parametrize("seed", range(12))
def test_surfaces_meet_however_they_were_drawn(seed):
    rng = np.random.default_rng(seed)
    turn, origin = np.exp(2j * np.pi * rng.random()), rng.choice([0, 4e5 + 5e6j])

    def drawn(*points, slip=0.0):
        z = (np.array(points) + slip * rng.uniform(-1, 1, (len(points), 2))) @ [1, 1j] * turn + origin
        return np.column_stack([z.real, z.imag]).round(6 if seed % 2 else 3).tolist()[:: rng.choice([1, -1])]

    def area(x0, y0, x1, y1):
        return {"polygon": drawn((x0, y0), (x1, y0), (x1, y1), (x0, y1))}

    wall = rng.choice([0, 0.03, 0.25])
    settings = {
        "levels.ground.walkable": area(0, 0, 20, 10),
        "levels.first.walkable": area(15, 0, 20, 10),
        "stairs.main": flight(
            drawn((10, 0), (10, 1.5)), drawn((15, 0), (15, 1.5), slip=0.05 * (seed % 3 > 0))
        ),
        "stairwells.well": {
            "levels": ["ground", "first"],
            "edge": drawn((20, 7), (20, 10)),
            "run": [3 * turn.real, 3 * turn.imag],
        },
        "lifts.north": LIFT | {"car": area(20 + wall, 4, 22, 6), "door": drawn((20, 4.5), (20, 5.5))},
        "targets.street": area(0, 0, 1, 10) | {"level": "ground"},
        "agents.0.region": area(16, 0, 20, 10),
        "agents.0.profile": {"wheelchair": 0.4, "imo-passengers": 0.6},
    }
    scene, _ = house(settings)
    assert_surfaces_meet(scene.building)
    assert all(surface.area.geom_type == "Polygon" for surface in scene.building.surfaces)


def test_a_shaft_is_taken_out_of_the_levels_that_it_passes():
    lift = {"car": box(16, 4, 18, 6), "door": [[16, 4.5], [16, 5.5]], "levels": ["ground", "first-3"]}
    building = house(TOWER | {"lifts.north": lift})[0].building
    assert [level.area.contains(shapely.Point(17, 5)) for level in building.surfaces[:4]] == [
        False,
        False,
        False,
        True,
    ]


def test_floor_that_is_added_gets_a_note():
    (note,) = house({"levels.first.walkable": [box(0, 2, 20, 10), box(15.06, 0, 20, 2)]})[1]
    assert note.startswith("Added floor, 0.06 m deep, to close the gap before stairs 'main' on level 'first'")


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"levels.first.walkable": box(0, 3, 20, 10)}, "main.to.edge: on level 'first': it lies 1.50 m off"),
        ({"levels.first.walkable": box(0, 0, 15, 10)}, "no floor before it, from (15, 0) to (15, 1.5)"),
        ({"levels.first.walkable": box(0, 1, 20, 10)}, "only 0.50 m of its 1.50 m"),
        (
            {"ramps.other": flight([[10, 1], [10, 3]], [[16, 1], [16, 3]])},
            "ramps.other: overlaps stairs 'main'",
        ),
        ({"ramps.other": flight([[15, 0], [15, 1]], [[10, 0], [10, 1]])}, "at the same height"),
        ({"ramps.on": flight([[15, 0], [15, 2]], [[18, 0], [18, 2]], ["first"] * 2)}, "is in the way"),
        ({"levels.first.elevation": 0.6}, "levels.first: overlaps level 'ground' near"),
        ({"levels.between": {"elevation": 1.5, "walkable": FLOOR}}, "stairs.main: overlaps level 'between'"),
        ({"levels.first.elevation": 0}, "stairs.main: they do not rise"),
        ({"levels.first.elevation": 30}, "That is 81 degrees"),
        ({"stairs.main.to.edge": [[12, 0.5], [15, 0.5]]}, "must face each other"),
        ({"stairs.main.to.edge": [[15, 0], [15, 0.3]]}, "too narrow for anybody"),
        ({"stairs.main.to.level": "frist"}, "to.level: there is no level 'frist'. Did you mean 'first'?"),
        ({"stairs.main.speed": 1}, "stairs.main.speed: unknown key"),
        ({"agents.0.level": None}, "agents.0.level: this key is required, since there are several levels"),
        ({"targets.street.level": None}, "targets.street.level: this key is required"),
        ({"zones.wet": box(1, 1, 2, 2)}, "zones.wet.level: this key is required"),
        ({"zones.wet": box(11, 0, 12, 1) | {"level": "first"}}, "zones.wet: on level 'first': lies outside"),
        ({"agents.0.target": {"point": [12, 1]}}, "at (12, 1) on level 'first' is outside"),
        (
            {"lifts.north": LIFT | {"levels": ["first"]}},
            "lifts.north.levels: a lift needs at least two stops",
        ),
        ({"lifts.north": LIFT | {"levels": ["first", "First"]}}, "levels.1: level 'first' is listed twice"),
        ({"lifts.north": LIFT | {"door": [[19, 4], [19, 5]]}}, "door: must lie along one side of the car"),
        ({"lifts.north": LIFT | {"door": [[22, 4], [22, 5]]}}, "door: on level 'ground': it lies 2.00 m off"),
        ({"lifts.north": LIFT, "lifts.twin": LIFT}, "lifts.twin: overlaps lift 'north'"),
        ({"lifts.Main": LIFT}, "lifts.Main: this name is taken by stairs.main"),
        ({"levels.first.periodic": "x"}, "a level cannot be periodic"),
        ({"levels.first.walkable": None}, "a level cannot be an open plane"),
        ({"geometry.walkable": FLOOR}, "levels: cannot go with geometry"),
        (
            {"agents.0.target": {"direction": [1, 0], "level": "ground"}},
            "a direction leads to no other level",
        ),
        ({"levels": None}, "stairs: needs `levels`"),
        (
            {"stairs": None},
            "on level 'first' to 'street' at (0.25, 5) on level 'ground': no flight or lift joins",
        ),
        (
            {"stairs": None, "escalators.up": MAIN},
            "escalator 'up' at (15, 0.75) on level 'first' leads only the",
        ),
        ({"agents.0.stairs": False}, "take neither stairs nor escalators"),
        (
            {"agents.0.stairs": False, "agents.0.radius": {"min": 0.3, "max": 0.7}, "lifts.north": LIFT},
            "no lift or ramp that fits",
        ),
        ({"agents.0.radius": {"min": 0.3, "max": 1}, "agents.0.count": 12}, "at or before stairs 'main'"),
        ({"levels.ground.obstacles": box(5, 0, 5.2, 9.8)}, "It breaks off near (5.1, "),
        ({"doors.top": {"level": "first", "line": MAIN["to"]["edge"], "one_way": [1, 0]}}, "door 'top' at"),
        (TOWER | {"stairs.main": MAIN}, "to.level: stands for 3 storeys. Name one, such as 'first-2'"),
        (TOWER | {"stairwells.west.run": [-0.5, 0]}, "stairwells.west: west-from-ground: rises 1.5 m"),
        (TOWER | {"stairwells.west.run": [0, 3]}, "run: must lead away from the edge"),
        ({"stairs.main.flow": 0}, "flow: must be at least"),
        (TOWER | {"stairwells.west.width": 2}, "width: two flights of 2 m do not fit"),
        (TOWER | {"stairwells.west.levels": ["ground"]}, "needs at least two levels"),
        (TOWER | {"levels.first-3": {"walkable": FLOOR}}, "its copy 'first-3' has the name of another"),
        (TOWER | {"levels.first.repeat.count": 500}, "501 levels; the limit is 500"),
        (
            TOWER | {"agents.0.count": 900},
            "agents.0.count: on level 'first-2': 900 people of group 'group-0-2'",
        ),
    ],
)
def test_a_faulty_building_is_refused(settings, said):
    assert said in refusal(house, settings)


@pytest.mark.parametrize(
    "settings",
    [
        {"stairs": None, "ramps.main": MAIN, "agents.0.profile": "wheelchair"},
        {"lifts.north": LIFT, "agents.0.profile": "wheelchair"},
        {"targets.east": {"direction": [1, 0]}, "agents.0.target": "east"},
        {"levels.first": None, "stairs.main": None, "agents.0.level": None},
        {"stairs": None, "escalators.down": {"from": MAIN["to"], "to": MAIN["from"]}},
        {"doors.top": {"level": "first", "line": MAIN["to"]["edge"], "one_way": [-1, 0]}},
        {
            "agents.0": {
                "level": "ground",
                "positions": [[9.95, 0.75]],
                "target": {"level": "first", "point": [3, 3]},
            }
        },
    ],
)
def test_a_route_is_found(settings):
    assert [note for note in house(settings)[1] if "too steep" not in note] == []


def test_people_and_targets_are_on_their_levels():
    spot = {"positions": [[2, 2]], "target": {"point": [5, 5]}}
    upstairs = {"each_in": box(9, 0, 16, 2), "level": "first"}
    groups = [
        spot | {"level": "first"},
        spot | {"level": "ground"},
        HOUSE["agents"][0] | {"level": "ground", "target": upstairs},
    ]
    scene, _ = house({"agents": groups})
    assert [group.level for group in scene.groups] == [1, 0, 0]
    assert [target.level for target in scene.targets] == [0, 1, 0, 1, 1, 1, 1, 1]
    assert all(scene.building.surfaces[1].area.contains(target.shape) for target in scene.targets[3:])


def test_a_static_person_blocks_only_their_own_level():
    guard = {"positions": [[15.3, 0.75]], "radius": 0.6, "static": True}
    assert (
        house({"agents": [*HOUSE["agents"], guard | {"level": "ground", "positions": [[15.7, 0.75]]}]})[1]
        == []
    )
    assert "static people leave no gap" in refusal(
        house, {"agents": [*HOUSE["agents"], guard | {"level": "first"}]}
    )


def test_one_level_need_not_be_named_and_names_may_be_numbers(tmp_path):
    text = (
        "levels: {01: {walkable: {rectangle: [0, 0, 9, 9]}}}\nagents: [{positions: [[1, 1]], target: stay}]"
    )
    for written in (text, text.replace("target", "level: 01, target")):
        scenario = load_text(tmp_path, written)
        assert build_with_notes(scenario)[0].building.surfaces[0].name == "01"
        assert load_text(tmp_path, scenario.resolved_yaml()) == scenario


def test_a_run_through_a_building_is_replayed_on_one_level(tmp_path):
    path = tmp_path / "house.h5"
    run(load_scenario(HOUSE, {"duration": 25}), path, threads=1, quiet=True)
    group = {"level": "ground", "recording": {"file": str(path)}, "target": "street"}
    people = house({"agents.0": group})[0].people
    assert len(people) and (people.t_request > 5).all() and np.allclose(people.position[:, 0], 9.7, atol=0.15)


def test_speeds_on_stairs_follow_the_profile():
    people = house({"agents.0.count": 100, "agents.0.profile": "imo-men-30-50"})[0].people
    centile = (people.v0 - 0.97) / (1.62 - 0.97)
    assert np.allclose(people.stair_speeds, [0.47, 0.64] + centile[:, None] * [0.32, 0.43])
    assert np.isnan(house()[0].people.stair_speeds).all()
    mixed = house({"lifts.north": LIFT, "agents.0.profile": {"wheelchair": 0.4, "imo-passengers": 0.6}})[
        0
    ].people
    assert (mixed.takes_stairs == (mixed.radius < 0.3)).all() and mixed.takes_stairs.sum() == 3


def test_storeys_and_stairwells_are_written_out(tmp_path):
    journey = [{"split": {"Desk": 1}}, {"target": {"point": [8, 8]}, "wait": 1}, "street"]
    settings = TOWER | {
        "targets.desk": {"level": "first", "point": [7, 7]},
        "zones.wet": box(6, 6, 8, 8) | {"level": "first"},
        "doors.foot": {"level": "first", "line": [[4, 1.8], [4, 3]]},
        "agents": [
            {"level": level, "positions": [[9, 9]], "journey": journey} for level in ("first", "ground")
        ],
    }
    scenario = load_scenario(HOUSE, settings)
    scene, notes = build_with_notes(scenario)
    levels = {s.name: s.elevation for s in scene.building.surfaces if s.kind == "level"}
    landings = {"west-above-ground": 1.5, "west-above-first-2": 5, "west-above-first-3": 9}
    assert levels == {"ground": 0, "first-2": 3, "first-3": 7, "first-4": 11} | landings
    assert [f.levels for f in scene.building.flights] == [(0, 4), (4, 1), (1, 5), (5, 2), (2, 6), (6, 3)]
    assert scene.building.flights[0].edges == (((4, 0), (4, 1.2)), ((1.2, 0), (1.2, 1.2)))
    assert [[part.level for part in parts] for parts in (scene.zones, scene.doors)] == [[1, 2, 3]] * 2
    desks = [[scene.targets[n].name for n in legs[0].targets] for legs in scene.journeys]
    assert desks == [["desk-2"], ["desk-3"], ["desk-4"], ["desk-2", "desk-3", "desk-4"]]
    assert [scene.targets[legs[1].targets[0]].level for legs in scene.journeys] == [1, 2, 3, 0]
    assert notes == [] and load_text(tmp_path, scenario.resolved_yaml()) == scenario
    assert_surfaces_meet(scene.building)


@pytest.mark.parametrize(
    ("settings", "level"),
    [
        ({"levels.first.walkable": box(0, 3, 20, 10)}, 1),
        ({"agents.0.region": box(30, 0, 31, 1)}, 1),
        ({"stairs": None}, 1),
    ],
)
def test_a_refused_building_can_be_drawn(settings, level):
    builder = SceneBuilder(load_scenario(HOUSE, settings))
    refusal(builder.build)
    scene, marks = builder.refused()
    assert [surface.name for surface in scene.building.surfaces[:2]] == ["ground", "first"]
    assert marks[0].level == level
