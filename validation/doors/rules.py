"""Generated rooms with one-way, capped and shut doors: nobody passes wrongly, and nobody is stuck."""

import sys
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from anticipate_cli.analysis.inputs.tracks import tracks_of
from anticipate_cli.results.run import Run
from harness.claims import Claim
from harness.driver import Study
from validation.doors.rooms import generate
from validation.everyday.sample import judge, outcome_of
from validation.figures import contact_sheet

CASE = "generated-rooms"
SEEDS, QUICK_SEEDS = range(100_000, 100_060), range(2)
"""The first are kept for judging. Whoever mends the model works with seeds below 1,000."""
TIME_ERROR = 1e-3
"""Seconds. Positions are stored in single precision, which blurs the time of a passage by up to this."""
ON_THE_SHEET = 6


class Crossings(NamedTuple):
    """Every crossing of a door's line, however slight, in order of time."""

    times: np.ndarray
    people: np.ndarray
    moves: np.ndarray


def door_passages(run: Run, number: int) -> Crossings:
    """From the trajectories alone."""
    door, tracks = run.doors[number], tracks_of(run)
    steps = tracks.steps()
    steps = steps.where((tracks.levels_of(steps) == door.level).any(axis=0))
    (before, _), (after, _) = (_offsets(run, number, xy) for xy in (steps.start, steps.end))
    crosses = (before > 0) != (after > 0)
    steps, share = steps.where(crosses), before[crosses] / (before - after)[crosses]
    _, is_within = _offsets(run, number, steps.start + share[:, None] * steps.move)
    times = (steps.frame + share) / run.fps
    order = np.flatnonzero(is_within)[np.argsort(times[is_within])]
    return Crossings(times[order], steps.person[order], steps.move[order])


def wrong_passages(run: Run) -> tuple[int, int]:
    """How many passages break a door's rules, and how many there are.

    A shut door may be passed only by someone whose body reached over its line as it shut.
    """
    wrong = total = 0
    for number, door in enumerate(run.doors):
        times, people, moves = door_passages(run, number)
        is_wrong = np.diff(times, prepend=-np.inf) < 1 / door.flow - TIME_ERROR
        is_wrong |= moves @ door.one_way < 0 if door.one_way else False
        switches = run.door_switches[run.door_switches["door"] == number]
        states = switches[np.searchsorted(switches["time"], times, side="right") - 1]
        for passage in np.flatnonzero(~states["open"]):
            person, rows = run.agents[people[passage]], run.trajectory
            then = rows[
                (rows["id"] == person["id"]) & (rows["frame"] == round(states["time"][passage] * run.fps))
            ]
            across, is_within = _offsets(run, number, np.c_[then["x"], then["y"]])
            is_wrong[passage] |= not (is_within & (abs(across) < person["radius"])).any()
        wrong, total = wrong + int(is_wrong.sum()), total + len(times)
    return wrong, total


def generated_rooms(study: Study) -> Iterator[Claim]:
    places = [generate(seed) for seed in study.size(SEEDS, QUICK_SEEDS)]
    names = [place["name"] for place in places[:ON_THE_SHEET]]
    outcomes, counts, shown = [], np.zeros(2, int), []
    for run in study.run_each(CASE, places):
        outcomes.append(outcome_of(run))
        counts += (found := wrong_passages(run))
        shown += [run] * (run.name in names)
        if found[0]:
            print(f"A door is passed wrongly in {run.name}", file=sys.stderr)
    study.save(contact_sheet(shown), CASE)
    quantity = "passages against a one way, a shut door or a cap"
    yield Claim(CASE, quantity, "none", f"{counts[0]} of {counts[1]}", bool(counts[1] and not counts[0]))
    yield from judge(outcomes, len(places), CASE)


def _offsets(run: Run, number: int, xy: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """How far points lie to one side of a door's line, and whether they are abreast of it."""
    start, end = np.array(run.doors[number].line) @ [1, 1j]
    relative = (xy @ [1, 1j] - start) / (end - start)
    return relative.imag * abs(end - start), (relative.real >= 0) & (relative.real <= 1)
