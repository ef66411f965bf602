"""RiMEA 9, 10 and 11, and ISO 9: which exits people take, and how long that takes."""

from collections.abc import Iterator

import numpy as np
import shapely

from anticipate_cli.analysis.inputs.tracks import tracks_of
from anticipate_cli.analysis.statistics import pooled_ratio
from anticipate_cli.analysis.times.evacuation import evacuation
from anticipate_cli.results.run import Run
from harness.claims import Claim, mean_text, plus_minus
from harness.driver import Study
from validation.figures import arrivals, paths
from validation.runs import each, flat, simulate
from validation.verification.soundness import sound

TIME_RATIOS = (1.5, 2.5)
HALL_SEEDS = 1
"""For the halls of 1,000 people, where each seed costs minutes."""
AT_EXIT = 0.05
"""Metres from an exit within which a track has to end."""


def half_the_doors(study: Study) -> Iterator[Claim]:
    case, (least, most) = "rimea-9", TIME_RATIOS
    cases = [{}, {"agents.0.target": ["south-west", "south-east"]}]
    fixed = study.size({}, {"agents.0.count": 160})
    four, two = rows = simulate(study, case, seeds=HALL_SEEDS, fixed=fixed, cases=cases)
    study.save(arrivals({"four doors": four, "two doors": two}), case)
    study.save(paths({"four doors": four[0], "two doors": two[0]}), f"{case}-paths")

    quick, slow = each(_time_until_empty, rows)
    ratio, error = pooled_ratio(slow, quick)
    text = f"{plus_minus(ratio, error)} ({slow.mean():.0f} s over {quick.mean():.0f} s)"
    yield Claim(
        case, "time with two doors over four", f"{least} to {most}", text, bool(least <= ratio <= most)
    )
    yield from sound(case, flat(rows))


def assigned_exits(study: Study) -> Iterator[Claim]:
    """Each group is named after its exit."""
    case = "rimea-10"
    (runs,) = simulate(study, case, seeds=study.size(5, 1))
    study.save(paths({case: runs[0]}), case)
    own = np.concatenate(
        [_exits_taken(run) == np.array(run.group_names)[run.agents["group"]] for run in runs]
    )
    yield Claim(case, "people who use their own exit", "all", f"{own.sum()} of {len(own)}", bool(own.all()))
    yield from sound(case, runs)


def choice_of_exit(study: Study) -> Iterator[Claim]:
    case, cases = "rimea-11", [{}, {"agents.0.target": "nearer"}]
    fixed = study.size({}, {"agents.0.count": 120, "agents.0.region.rectangle": [10, 10, 18, 20]})
    both, alone = rows = simulate(study, case, seeds=HALL_SEEDS, fixed=fixed, cases=cases)
    study.save(arrivals({"both exits": both, "the nearer alone": alone}), case)
    study.save(paths({"both exits": both[0], "the nearer alone": alone[0]}), f"{case}-paths")

    nearer, further = (
        np.array([np.mean(_exits_taken(run) == name) for run in both]) for name in ("nearer", "further")
    )
    yield Claim(case, "share by the nearer exit", "most", mean_text(nearer), bool(nearer.min() > 0.5))
    yield Claim(case, "share by the further exit", "some", mean_text(further), bool(further.min() > 0))
    with_both, with_one = each(_time_until_empty, rows)
    target = f"under {mean_text(with_one, 0)} s, the nearer alone"
    yield Claim(
        case, "time with both", target, f"{mean_text(with_both, 0)} s", bool((with_both < with_one).all())
    )
    yield from sound(case, flat(rows))


def closing_exit(study: Study) -> Iterator[Claim]:
    case, cases = "iso-9", [{}, {"targets.nearer.closes": None}]
    closing, staying = rows = simulate(study, case, seeds=study.size(5, 1), cases=cases)
    study.save(paths({"the nearer closes": closing[0], "it stays open": staying[0]}), case)

    other = each(_exits_taken, [closing]) == "further"
    yield Claim(
        case, "people who leave by the other exit", "all", f"{other.sum()} of {other.size}", bool(other.all())
    )
    # Without this, the case would also pass if nobody had wanted the exit that closes.
    first = each(_exits_taken, [staying]) == "nearer"
    text = f"{first.sum()} of {first.size}"
    yield Claim(case, "who take the nearer if it stays open", "most", text, bool(first.mean() > 0.5))
    yield from sound(case, flat(rows))


def _time_until_empty(run: Run) -> float:
    return evacuation(run).time_until(1)


def _exits_taken(run: Run) -> np.ndarray:
    """For each person, the name of the exit at which their track ends, or an empty one."""
    tracks = tracks_of(run)
    ends = shapely.points(tracks.xy[tracks.bounds[1:] - 1])
    there = [shapely.dwithin(target.shape, ends, AT_EXIT) for target in run.targets]
    return np.select(there, [target.name for target in run.targets], "")
