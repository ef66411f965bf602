"""Runs in which people walk straight at a steady pace, so that tests know where everyone must be drawn."""

from dataclasses import replace

import numpy as np
import shapely

from anticipate_cli.model import Model
from anticipate_cli.network.named_rooms import NamedRoom
from anticipate_cli.records import DOOR_SWITCH, VISIT, Fields, Fluctuations, Plans
from anticipate_cli.results.run import AGENT_ROW, TRAJECTORY_ROW, Run
from anticipate_cli.scene import Door, Target, Zone

MODEL = Model(dt=0.1, T_ant=2)
RADIUS = 0.25


def straight_run(starts, velocities, groups=None, duration=4, plans_every=1, **parts):
    starts, velocities = np.array(starts, float), np.array(velocities, float)
    ids, frames = np.arange(len(starts)), np.arange(round(duration * 10) + 1)
    rows = np.zeros((len(frames), len(ids)), TRAJECTORY_ROW)
    rows["id"], rows["frame"] = ids, frames[:, None]
    rows["x"], rows["y"] = (starts + velocities * frames[:, None, None] / 10).transpose(2, 0, 1)
    agents = np.zeros(len(ids), AGENT_ROW)
    agents["T_ant"] = agents["inverse_Pe"] = agents["t_removed"] = np.nan
    agents["sent_to"] = agents["turned_away"] = -1
    agents["id"], agents["group"], agents["radius"] = ids, groups or 0, RADIUS
    agents["v0"], agents["t_arrival"] = np.linalg.norm(velocities, axis=1), np.nan
    ahead = MODEL.dt * np.arange(MODEL.links + 1)[:, None]
    plans = [
        Plans(float(time), ids, starts[:, None] + velocities[:, None] * (time + ahead))
        for time in np.arange(0, duration + 0.01, plans_every)
    ]
    run = Run("made-up", rows.ravel(), 10.0, agents, plans=plans, scenario={"model": MODEL.model_dump()})
    return replace(run, **parts)


def room():
    """Person 0 walks east along y = 1 at 1 m/s, 1 walks west along y = 5 at 0.5 m/s, and 2 is static."""
    return straight_run(
        [(1, 1), (9, 5), (8, 3)],
        [(1, 0), (-0.5, 0), (0, 0)],
        groups=[0, 1, 2],
        floor=shapely.box(0, 0, 10, 6).difference(shapely.box(4, 2.5, 5, 3.5)),
        group_names=("east", "west", "guard"),
        static_groups=(2,),
        targets=(Target("door", shapely.box(9, 0, 10, 2), exit=True), Target("kiosk", shapely.Point(1, 5))),
        zones=(Zone("ramp", shapely.box(1, 2, 3, 4), speed_factor=0.5),),
        fields=[_fields(0.0), _fields(2.0)],
        fluctuations=_fluctuations(),
    )


def shop():
    """The room with a gate that is shut from 2 to 3 s, and a queue of 1, 3, 2 and 1 at 0 to 3 s."""
    never = np.nan
    visits = [(0, -1, 0, 0, 2, 2.5, 3), (0, -1, 1, 0.5, never, never, 3), (0, -1, 2, 1, never, never, never)]
    return replace(
        room(),
        targets=(Target("till", shapely.Point(2, 5), servers=2, queue=shapely.LineString([(3, 5), (5, 5)])),),
        doors=(Door("gate", ((7, 0), (7, 6)), flow=0.42, one_way=(1.0, 0.0)),),
        door_switches=np.array([(0, 0, True), (0, 2, False), (0, 3, True)], DOOR_SWITCH),
        visits=np.array(visits, VISIT),
    )


def ward():
    """The room with a refuge for one, which person 0 reaches at 3 s and from which 2 is turned away.

    Person 1, in the named room, waits for help until 1 s. The exit is lost.
    """
    run = room()
    run.agents["target"], run.agents["turned_away"] = [0, -1, -1], [-1, -1, 0]
    run.agents["t_arrival"][0], run.agents["t_start"][1] = 3, 1
    targets = (
        Target("lobby", shapely.box(4, 0, 6, 2), refuge=1),
        Target("rear", shapely.box(0, 4, 1, 6), exit=True, lost=True),
        Target("pickup 1", shapely.Point(9, 5).buffer(0.9)),
    )
    named = NamedRoom("<b id=made>Ward</b>", 0, shapely.box(3, 4, 10, 6))
    return replace(run, targets=targets, zones=(), named_rooms=(named,))


def ring_road(duration=25):
    """A periodic corridor from x = 2 to 12, which two people lap in opposite directions."""
    return straight_run(
        [(3, 0.5), (11, 2)],
        [(1, 0), (-1, 0)],
        groups=[0, 1],
        duration=duration,
        floor=shapely.box(2, 0, 12, 2.5),
        period_x=10.0,
        group_names=("east", "west"),
        targets=(Target("east", direction=(1, 0)), Target("west", direction=(-1, 0))),
    )


def _fields(time):
    """The density peaks at (3 + time, 1), and the cost rises away from the door."""
    x, y = np.meshgrid(np.arange(0, 10.1, 0.25), np.arange(0, 6.1, 0.25))
    density = np.exp(-((x - 3 - time) ** 2) - (y - 1) ** 2)
    cost = np.where(shapely.contains_xy(shapely.box(4, 2.5, 5, 3.5), x, y), np.nan, np.hypot(x - 10, y - 1))
    return Fields(time, (0.0, 0.0), 0.25, density, ("door",), cost[None])


def _fluctuations():
    """Person 0's chain: collapsed for 5 tau_0, then straying by 0.2 m per second ahead."""
    ahead = MODEL.dt * np.arange(MODEL.links + 1)[:, None]
    mean = (1, 1) + ahead * (1, 0)
    tau = np.linspace(0, 20 * MODEL.tau_0, 801)
    samples = mean + 0.2 / np.sqrt(2) * ahead * np.random.default_rng(0).normal(size=(len(tau), 1, 2))
    samples[:200] = (1, 1)
    return Fluctuations(np.array([0]), mean[None], (0.2 * ahead.T) ** 2, tau, samples)
