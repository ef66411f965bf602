"""Doors with a cap on their flow: one with a crowd before it, IMO 4, and a row of gates."""

import math
from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

from anticipate_cli.results.run import Run
from harness.claims import Claim, mean_text
from harness.driver import Study
from validation.checks import all_arrive
from validation.doors.rules import TIME_ERROR, door_passages
from validation.figures import paths
from validation.layouts import line
from validation.runs import each, flat, simulate
from validation.verification.soundness import sound

CAPS, WIDTHS = (0.2, 0.42, 0.8, 1.33), (0.7, 1.0)
CAP_ERROR = 0.03
CAPS_OVER_OWN_FLOW, IDLE_CAP_ERROR = (1, 1.5, 3), 0.05
"""The last of these caps counts as one that does not bind."""
IMO_FLOW = 1.33
GATE_ERROR = 0.1
LEAST_USE = 0.5
"""A gate is in use if it passes this share of its cap."""


def capped_door(study: Study) -> Iterator[Claim]:
    case, caps = "capped-door", study.size(CAPS, CAPS[-1:])
    cases = [
        {
            "doors.door": {"line": line(8.1, 2, 8.1, 2 + width), "flow": cap},
            "geometry.walkable.1.rectangle": [8, 2, 8.2, 2 + width],
        }
        for cap, width in product(caps, WIDTHS)
    ]
    fixed = {"agents.0.count": study.size(40, 15)}
    rows = simulate(study, "imo-4", seeds=study.size(2, 1), fixed=fixed, cases=cases, name=case)
    for cap, flows in zip(caps, each(_whole_flow, rows).reshape(len(caps), -1), strict=True):
        holds = bool(((flows >= (1 - CAP_ERROR) * cap) & (flows <= cap * (1 + TIME_ERROR))).all())
        text = f"{flows.min():.3f} to {flows.max():.3f} /s"
        yield Claim(case, f"flow at a cap of {cap} /s", f"up to {CAP_ERROR:.0%} under it", text, holds)
    early = max(1 / run.doors[0].flow - np.diff(door_passages(run, 0).times).min() for run in flat(rows))
    quantity, target = "most by which anyone follows sooner than 1 / cap", f"≤ {TIME_ERROR} s"
    yield Claim(case, quantity, target, f"{max(early, 0):.4f} s", bool(early <= TIME_ERROR))
    yield from sound(case, flat(rows))


def caps_only_hold_back(study: Study) -> Iterator[Claim]:
    """Doors of drawn widths, with people of drawn speeds: without a cap, and with caps at or over that."""
    case, count, seeds = "cap-sample", study.size(8, 1), study.size(6, 1)
    drawn = np.random.default_rng(0).uniform((0.7, 0.6), (1.8, 1.7), (count, 2)).round(2).tolist()
    doors: list[dict[str, Any]] = [
        {
            "doors.door": {"line": line(8.1, 2, 8.1, 2 + width), "flow": None},
            "geometry.walkable.1.rectangle": [8, 2, 8.2, 2 + width],
            "agents.0.speed": speed,
        }
        for width, speed in drawn
    ]
    fixed = {"agents.0.count": study.size(60, 15), "duration": 400}
    own = each(_whole_flow, simulate(study, "imo-4", seeds=seeds, fixed=fixed, cases=doors, name=case)).mean(
        axis=1
    )
    ratios = []
    for factor in CAPS_OVER_OWN_FLOW:
        cases = [
            keys | {"doors.door": keys["doors.door"] | {"flow": round(factor * flow, 3)}}
            for keys, flow in zip(doors, own.tolist(), strict=True)
        ]
        rows = simulate(study, "imo-4", seeds=seeds, fixed=fixed, cases=cases, name=f"{case}-{factor}")
        ratios.append(each(_whole_flow, rows).mean(axis=1) / own)
        span = f"{ratios[-1].min():.2f} to {ratios[-1].max():.2f}"
        quantity = f"flow over the door's own, with a cap of {factor:g} times that"
        if factor == CAPS_OVER_OWN_FLOW[-1]:
            yield Claim(
                case,
                quantity,
                f"within {IDLE_CAP_ERROR:.0%}",
                span,
                bool(abs(ratios[-1] - 1).max() < IDLE_CAP_ERROR),
            )
        else:
            yield Claim(case, quantity, "at most 1", span, bool(ratios[-1].max() <= 1))


def exit_flow(study: Study) -> Iterator[Claim]:
    case, cases = "imo-4", [{}, {"doors.door.flow": None}]
    rows = simulate(
        study, case, seeds=study.size(3, 1), fixed=study.size({}, {"agents.0.count": 20}), cases=cases
    )
    capped, free = each(_whole_flow, rows)
    holds = bool(capped.max() <= IMO_FLOW * (1 + TIME_ERROR))
    yield Claim(case, "flow with the cap", f"≤ {IMO_FLOW} /s", f"{mean_text(capped, 3)} /s", holds)
    yield Claim(case, "flow without it", "", f"{mean_text(free)} /s", None)
    yield all_arrive(case, flat(rows))
    yield from sound(case, flat(rows))


def gate_line(study: Study) -> Iterator[Claim]:
    case = "gate-line"
    (runs,) = simulate(study, case, seeds=study.size(3, 1), fixed=study.size({}, {"agents.0.count": 60}))
    study.save(paths({case: runs[0]}), case)
    shares = np.array([_shares_of_caps(run) for run in runs])
    target, text = f"each ≥ {LEAST_USE:.0%} of its cap", f"the least passes {shares.min():.0%}"
    yield Claim(case, "gates used under load", target, text, bool(shares.min() >= LEAST_USE))
    totals = shares.mean(axis=1)
    holds = bool((abs(totals - 1) <= GATE_ERROR).all())
    yield Claim(case, "total over six caps", f"within {GATE_ERROR:.0%} of 1", mean_text(totals, 3), holds)
    yield all_arrive(case, runs)
    yield from sound(case, runs)


def _whole_flow(run: Run) -> float:
    """From the first passage to the last."""
    times = door_passages(run, 0).times
    return (len(times) - 1) / np.ptp(times) if len(times) > 1 else math.nan


def _shares_of_caps(run: Run) -> list[float]:
    """Each gate's flow over its cap, between the passage of 20% and of 80% of all."""
    times = [door_passages(run, door).times for door in range(len(run.doors))]
    start, end = np.quantile(np.concatenate(times), [0.2, 0.8])
    counts = [np.diff(np.interp([start, end], own, range(len(own))))[0] if len(own) else 0 for own in times]
    return [count / (end - start) / door.flow for count, door in zip(counts, run.doors, strict=True)]
