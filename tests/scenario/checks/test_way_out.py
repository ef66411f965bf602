import pytest

import anticipate_cli
from anticipate_cli.scenario.build import build_with_notes
from tests.engine.buildings.sites import STREET, lift, stair, two_floors
from tests.engine.runs import box, crowd, walker
from tests.scenario.samples import refusal

LOBBY = box(9, 0, 10.4, 0.9, level="top")


def notes_of(*groups, **sections):
    sections = {"stairs": {"main": stair()}, "profiles": {"adult": {}}} | sections
    return build_with_notes(anticipate_cli.load(two_floors(*groups, **sections)))[1]


def chairs(count, target, **keys):
    return crowd(count, box(0, 2, 12, 6), target, **{"level": "top", "profile": "wheelchair"} | keys)


@pytest.mark.parametrize(
    ("rise", "profile", "count"), [(0.3, "wheelchair", 0), (0.4, "wheelchair", 1), (0.4, "adult", 0)]
)
def test_a_ramp_is_noted_if_it_is_steeper_than_1_in_12_for_those_who_take_no_stairs(rise, profile, count):
    levels = {
        "ground": {"walkable": box(0, 0, 4, 6)},
        "top": {"elevation": rise, "walkable": box(7.6, 0, 12, 6)},
    }
    notes = notes_of(
        chairs(1, STREET, profile=profile), levels=levels, stairs=None, ramps={"up": stair(4, 7.6)}
    )
    assert ["Ramp 'up' is too steep for a wheelchair, at 1 in 9 " in note for note in notes] == [True] * count


def test_a_place_that_seems_to_be_meant_as_a_refuge_is_noted():
    mixed = chairs(10, ["street", "lobby"], profile={"adult": 0.9, "wheelchair": 0.1})
    (note,) = notes_of(mixed, targets={"street": STREET, "lobby": LOBBY})
    assert "'lobby', which is no exit" in note
    (note,) = notes_of(chairs(8, "lobby"), targets={"lobby": LOBBY})
    assert "over its capacity of about 2" in note
    assert notes_of(chairs(2, "lobby"), targets={"lobby": LOBBY}) == []


def test_a_refuge_that_too_many_need_is_noted_unless_a_lift_takes_the_rest():
    targets = {"street": STREET, "lobby": LOBBY | {"refuge": 2}}
    (note,) = notes_of(chairs(3, ["street", "lobby"]), targets=targets)
    assert note.startswith("3 people have nowhere to go but 'lobby', with 2 places")
    assert notes_of(chairs(3, ["street", "lobby"]), targets=targets, lifts={"car": lift()}) == []


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"refuge": 3}, "targets.lobby.refuge: refuge 'lobby' is too small for 3 with bodies of 0.70 m"),
        ({"refuge": 1, "exit": True}, "people stay in it"),
        ({"refuge": 1, "rectangle": None, "point": [9, 1]}, "a refuge needs an area"),
        ({"refuge": 1, "for": ["weelchair"]}, "Did you mean 'wheelchair'?"),
        ({"refuge": 1, "for": "adult"}, "no target here is `for` the profile 'wheelchair'"),
    ],
)
def test_a_fault_of_a_refuge_names_its_cause(keys, said):
    assert said in refusal(notes_of, chairs(1, "lobby"), targets={"lobby": LOBBY | keys})


def test_a_refuge_must_fit_those_that_it_is_for_even_if_none_come():
    targets = {"lobby": LOBBY | {"refuge": 3, "for": "wheelchair"}}
    assert "too small for 3" in refusal(notes_of, walker(9, 3, STREET, level="top"), targets=targets)


@pytest.mark.parametrize(
    ("helper", "helped_by", "said"),
    [
        ({}, {"count": 2}, "helped_by.count: each needs 2, but there are only 1 in 'staff'"),
        ({}, {"group": "staf"}, "helped_by.group: there is no group 'staf'. Did you mean 'staff'?"),
        ({"static": True, "target": None}, {}, "cannot help, since they are static"),
        ({"radius": 0.65}, {}, "no helper has a route to the person of group 'group-0' at"),
        ({}, {"preparation": -1}, "preparation: must be from 0"),
    ],
)
def test_a_fault_of_helpers_names_its_cause(helper, helped_by, said):
    staff = walker(2, 3, STREET, level="ground", name="staff") | helper
    assert said in refusal(notes_of, chairs(1, STREET, helped_by={"group": "staff"} | helped_by), staff)


def test_helpers_who_cannot_come_back_are_noted():
    groups = chairs(2, STREET, helped_by={"group": "staff"}), walker(1, 1, STREET, level="top", name="staff")
    assert notes_of(*groups) == []
    one_way = {"foot": {"level": "ground", "line": [[4, 0], [4, 1.2]], "one_way": [-1, 0]}}
    assert "cannot come back for the next" in notes_of(*groups, doors=one_way)[0]
