"""The cell lists against brute force."""

import numpy as np
import pytest

from anticipate_cli.constants import ALIKE_SPEED, REFERENCE_SPEED
from anticipate_cli.engine.chains.arrays import Physics
from anticipate_cli.engine.chains.drag.earlier import CROWDING_RANGES
from tests.engine.chains.kernels import LINKS_PER_BLOCK, Posed
from tests.engine.runs import EAST, both_presets, box, crowd, scene_of, walker

SLACK = 0.01
"""For the sampling of the brute force."""


def random_plans(scene):
    rng, model = np.random.default_rng(0), scene.model
    shape = (len(scene.people), model.links + 1, 2)
    steps = rng.normal(0, 0.6, (shape[0], 1, 2)) + rng.normal(0, 0.3, shape)
    steps[:, 0] = 0
    return scene.people.position[:, None] + model.dt * steps.cumsum(axis=1)


def assert_lists_match(scene, laps=(0,)):
    """Returns the number of entries in the longest list, and of those across a seam."""
    chains, model, radius, period = random_plans(scene), scene.model, scene.people.radius, scene.floor.period
    pose, longest, across = Posed(scene, chains), 0, 0
    lane_reach = CROWDING_RANGES * model.time_gap * scene.people.v0 * (model.crowding > 0)
    lane_reach += model.following_gap * np.sqrt(scene.people.v0 / REFERENCE_SPEED)
    for block, first in enumerate(range(0, model.links, LINKS_PER_BLOCK)):
        atoms = chains[:, first : first + LINKS_PER_BLOCK + 1] @ [1, 1j]
        samples = np.linspace(atoms[:, :-1], atoms[:, 1:], 17, axis=2)
        chords = chains[:, np.minimum(np.arange(3, 3 + model.links), model.links)] - chains[:, :-1]
        forward = chords @ [1, 1j] + 3 * Physics.of(model, 0).leaning  # everyone's route leads east
        forward = forward[:, first : first + LINKS_PER_BLOCK, None]
        for row in range(len(chains)):
            entries = pose.neighbours(row, block)
            far = max(1.5, 7.5 * model.drag_range, lane_reach[row] + 0.1)
            listed = {(other, round(shift / period) if period else 0) for other, shift in entries}
            assert len(listed) == len(entries) and row not in dict(entries)
            longest, across = max(longest, len(listed)), across + sum(lap != 0 for _, lap in listed)
            for lap in laps:
                to = samples + lap * period - samples[row]
                gap = abs(to) - (radius + radius[row])[:, None, None]
                least = gap.min(axis=(1, 2))
                in_view = chains[:, 0, 0] + lap * period > chains[row, 0, 0] + SLACK
                ahead = abs(np.angle(to * forward[row].conj())) < np.pi / 4
                needed = (least < 0.2) | (in_view & (least < 5 * model.sigma - SLACK) & (model.b_social > 0))
                if model.drag:
                    needed |= (ahead & (gap < 5 * model.drag_range)).all(axis=2).any(axis=1)
                offset = to * forward[row].conj() / abs(forward[row])
                in_lane = (offset.real > 0) & (abs(offset.imag) < 2 * model.lane_width)
                in_lane |= (offset.real > 0) & (model.following_gap > 0)
                needed |= (in_lane & (gap < lane_reach[row])).all(axis=2).any(axis=1)
                is_unlike = abs(to[:, :, -1] - to[:, :, 0]) > ALIKE_SPEED * model.dt
                encountered = is_unlike & (gap.min(axis=2) < 5 * model.encounter_range - SLACK)
                needed |= encountered.any(axis=1) & (model.encounter > 0)
                found = {other for other, its_lap in listed if its_lap == lap}
                assert set(np.flatnonzero(needed)) - {row} <= found <= set(np.flatnonzero(least < far))
    return longest, across


@pytest.mark.parametrize(
    ("preset", "model"), [("paper", {}), ("calibrated", {}), ("calibrated", {"crowding": 7.5})]
)
def test_everyone_within_reach_is_listed_and_nobody_far_off(preset, model):
    sizes = {"min": 0.15, "max": 0.3}
    scene = scene_of(
        preset,
        crowd(60, box(0, 0, 9, 9), EAST, radius=sizes),
        walker(300, 200, EAST),
        model=model,
        duration=1,
    )
    assert assert_lists_match(scene)[0] > 5


def test_nobody_is_lost_when_there_are_more_candidates_than_room_for_them():
    scene = scene_of(
        "paper",
        crowd(150, box(0, 0, 1.8, 1.8), EAST, radius=0.05),
        model={"T_ant": 0.8, "sigma": 0.28},
        duration=1,
    )
    assert assert_lists_match(scene)[0] > 96  # the room for candidates at first, which is longer than a list


def test_lists_grow_in_a_crush():
    scene = scene_of("paper", crowd(80, box(0, 0, 2, 2), EAST, radius=0.08), model={"T_ant": 1.2}, duration=1)
    assert assert_lists_match(scene)[0] > 50


@both_presets
@pytest.mark.parametrize("period", [1.5, 6])
def test_neighbours_across_a_seam(preset, period):
    group = crowd(round(6 * period), box(0, 17, period, 23), EAST)
    scene = scene_of(preset, group, walkable=box(0, 0, period, 40), periodic="x")
    assert assert_lists_match(scene, laps=range(-10, 11))[1] > 10
