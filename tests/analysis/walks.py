"""Runs made from positions that a test writes down."""

from dataclasses import replace

import numpy as np
import shapely

from anticipate_cli.analysis.chains import theory
from anticipate_cli.model import Model
from anticipate_cli.records import Fluctuations
from anticipate_cli.results.run import AGENT_ROW, TRAJECTORY_ROW, Run
from anticipate_cli.scene import Door

FPS = 10.0
EAST, WEST = {"direction": [1, 0]}, {"direction": [-1, 0]}
CORRIDOR = {"floor": shapely.box(0, 0, 10, 2.5), "period_x": 10.0}
MODEL = Model(dt=0.1, T_ant=2, inverse_Pe=0.1)


def run_of(xy, groups=0, goals=("somewhere",), arrivals=np.nan, reached=-1, **parts):
    """`xy` is (frame, person, 2), with NaN while someone is away. `goals` has each group's target."""
    xy = np.array(xy, float)
    frame, person = np.nonzero(np.isfinite(xy[..., 0]))
    rows = np.zeros(len(frame), TRAJECTORY_ROW)
    rows["id"], rows["frame"], (rows["x"], rows["y"]) = person, frame, xy[frame, person].T
    agents = np.zeros(xy.shape[1], AGENT_ROW)
    agents["T_ant"] = agents["inverse_Pe"] = agents["t_removed"] = np.nan
    agents["sent_to"] = agents["turned_away"] = -1
    agents["t_no_route"] = np.nan
    agents["id"], agents["group"], agents["radius"], agents["v0"] = range(len(agents)), groups, 0.2, 1.3
    agents["t_arrival"], agents["target"] = arrivals, reached
    scenario = {"name": "walk", "model": MODEL.model_dump(), "agents": [{"target": goal} for goal in goals]}
    names = tuple(f"group {index}" for index in range(len(goals)))
    return replace(Run("walk", rows, FPS, agents, group_names=names, scenario=scenario), **parts)


def straight(starts, velocities, duration):
    time = np.arange(round(duration * FPS) + 1) / FPS
    return np.array(starts, float) + np.array(velocities, float) * time[:, None, None]


def through(*corners, speed=1.0):
    """One person's steady walk from corner to corner, as (frame, 2)."""
    corners = np.array(corners, float)
    walked = np.r_[0, np.cumsum(np.hypot(*np.diff(corners, axis=0).T))]
    along = np.linspace(0, walked[-1], round(walked[-1] / speed * FPS) + 1)
    return np.column_stack([np.interp(along, walked, column) for column in corners.T])


def together(*paths):
    xy = np.full((max(map(len, paths)), len(paths), 2), np.nan)
    for person, path in enumerate(paths):
        xy[: len(path), person] = path
    return xy


def stream(people, speed, duration=4, **parts):
    """A periodic corridor of 25 m2 in which everyone walks east."""
    starts = np.c_[np.linspace(0, 10, people, endpoint=False), np.full(people, 1.25)]
    return run_of(straight(starts, [(speed, 0)], duration), goals=[EAST], **CORRIDOR, **parts)


def counterflow(east_y, west_y, duration=4, **parts):
    y = np.r_[east_y, west_y]
    groups = np.repeat([0, 1], [len(east_y), len(west_y)])
    velocities = np.c_[1 - 2 * groups, np.zeros(len(y))]
    xy = straight(np.c_[np.linspace(0, 9, len(y)), y], velocities, duration)
    return run_of(xy, groups, [EAST, WEST], **CORRIDOR, **parts)


def free_chain(seed, slowed=1.0, widened=1.0, tau_0s=400):
    """A probe whose slowest mode relaxes in `slowed` tau_0, with `widened` times the exact RMSD."""
    chain = (MODEL.links, MODEL.dt, 1.3, MODEL.inverse_Pe)
    tau = np.arange(16 * (5 + tau_0s)) * MODEL.tau_0 / 16
    kept = np.exp(-1 / 16 / slowed)
    kicks = np.random.default_rng(seed).normal(size=(len(tau), 2)) * theory.first_mode_rmsd(*chain)
    mode = np.zeros((len(tau), 2))
    for n in range(1, len(tau)):
        mode[n] = (1 - kept) * np.array([9, 0]) + kept * mode[n - 1] + np.sqrt((1 - kept**2) / 2) * kicks[n]
    samples = mode[:, None] * np.r_[0, theory.modes(*chain[:2])[1][:, 0]][:, None]
    msd = (widened * theory.exact_rmsd(*chain))[None] ** 2
    probe = Fluctuations(np.array([0]), samples[80:].mean(axis=0)[None], msd, tau, samples)
    return stream(5, 1.3, fluctuations=probe, seed=seed)


def crossed_crowd(seed, clearance=0.0):
    """Someone crosses 40 static people, none of whom stands within `clearance` of the path."""
    random = np.random.default_rng(seed)
    y = random.uniform(3, 5)
    spots = random.uniform((0, 0), (8, 8), (400, 2))
    spots = spots[np.abs(spots[:, 1] - y) >= clearance][:40]
    xy = straight([*spots, (2, y)], [*[(0, 0)] * 40, (1, 0)], 4)
    return run_of(xy, [0] * 40 + [1], [None, "somewhere"], static_groups=(0,), seed=seed)


def past_a_pillar(on_a, on_b, **parts):
    """Everyone walks abreast from x = 0 to 12; the pillar stands at (10, 3)."""
    y = np.r_[np.linspace(0.5, 2, on_a), np.linspace(4, 7, on_b)]
    floor = shapely.box(0, 0, 14, 8).difference(shapely.Point(10, 3).buffer(0.5))
    return run_of(straight(np.c_[np.full(len(y), 0.05), y], [(1, 0)], 12), floor=floor, **parts)


def through_a_door(headway, people=21, **parts):
    """A file of people at 1 m/s through a neck 1 m wide that reaches from x = 0 to 2."""
    floor = shapely.union_all(
        [shapely.box(-40, -3, 0, 3), shapely.box(0, -0.5, 2, 0.5), shapely.box(2, -3, 60, 3)]
    )
    starts = np.c_[-1 - headway * np.arange(people), np.zeros(people)]
    return run_of(straight(starts, [(1, 0)], 4 + headway * people), floor=floor, **parts)


def gated(people, headway):
    """A file of people, 0.6 m apart, who pass a gate at x = 0 one after another and then walk freely."""
    clock = np.arange(round((people * headway + 5) * FPS)) / FPS
    late = clock[:, None] - headway * np.arange(people)
    x = -0.3 + np.where(late > 0, 1.3, 0.6 / headway) * late
    return run_of(np.stack([x, np.zeros_like(x)], axis=-1), doors=(Door("gate", ((0, -1), (0, 1))),))
