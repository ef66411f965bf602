"""Drawing each person's profile, radius, speed, motivation and delay."""

import copy
from collections.abc import Sequence
from enum import IntEnum

import numpy as np

from anticipate_cli.model import Model
from anticipate_cli.scenario.language.distribution import LIMITS, SPEEDS, draw
from anticipate_cli.scenario.language.group_names import names_in
from anticipate_cli.scenario.language.profiles import Profile
from anticipate_cli.scenario.language.scenario import Scenario
from anticipate_cli.scenario.language.shares import deal
from anticipate_cli.scenario.people.stages import followed_by, helper_groups
from anticipate_cli.scenario.people.starts import Start
from anticipate_cli.scene import TRAITS, People, traits_of

_SLOWEST_TRACKED = 0.3
"""The least free speed that is taken from a track, m/s. Whoever was slower stood or queued throughout."""
_OWN_KEYS = ("T_ant", "inverse_Pe")
"""The keys of the model that a group or a profile may have values of its own for."""


class Purpose(IntEnum):
    """Each has a random stream of its own per group, so that changing one key leaves other draws alone."""

    radius, speed, delay, place, target, profile, arrival, wait, split, preparation = range(10)


def stream(scenario: Scenario, purpose: Purpose, group: int = 0) -> np.random.Generator:
    """The random numbers for one purpose and one group."""
    return np.random.default_rng(np.random.SeedSequence(scenario.seed, spawn_key=(int(purpose), group)))


def draw_profiles(scenario: Scenario, index: int, count: int) -> np.ndarray:
    """For each of the `count` members of a group, an index into the group's `Scenario.parts`."""
    shares = [part.share for part in scenario.parts(scenario.agents[index])]
    return deal(shares, count, stream(scenario, Purpose.profile, index))


def model_for_all(scenario: Scenario) -> Model:
    """The scenario's model, with the longest horizon and the largest uncertainty of any group that moves."""
    model, groups = scenario.model, [group for group in scenario.agents if not group.static]
    own = [_own_model(part.profile, model) for group in groups for part in scenario.parts(group)]
    return model_covering(own or [model])


def model_covering(models: Sequence[Model]) -> Model:
    """The first model, with the longest horizon and the largest uncertainty among them all."""
    return models[0].model_copy(update={key: max(getattr(one, key) for one in models) for key in _OWN_KEYS})


def _own_model(profile: Profile, model: Model) -> Model:
    return model.model_copy(update={key: getattr(profile, key) for key in profile.given(*_OWN_KEYS)})


def _traits(profile: Profile, model: Model) -> np.ndarray:
    traits = traits_of(_own_model(profile, model))
    traits["room"], traits["straight"] = (
        model.room_for(profile.motivation or "normal"),
        profile.foresees == "straight",
    )
    if profile.field_of_view is not None:
        traits["view_cos"] = np.cos(np.radians(profile.field_of_view / 2))
    return traits


def _draw_traits(
    scenario: Scenario, index: int, count: int, limits: dict[str, tuple[float, float]]
) -> dict[str, np.ndarray]:
    """The delays, radii, speeds and traits of a group, and who takes stairs and lifts.

    A speed that is not given is NaN.
    """
    group, kind = scenario.agents[index], draw_profiles(scenario, index, count)
    drawn = {"delay": draw(group.delay, count, stream(scenario, Purpose.delay, index), limits["delay"])}
    profiles = [part.profile for part in scenario.parts(group)]
    drawn |= {key: np.full(count, np.nan) for key in ("radius", *SPEEDS)}
    sizes, speeds = (stream(scenario, purpose, index) for purpose in (Purpose.radius, Purpose.speed))
    for number, profile in enumerate(profiles):
        rows = np.flatnonzero(kind == number)
        # Speeds on stairs take the same random numbers as the free speed, so whoever is slow is slow on both.
        streams = {
            "stairs_up": copy.deepcopy(speeds),
            "stairs_down": copy.deepcopy(speeds),
            "speed": speeds,
            "radius": sizes,
        }
        for key in profile.given(*streams):
            drawn[key][rows] = draw(getattr(profile, key), len(rows), streams[key], limits[key])
    drawn["traits"] = np.array([_traits(profile, scenario.model) for profile in profiles], TRAITS)[kind]
    drawn["ignores"] = np.array([names_in(profile.ignores) or None for profile in profiles], object)[kind]
    for key in ("stairs", "lifts"):
        drawn[key] = np.array([getattr(profile, key) is not False for profile in profiles])[kind]
    if group.helped_by:
        helpers = [
            p.profile for n in helper_groups(group, scenario) for p in scenario.parts(scenario.agents[n])
        ]
        drawn["stairs"][:] = all(helper.stairs is not False for helper in helpers)
        drawn["lifts"] &= all(helper.lifts is not False for helper in helpers)
    return drawn


def draw_people(scenario: Scenario, starts: Sequence[Start]) -> People:
    """Everyone, given the start of each group. Journeys and the positions in regions are still to be set."""
    slowest, fastest = LIMITS["speed"]
    limits = LIMITS | dict.fromkeys(SPEEDS, (max(slowest, scenario.model.v_halt + slowest), fastest))
    parts, parties = [], 0
    for index, (group, start) in enumerate(zip(scenario.agents, starts, strict=True)):
        count, size = len(start), group.party_size
        own = LIMITS if group.static else limits
        drawn = _draw_traits(scenario, index, count, own)
        if group.recording and group.recording.own_speeds:
            assert start.tracks is not None
            tracked = np.nan_to_num(start.tracks.free_speed, nan=scenario.model.speed)
            drawn["speed"] = np.clip(tracked, max(_SLOWEST_TRACKED, own["speed"][0]), fastest)
        party = start.parties(size)
        leader = np.searchsorted(party, party)  # a party enters and sets off at the times of its first member
        alone = np.bincount(party)[party] == 1
        delay = drawn["delay"][leader]
        parts.append(
            People(
                group=np.full(count, index),
                journey=np.zeros(count, int),
                position=start.positions,
                radius=drawn["radius"],
                v0=drawn["speed"],
                t_request=start.t_request[leader],
                delay=delay,
                party=np.where(alone, -1, parties + party),
                velocity=np.where(delay[:, None] > 0, np.zeros(2), start.velocity),
                stair_speeds=np.column_stack([drawn["stairs_up"], drawn["stairs_down"]]),
                takes_stairs=drawn["stairs"],
                takes_lifts=drawn["lifts"],
                traits=drawn["traits"],
                ignores=drawn["ignores"],
                follows=np.full(count, followed_by(group, scenario) or None),
                path=start.paths,
                level=np.full(count, start.level),
            )
        )
        parties += len(np.unique(party[~alone]))
    people = People.joined(parts)
    people.traits["horizon"] = np.minimum(people.traits["horizon"], model_for_all(scenario).links)
    return people
