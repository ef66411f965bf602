"""RiMEA 12, ISO 6 and ISO 14: where jams form, counterflow, and a party among others."""

from collections.abc import Iterator

import numpy as np

from anticipate_cli.analysis.inputs.tracks import tracks_of
from anticipate_cli.analysis.statistics import mean
from anticipate_cli.results.run import Run
from harness.claims import Claim, mean_text
from harness.driver import Study
from validation.checks import all_arrive
from validation.figures import arrivals, paths
from validation.runs import each, flat, simulate
from validation.verification.soundness import sound

FIRST_DOOR, SECOND_DOOR = (10.0, 5.0), (20.2, 5.0)
APPROACH = 2.0
"""The radius of the half disc before a door in which a jam is looked for, m."""
JAMMED = 0.5
"""A jam is where people make less than this share of their free speed."""
PARTY_SPREAD = 10.0


def two_doors(study: Study) -> Iterator[Claim]:
    case = "rimea-12"
    # A quick run keeps the whole crowd, since a smaller one is gone before the second door can jam.
    (runs,) = simulate(study, case, seeds=study.size(3, 1))
    study.save(paths({case: runs[0]}), case)

    first, second = (
        np.array([_pace_before(run, door) for run in runs]) for door in (FIRST_DOOR, SECOND_DOOR)
    )
    quantity = "share of free speed before the {} door".format
    yield Claim(
        case, quantity("first"), f"a jam: under {JAMMED}", mean_text(first), bool(first.max() < JAMMED)
    )
    yield Claim(
        case, quantity("second"), f"none: over {JAMMED}", mean_text(second), bool(second.min() > JAMMED)
    )
    yield all_arrive(case, runs)
    yield from sound(case, runs)


def counterflow(study: Study) -> Iterator[Claim]:
    case, against = "iso-6", study.size((0, 10, 50, 100), (0, 10, 30))
    fixed = study.size({}, {"agents.0.count": 30})
    rows = simulate(
        study, case, seeds=study.size(3, 1), fixed=fixed, cases=[{"agents.1.count": n} for n in against]
    )
    named = {f"against {count}": row for count, row in zip(against, rows, strict=True)}
    study.save(arrivals(named), case)
    study.save(paths({title: row[0] for title, row in named.items()}), f"{case}-paths")

    yield all_arrive(case, flat(rows), "no deadlock: people who arrive")
    times = each(lambda run: _arrivals_of_first_group(run).max(), rows)
    quantity, text = (
        f"time against {', '.join(map(str, against))}",
        ", ".join(mean_text(row, 0) for row in times),
    )
    yield Claim(case, quantity, "rises", f"{text} s", bool((np.diff(times.mean(axis=1)) > 0).all()))
    yield from sound(case, flat(rows))


def party(study: Study) -> Iterator[Claim]:
    case = "iso-14"
    # The claim is on the worst seed, so a quick run keeps them all.
    rows = simulate(study, case, seeds=8)
    rows += simulate(
        study, case, seeds=study.size(8, 1), fixed={"agents.0.party_size": 1}, name=f"{case}-alone"
    )
    study.save(paths({"as a party": rows[0][0], "each alone": rows[1][0]}), case)

    together, alone = (np.array([np.ptp(_arrivals_of_first_group(run)) for run in row]) for row in rows)
    target, text = f"≤ {PARTY_SPREAD:g} s", f"{mean_text(together, 1)} s, at most {together.max():.1f}"
    yield Claim(case, "first to last of a party of 5", target, text, bool(together.max() <= PARTY_SPREAD))
    yield Claim(case, "the same five, each alone", "", f"{mean_text(alone, 1)} s", None)
    yield from sound(case, flat(rows))


def _arrivals_of_first_group(run: Run) -> np.ndarray:
    return run.agents["t_arrival"][run.agents["group"] == 0]


def _pace_before(run: Run, door: tuple[float, float]) -> float:
    """Speed over free speed, for all steps that start in the half disc west of a door."""
    steps = tracks_of(run).steps()
    offset = steps.start - door
    near = steps.where((offset[:, 0] < 0) & (np.hypot(*offset.T) < APPROACH))
    return mean(near.length * run.fps / run.agents["v0"][near.person])
