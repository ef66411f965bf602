import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.engine.buildings.sites import STREET, stair
from tests.scenario.samples import box, built, refusal, scene_of

ROOMS = {
    "Office 1": box(0, 0, 5, 4) | {"use": "work"},
    "Office 2": box(5, 0, 8, 4) | {"use": "work"},
    "plant [a]": box(8, 0, 10, 1),
}
HALL = {"geometry": {"walkable": box(0, 0, 10, 6)}, "rooms": ROOMS}


def loads(scene):
    """The number who start in each room that has any."""
    people = scene.people
    counts = {
        room.name: (shapely.contains_xy(room.shape, *people.position.T) & (people.level == room.level)).sum()
        for room in scene.named_rooms
    }
    assert sum(counts.values()) == len(people)
    return {name: count for name, count in counts.items() if count}


@pytest.mark.parametrize(
    ("rooms", "expected"),
    [
        ("office*", {"Office 1": 2, "Office 2": 2}),
        ("WORK", {"Office 1": 2, "Office 2": 2}),
        ("plant [a]", {"plant [a]": 1}),
        (["Office [2-9]", "office 2", "p*"], {"Office 2": 2, "plant [a]": 1}),
        (["*", "!Office ?"], {"plant [a]": 1}),
        ("!office 1", {"Office 2": 2, "plant [a]": 1}),
    ],
)
def test_each_room_that_matches_gets_its_load_rounded_up(rooms, expected):
    assert loads(scene_of({"rooms": rooms, "area_per_person": 10}, **HALL)) == expected


@settings(max_examples=10, deadline=None, derandomize=True)
@given(st.integers(1, 50))
def test_a_count_is_shared_by_area(count):
    found = loads(scene_of({"rooms": "*", "count": count}, **HALL))
    assert sum(found.values()) == count
    assert all(
        abs(found.get(name, 0) - count * area / 34) < 1 for name, area in zip(ROOMS, (20, 12, 2), strict=True)
    )


def test_area_per_person_rounds_up_in_a_region_too_and_a_density_that_gives_nobody_is_noted():
    plant = {"region": box(0, 0, 2.8, 4.4)}
    groups = plant | {"area_per_person": 30}, plant | {"name": "plant", "density": 0.033}
    scene, notes = built(*groups, **HALL, model={"preset": "calibrated"})
    assert scene.people.group.tolist() == [0]
    assert len(notes) == 1 and notes[0].startswith("Group 'plant' has nobody in it")


def storeys(**keys):
    levels = {"ground": {"walkable": box(0, 0, 12, 6)}, "top": {"elevation": 2, "walkable": box(0, 0, 12, 6)}}
    rooms = {f"{level} office": box(1, 2, 11, 6) | {"level": level} for level in levels}
    sections = {"levels": levels, "rooms": rooms, "stairs": {"main": stair()}, "targets": {"street": STREET}}
    return sections | {"model": {"preset": "calibrated"}} | keys


def test_one_group_fills_rooms_on_every_level_unless_it_names_one():
    group = {"rooms": "*office", "area_per_person": 8, "target": "exits", "party_size": 2}
    scene = scene_of(group, **storeys())
    assert loads(scene) == {"ground office": 5, "top office": 5}
    assert [one.level for one in scene.groups] == [-1]
    assert scene.people.party.tolist() == [0, 0, 1, 1, -1, 3, 3, 4, 4, -1]
    assert loads(scene_of(group | {"level": "top"}, **storeys())) == {"top office": 5}


def test_the_name_of_a_room_on_a_level_that_repeats_stands_for_its_copies():
    levels = {"flat": {"walkable": box(0, 0, 5, 4), "repeat": {"count": 3, "height": 3}}}
    sections = {"levels": levels, "rooms": {"bed": box(0, 0, 3, 4) | {"level": "flat"}}}
    expected = {"bed-1": 2, "bed-2": 2, "bed-3": 2}
    assert loads(scene_of({"rooms": "bed", "count": 6}, **sections)) == expected
    assert loads(scene_of({"rooms": "bed", "count": 2, "level": "flat"}, **sections)) == expected


def test_floor_without_a_name_is_filled_only_by_a_pattern_that_matches_no_other_room():
    scene = scene_of({"rooms": "unnamed*", "area_per_person": 2}, **HALL)
    assert len(scene.people) == 13
    assert not any(
        shapely.contains_xy(room.shape, *scene.people.position.T).any() for room in scene.named_rooms
    )


def test_the_smaller_of_two_rooms_has_their_overlap():
    rooms = {"hall": box(-5, 0, 10, 6), "kiosk": box(0, 0, 2, 3)}
    scene, notes = built({"rooms": "*", "density": 0.5}, **HALL | {"rooms": rooms})
    assert [room.shape.area for room in scene.named_rooms] == [54, 6]
    assert loads(scene) == {"hall": 27, "kiosk": 3}
    assert "Rooms overlap: 'kiosk' and 'hall'" in notes[0]


def test_a_room_that_no_body_fits_is_named_and_its_share_goes_to_the_others():
    rooms = {"niche": box(0, 0, 0.1, 6), "hall": box(1, 0, 10, 6)}
    scene, notes = built({"rooms": "*", "count": 100, "radius": 0.2}, **HALL | {"rooms": rooms})
    assert loads(scene) == {"hall": 100}
    assert "1 room is too small for a body" in notes[0] and "'niche'" in notes[0]


@pytest.mark.parametrize("seed", range(3))
def test_a_room_without_a_way_out_for_some_is_noted_whoever_is_drawn_to_start_there(seed):
    group = {"rooms": "*", "count": 4, "profile": {"adult": 0.75, "wheelchair": 0.25}, "target": "exits"}
    scene, notes = built(group, **storeys(profiles={"adult": {}}, seed=seed))
    assert len(notes) == 1 and "for those who take no stairs in group 'group-0': 'top office'" in notes[0]
    np.testing.assert_array_equal(
        scene.people.is_trapped, ~scene.people.takes_stairs & (scene.people.level == 1)
    )


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"rooms": ["*office", "ofice*"]}, "agents.0.rooms.1: 'ofice*' matches no room"),
        ({"rooms": ["top*", "!*office"]}, "leaves out every room"),
        ({"rooms": "top*", "level": "ground"}, "'top office' is on level 'top'"),
        ({"rooms": "top*", "profile": "wheelchair"}, "has no route"),
        ({"rooms": "top*", "count": 900}, "do not fit into room 'top office'"),
        ({"rooms": "*", "count": None}, "needs one of: count, density, area_per_person"),
        ({"rooms": "*", "rate": 1}, "rate: needs a region"),
    ],
)
def test_a_fault_names_its_cause(keys, said):
    assert said in refusal(scene_of, {"count": 4, "target": "exits"} | keys, **storeys())


def test_a_room_off_the_floor_and_exits_without_any_are_refused():
    away = HALL | {"rooms": {"shed": box(20, 0, 22, 2)}}
    assert "rooms.shed: lies outside" in refusal(scene_of, {"positions": [[1, 1]]}, **away)
    assert "there is no exit" in refusal(scene_of, {"positions": [[1, 1]], "target": "exits"}, **HALL)


def test_a_target_that_is_called_exits_keeps_its_meaning():
    targets = {"Exits": box(9, 0, 10, 1), "door": box(0, 5, 1, 6) | {"exit": True}}
    scene = scene_of({"positions": [[1, 1]], "target": "exits"}, targets=targets, **HALL)
    assert [leg.targets for leg in scene.journeys[0]] == [(0,)]
