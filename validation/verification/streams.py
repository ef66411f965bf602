"""RiMEA 15 and 16: a large crowd round a corner, and speed against density in single file."""

from collections.abc import Iterator

from anticipate_cli.analysis.flows.diagram import diagram_point
from anticipate_cli.analysis.times.evacuation import evacuation
from harness.claims import Claim, mean_text
from harness.driver import Study
from validation.figures import arrivals, paths
from validation.runs import each, flat, simulate
from validation.verification.soundness import sound

STRAIGHT_LENGTHS = (44, 75.4)
"""As long as the corner's way along its inner wall, and as a quarter circle along its outer wall, m."""
RING_LENGTH, RING_WIDTH = 20, 0.8
SPEED_BANDS = {0.5: (0.71, 1.39), 1.1: (0.32, 0.84), 1.9: (0.05, 0.31)}
"""By people per metre: the 10th and the 90th percentile of measured speeds, m/s."""


def large_corner(study: Study) -> Iterator[Claim]:
    case = "rimea-15"
    short, long = (
        {
            "geometry.walkable": {"rectangle": [0, -6, 20, end + 1]},
            "targets.end.rectangle": [0, end, 20, end + 1],
        }
        for end in STRAIGHT_LENGTHS
    )
    fixed = study.size({}, {"agents.0.count": 40})
    rows = simulate(study, case, seeds=study.size(2, 1), fixed=fixed, cases=[short, {}, long])
    study.save(arrivals(dict(zip(("short", "corner", "long"), rows, strict=True))), case)
    study.save(paths({case: rows[1][0]}), f"{case}-paths")

    least, corner, most = each(lambda run: evacuation(run).time_until(1), rows)
    target = f"between {mean_text(least, 0)} and {mean_text(most, 0)} s, the straight ways"
    holds = bool(((least < corner) & (corner < most)).all())
    yield Claim(case, "time round the corner", target, f"{mean_text(corner, 0)} s", holds)
    yield from sound(case, flat(rows))


def single_file(study: Study) -> Iterator[Claim]:
    case, counts = "rimea-16", [round(density * RING_LENGTH) for density in SPEED_BANDS]
    cases = [
        {
            "agents.0.positions": [
                [round((n + 0.5) * RING_LENGTH / count, 3), RING_WIDTH / 2] for n in range(count)
            ]
        }
        for count in counts
    ]
    rows = simulate(study, case, seeds=study.size(4, 1), cases=cases)
    speeds = each(lambda run: diagram_point(run).speed, rows)
    for (density, (least, most)), own in zip(SPEED_BANDS.items(), speeds, strict=True):
        quantity, holds = f"speed at {density} per m", bool(least <= own.mean() <= most)
        yield Claim(case, quantity, f"{least} to {most} m/s", f"{mean_text(own)} m/s", holds)
    yield from sound(case, flat(rows))
