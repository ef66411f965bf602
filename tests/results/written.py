"""Result files with known contents, written without the engine."""

from contextlib import closing
from dataclasses import replace

import numpy as np
import shapely
import yaml

from anticipate_cli.model import Model
from anticipate_cli.records import Census, Frame, Ledger, Plans, Totals
from anticipate_cli.results.provenance import Provenance
from anticipate_cli.results.write import ResultWriter
from anticipate_cli.scene import Floor, Group, Leg, People, Scene, Target, Zone

FPS = 10.0
SPEEDS = np.array([1.3, 0.8])
STARTS = np.array([[1.0, 1.0], [2.0, 3.0]])
SCENARIO = {"name": "walk", "seed": 7, "model": {"dt": 0.1, "T_ant": 0.5, "inverse_Pe": 0.1}}
PROVENANCE = Provenance("anticipate test", yaml.dump(SCENARIO), {}, {"model.T_ant": 0.5})
TOTALS = Totals(cuts=3, held_steps=2, replans=1, worst_overlap=0.01)
# The third person never enters.
LEDGER = Ledger(
    t_enter=np.array([0.0, 0.0, np.nan]),
    t_start=np.array([0.0, 0.5, np.nan]),
    t_arrival=np.array([3.0, np.nan, np.nan]),
    target=np.array([0, -1, -1]),
    t_stuck=np.array([np.nan, 1.5, np.nan]),
    t_no_route=np.array([np.nan, 2.0, np.nan]),
    sealed_target=np.array([-1, 0, -1]),
    t_removed=np.full(3, np.nan),
    sent_to=np.full(3, -1),
    turned_away=np.full(3, -1),
)
SCENE = Scene(
    model=Model(T_ant=0.5),
    floor=Floor(shapely.box(0, 0, 10, 4).difference(shapely.box(4, 1.8, 5, 2.2))),
    targets=(
        Target("Tür", shapely.box(9, 0, 10, 4), exit=True, opens=1.0),
        Target("east", direction=(1.0, 0.0)),
    ),
    journeys=((Leg((0,)),),),
    groups=(Group("=élèves"), Group("posts", static=True)),
    people=People(
        group=np.array([0, 1, 0]),
        journey=np.zeros(3, int),
        position=np.r_[STARTS, [[np.nan, np.nan]]],
        radius=np.array([0.2, 0.25, 0.2]),
        v0=np.r_[SPEEDS, 1.0],
        t_request=np.array([0.0, 0.0, 99.0]),
        delay=np.array([0.0, 0.5, 0.0]),
        party=np.array([-1, 4, -1]),
    ),
    zones=(Zone("stairs", shapely.box(6, 0, 7, 4), speed_factor=0.5, avoid=2.0),),
    seed=7,
)


def positions(frame):
    return STARTS + np.outer(SPEEDS, [frame / FPS, 0])


def add_frames(writer, frames):
    ids = np.arange(2)
    for frame in frames:
        writer.add_frame(frame, Frame(ids, positions(frame)), Census(2, 0, 2, 0))
        writer.add_plans(Plans(frame / FPS, ids, np.stack([positions(frame + n) for n in range(6)], axis=1)))


def new_writer(path, floor=SCENE.floor, provenance=PROVENANCE):
    return closing(ResultWriter.create(path, replace(SCENE, floor=floor), provenance, FPS))


def write_walk(path, frames=31, **options):
    """Two people walk east at `SPEEDS`."""
    with new_writer(path, **options) as writer:
        add_frames(writer, range(frames))
        writer.commit(LEDGER, TOTALS, complete=True)
    return path
