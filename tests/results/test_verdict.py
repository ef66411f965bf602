"""Verdicts on made-up endings, whose answers are known."""

from contextlib import closing
from dataclasses import replace

import numpy as np
import shapely

from anticipate_cli.records import Census, Frame, Ledger
from anticipate_cli.results.verdict import LostRoute, StuckPlace, read_verdict
from anticipate_cli.results.write import ResultWriter
from anticipate_cli.runner.verdict_text import shortfalls
from anticipate_cli.scene import Floor, Group, Leg, People
from anticipate_cli.sweep.summary import SweepSummary
from tests.results.written import FPS, PROVENANCE, SCENE, TOTALS

NAN = np.nan
# group, x, t_enter, t_arrival, t_stuck, t_no_route
ENDING = np.array(
    [
        (0, 9.5, 0, 7.0, NAN, NAN),
        (0, 1.0, 0, NAN, 12.0, NAN),
        (1, 8.0, 0, NAN, 20.0, NAN),
        (1, 2.5, 0, NAN, 11.0, NAN),
        (0, 4.0, 0, NAN, 13.0, NAN),
        (1, 6.0, 0, NAN, NAN, 8.0),
        (1, 6.5, 9, NAN, NAN, 9.0),
        (0, 7.0, 0, NAN, NAN, NAN),
        (2, 3.0, 0, NAN, NAN, NAN),
        (1, NAN, NAN, NAN, NAN, NAN),
    ]
)


def write_ending(path, rows=ENDING, floor=SCENE.floor):
    group, x, t_enter, t_arrival, t_stuck, t_no_route = rows.T
    ones, ids = np.ones(len(rows)), np.flatnonzero(np.isfinite(x))
    xy, whole = np.column_stack([x, ones]), ones.astype(int)
    scene = replace(
        SCENE,
        floor=floor,
        groups=(Group("a"), Group("b\x1b"), Group("staying")),
        journeys=((Leg((0,)),), (Leg(()),)),
        people=People(group.astype(int), (group == 2) * whole, xy, ones, ones, ones, ones, -whole),
    )
    sealed = np.where(np.isnan(t_no_route), -1, 0)
    with closing(ResultWriter.create(path, scene, PROVENANCE, FPS)) as writer:
        for frame, shift in enumerate((0.3, 0)):
            writer.add_frame(frame, Frame(ids, xy[ids] + shift), Census(len(ids), 0, len(ids), 0))
        ledger = Ledger(
            t_enter,
            t_enter,
            t_arrival,
            np.where(np.isnan(t_arrival), -1, 0),
            t_stuck,
            t_no_route,
            sealed,
            np.full(len(sealed), NAN),
            -whole,
            -whole,
        )
        writer.commit(ledger, TOTALS, complete=True)
    return path


def test_everyone_who_did_not_arrive_is_accounted_for(tmp_path):
    verdict = read_verdict(write_ending(tmp_path / "end.h5"))
    assert (verdict.travellers, verdict.arrived, verdict.last_arrival) == (9, 1, 7)
    assert verdict.stuck == [
        StuckPlace((2.5, 1), 11, [1, 3, 4], {"a": 2, "b\x1b": 1}),
        StuckPlace((8, 1), 20, [2], {"b\x1b": 1}),
    ]
    assert verdict.whereabouts == (1, 0, 9)
    assert verdict.lost_routes == [LostRoute("b\x1b", "Tür", 8, 2)]
    assert shortfalls(verdict) == {
        "stuck": [
            "4 people at 2 places",
            "3 people near (2.5, 1.0) since 11.0 s; groups 'a' (2), 'b?' (1); ids 1, 3, 4",
            "1 person near (8.0, 1.0) since 20.0 s; group 'b?'; id 2",
        ],
        "no route": ["2 people of group 'b?' to 'Tür', from 8.0 s on"],
        "still due": ["1 person had not entered; group 'b?'"],
        "under way": ["1 person still walking or waiting when the duration ran out"],
    }


def test_a_place_on_a_periodic_floor_lies_on_the_floor(tmp_path):
    ring = Floor(shapely.box(0, 0, 10, 4), periodic=True)
    path = write_ending(tmp_path / "end.h5", np.array([(0, 33.0, 0, NAN, 5, NAN)]), ring)
    assert read_verdict(path).stuck[0].xy == (3, 1)


def test_a_sweep_names_the_runs_that_fell_short(tmp_path):
    rows = {"good": [0], "stuck": [0, 1, 2], "sealed": [5], "late": [0, 7, 9]}
    paths = [write_ending(tmp_path / f"{name}.h5", ENDING[kept]) for name, kept in rows.items()]
    assert SweepSummary(tmp_path, paths, {}, 0).shortfall_lines() == [
        "People are stuck in 1 of 4 runs:",
        "  stuck.h5: 2 people",
        "People have no route in 1 of 4 runs:",
        "  sealed.h5: 1 person",
        "`duration` ran out before everyone had arrived in 1 of 4 runs:",
        "  late.h5: 2 people",
        f"To see them: anticipate plot {paths[1]} --kind stuck",
    ]
