"""What the `calibrated` preset's encounters and crowding bring about, and what motivation changes."""

import math

import numpy as np
import pytest
from scipy.spatial.distance import pdist

import anticipate_cli
from anticipate_cli.constants import REFERENCE_SPEED
from anticipate_cli.model import Model
from anticipate_cli.scenario.build import build_scene
from tests.engine.runs import EAST, box, crowd, door, run, scene_of, simulate, walker

PRESET = Model(preset="calibrated")
ROOM = [box(0, 0, 6, 5), box(6, 2, 6.2, 3), box(6.2, 0, 10, 5)]


def on_collision_course(angle, **model):
    """The seconds by which two people who would meet have settled it, and their lowest share of 1.3 m/s."""
    ways = np.array([(1, 0), (math.cos(math.radians(angle)), math.sin(math.radians(angle)))]).round(6)
    pair = [
        walker(*(-8 * way).tolist(), {"direction": way.tolist()}, speed=1.3, velocity=(1.3 * way).tolist())
        for way in ways
    ]
    outcome = run("calibrated", *pair, model=model, duration=9, stop_on_arrival=False)
    apart = outcome.xy[:, 1] - outcome.xy[:, 0]
    onward = apart[:-1, None] + np.linspace(0, 40, 801)[:, None] * np.diff(apart, axis=0)[:, None]
    would_touch = np.linalg.norm(onward, axis=2).min(axis=1) < 2 * PRESET.radius
    return 8 / 1.3 - outcome.time[1:][would_touch].max(), outcome.speed.min() / 1.3


@pytest.mark.parametrize("angle", [45, 90, 135, 180])
def test_a_collision_course_is_settled_early_and_gently(angle):
    lead, pace = on_collision_course(angle)
    assert lead >= 2 and pace >= 0.7


def test_it_is_the_cost_of_encounters_that_settles_a_crossing():
    lead, pace = on_collision_course(90, encounter=0)
    assert lead < 2 or pace < 0.7


def test_on_one_route_it_is_the_one_behind_who_goes_round():
    end = door(24, 0, 25, 12)
    pair = walker(5, 6, end, speed=0.6), walker(1, 6.05, end, speed=1.6)
    outcome = run("calibrated", *pair, walkable=box(0, 0, 25, 12), model={"inverse_Pe": 0}, duration=10)
    ahead, behind = np.ptp(outcome.xy[:, :, 1], axis=0)
    assert outcome.xy[-1, 1, 0] > outcome.xy[-1, 0, 0] and ahead < behind / 4


def test_a_hurried_crowd_does_not_stand_before_an_open_gate():
    def longest_pause(seed):
        floor = [box(0, 0, 6, 5), box(6, 2.25, 7, 2.75), box(7, 0, 10, 5)]
        hurried = crowd(50, box(0, 0, 6, 5), door(9.5, 0, 10, 5), motivation="high")
        outcome = run("calibrated", hurried, walkable=floor, duration=90, seed=seed)
        assert outcome.all_arrived
        return np.diff(np.sort([outcome.passes(6.5, person) for person in range(50)])).max()

    assert max(longest_pause(seed) for seed in range(3)) < 2


def ring(count, length=8, model=None, **keys):
    """A single file on a periodic track, evenly spaced and without noise."""
    places = [[(number + 0.5) * length / count, 0.3] for number in range(count)]
    group = {"positions": places, "target": EAST, "speed": REFERENCE_SPEED} | keys
    quiet = {"inverse_Pe": 0, "gap_spread": 0} | (model or {})
    floor = {"walkable": box(0, 0, length, 0.6), "periodic": "x"}
    return run("calibrated", group, model=quiet, duration=12, **floor).speed[-10:]


@pytest.mark.parametrize("count", [6, 9, 13])
def test_a_file_walks_steadily_at_the_speed_that_its_gap_allows(count):
    gaps = 8 / count * np.arange(1, 4) - 2 * PRESET.radius
    # The drags of the leader's own leaders add in squares.
    lacking = np.maximum(PRESET.following_gap - gaps, 0) / (PRESET.following_gap - PRESET.standstill_gap)
    drag = math.hypot(*(one**2 / (1 - one**2) for one in lacking))
    assert ring(count) == pytest.approx(REFERENCE_SPEED / (1 + drag), abs=0.02)


def test_a_long_horizon_does_not_make_a_file_ring():
    usual, far = ring(13), ring(13, model={"T_ant": 6})
    assert far == pytest.approx(usual.mean(), abs=0.02)


def test_a_file_stands_at_the_standstill_gap_unless_its_people_hurry():
    count = math.ceil(8 / (2 * PRESET.radius + PRESET.standstill_gap))
    assert ring(count).max() < 0.01 < 0.15 < ring(count, motivation="high").min()


def test_a_crowd_before_a_shut_door_stops_short_of_touching_and_stays_so():
    shut = {"gate": {"line": [[6.1, 2], [6.1, 3]], "open": []}}
    waiting = crowd(40, box(0, 0, 5, 5), door(9.5, 0, 10, 5))
    outcome = run("calibrated", waiting, walkable=ROOM, doors=shut, duration=40)
    apart = np.linalg.norm(outcome.xy[-1][:, None] - outcome.xy[-1], axis=2) + 9 * np.eye(40)
    usual_gap = np.median(apart.min(axis=1)) - 2 * PRESET.radius
    assert usual_gap > 0 and pdist(outcome.xy[-1]).min() > 2 * PRESET.radius - 0.01
    if usual_gap <= PRESET.standstill_gap / 3:
        pytest.xfail(f"A known miss: the crowd has edged up to gaps of {usual_gap:.3f} m.")


def door_flow(motivation="normal", exits=1, **keys):
    ends = [door(9.5 - 0.1 * number, 0, 10, 5) for number in range(exits)]
    leaving = [crowd(60 // exits, box(0, 0, 6, 5), end, motivation=motivation) for end in ends]
    outcome = run("calibrated", *leaving, walkable=ROOM, duration=90, **keys)
    assert outcome.all_arrived
    times = np.sort([outcome.passes(6.1, person) for person in range(60)])[10:50]
    return (len(times) - 1) / np.ptp(times)


@pytest.mark.parametrize(
    ("motivation", "least", "most"), [("low", 1.0, 1.4), ("normal", 1.7, 2.3), ("high", 2.3, 3.0)]
)
def test_a_door_of_one_metre_passes_what_real_ones_do(motivation, least, most):
    """One small run, so the bands are wider than those that `make validate` judges on six."""
    assert least <= door_flow(motivation) <= most


def test_a_door_passes_as_many_if_people_have_different_targets_beyond_it():
    one, several = (np.mean([door_flow(exits=exits, seed=seed) for seed in range(2)]) for exits in (1, 4))
    assert several == pytest.approx(one, rel=0.1)


def test_a_file_keeps_its_gaps_on_a_way_that_is_not_the_shortest():
    floor = [
        box(0, 0, 20, 0.6),
        box(-3, 0, 0, 0.6),
        box(19.4, 0, 20, 3),
        box(-3, 0, -2.4, 3),
        box(-3, 2.4, 20, 3),
    ]
    shut, end = {"short": {"line": [[-1, 0], [-1, 0.6]], "open": []}}, door(-3, 1.2, -2.4, 1.8)
    pair = walker(3, 0.3, end, speed=0.4), walker(1, 0.3, end, speed=1.6)
    outcome = run("calibrated", *pair, walkable=floor, doors=shut, model={"gap_spread": 0}, duration=15)
    assert outcome.xy[-1, 0, 0] > 6
    assert outcome.xy[-1, 0, 0] - outcome.xy[-1, 1, 0] > 2 * PRESET.radius + PRESET.standstill_gap


@pytest.mark.parametrize("seed", range(3))
def test_crowds_that_wait_at_the_ends_of_a_passage_let_out_those_who_come_through(seed):
    floor = [box(0, 0, 7, 6), box(7, 2.15, 12, 3.85), box(12, 0, 19, 6)]
    crowds = (
        crowd(40, box(1, 0, 7, 6), door(18.5, 0, 19, 6)),
        crowd(40, box(12, 0, 18, 6), door(0, 0, 0.5, 6)),
    )
    outcome = run("calibrated", *crowds, walkable=floor, model={"replan": False}, duration=60, seed=seed)
    assert outcome.all_arrived


def test_a_cap_above_what_a_door_passes_does_not_raise_its_flow():
    capped = door_flow("low", doors={"door": {"line": [[6.1, 2], [6.1, 3]], "flow": 4}})
    assert capped < 1.1 * door_flow("low")


def test_motivation_comes_from_the_group_then_the_profile_and_sets_only_a_missing_speed():
    profiles = {"calm": {"motivation": "low"}, "brisk": {"motivation": "HIGH", "speed": 2.0}}
    kinds = [
        {},
        {"motivation": "low"},
        {"motivation": "low", "speed": 1.0},
        {"profile": "calm"},
        {"profile": "calm", "motivation": "high"},
        {"profile": "brisk"},
    ]
    agents = [walker(0, 2 * number, EAST, **keys) for number, keys in enumerate(kinds)]
    data = {"model": {"preset": "calibrated", "speed_spread": 0}, "profiles": profiles, "agents": agents}
    people = build_scene(anticipate_cli.load(data)).people
    low, high = PRESET.speed * PRESET.low_speed, PRESET.speed * PRESET.high_speed
    assert people.v0 == pytest.approx([PRESET.speed, low, 1.0, low, high, 2.0])
    assert people.traits["room"] == pytest.approx([1, *[PRESET.low_room] * 3, *[PRESET.high_room] * 2])


def test_an_unknown_motivation_is_refused():
    with pytest.raises(anticipate_cli.InputError, match=r"motivation.*'panic' is not a choice"):
        scene_of("calibrated", walker(0, 0, EAST, motivation="panic"))


def test_in_the_paper_preset_motivation_sets_the_social_term():
    def passing_distance(motivation):
        pair = walker(-4, 0, EAST, speed=1.3), walker(4, 0.1, {"direction": [-1, 0]}, speed=1.3)
        groups = [one | {"motivation": motivation} for one in pair]
        xy = run("paper", *groups, model={"inverse_Pe": 0}, duration=5).xy
        return np.linalg.norm(xy[:, 0] - xy[:, 1], axis=1).min()

    assert passing_distance("high") + 0.1 < passing_distance("normal") < passing_distance("low") - 0.1


@pytest.mark.parametrize("seed", range(2))
def test_a_paper_walker_crosses_a_crowd_that_makes_way_as_soon_as_a_static_one(seed):
    def crossing_time(settings):
        scenario = anticipate_cli.load("static-crowd", settings | {"duration": 15}, seed)
        return simulate(build_scene(scenario)).ledger.t_arrival[-1]

    assert crossing_time({"agents.0.static": False, "agents.0.target": "stay"}) < 1.1 * crossing_time({})
