"""How early people get off a collision course: two alone on a plane, and four streams on a square."""

import math
from collections.abc import Iterator

import numpy as np

from anticipate_cli.analysis.catalog import analyze
from anticipate_cli.analysis.inputs.tracks import tracks_of
from anticipate_cli.plotting.charts import plot_report
from anticipate_cli.results.run import Run
from harness.claims import Claim, mean_text, plus_minus
from harness.driver import Study
from validation.checks import all_arrive, clean
from validation.figures import paths
from validation.runs import Settings, each, flat, simulate

ANGLES = (45, 90, 135, 180)
"""Degrees between the two courses."""
APPROACH, SPEED = 8.0, 1.3
"""Metres to the meeting, and m/s."""
LEAST_LEAD, LEAST_PACE = 2.0, 0.7
"""Seconds before the meeting, and a share of the free speed."""
G_BANDS = ((0.0, 0.25), (0.25, 0.8))
"""For times to collision of 0.4 to 1.2 s and of 1.2 to 2.4 s. Three outdoor recordings lie within them."""


def collision_course(study: Study) -> Iterator[Claim]:
    case = "collision-course"
    rows = simulate(study, case, seeds=study.size(10, 1), cases=[_course(angle) for angle in ANGLES])
    study.save(paths({f"{angle}°": row[0] for angle, row in zip(ANGLES, rows, strict=True)}), case)
    for angle, leads, paces in zip(ANGLES, each(lead, rows), each(least_pace, rows), strict=True):
        for quantity, values, least in (
            ("settled before they would meet (s)", leads, LEAST_LEAD),
            ("lowest share of the free speed", paces, LEAST_PACE),
        ):
            text, holds = f"{mean_text(values)}, at least {values.min():.2f}", bool(values.min() >= least)
            yield Claim(case, f"{quantity}, {angle}°", f"≥ {least:g} in every run", text, holds)
    yield clean(case, flat(rows))


def square(study: Study) -> Iterator[Claim]:
    case = "square"
    (runs,) = simulate(study, case, seeds=study.size(4, 1), fixed=study.size({}, {"duration": 20}))
    report = analyze("time-to-collision", runs)
    study.save(plot_report(report), case)
    study.save(paths({case: runs[0]}), f"{case}-paths")
    for row, (least, most) in zip(report.more["ranges"].rows(), G_BANDS, strict=True):
        quantity = f"g for {row['tau_from']:g} to {row['tau_to']:g} s to collision"
        text = plus_minus(row["g"], row.get("g_se"))
        yield Claim(case, quantity, f"{least:g} to {most:g}", text, least <= row["g"] <= most)
    yield all_arrive(case, runs)
    yield clean(case, runs)


def lead(run: Run) -> float:
    """The seconds before the meeting from which the two bodies no longer head for contact."""
    xy = _positions(run)
    offset = xy[1] - xy[0]
    offset, move = offset[:-1], np.diff(offset, axis=0)
    steps = np.maximum(-(offset * move).sum(axis=1) / ((move * move).sum(axis=1) + 1e-12), 0)
    on_course = np.flatnonzero(np.hypot(*(offset + steps[:, None] * move).T) < run.agents["radius"].sum())
    return APPROACH / SPEED - (on_course.max(initial=-1) + 1) / run.fps


def least_pace(run: Run) -> float:
    return float(np.linalg.norm(np.diff(_positions(run), axis=1), axis=2).min() * run.fps / SPEED)


def _positions(run: Run) -> np.ndarray:
    """(2 people, frames, 2)."""
    return tracks_of(run).xy.reshape(2, -1, 2)


def _course(angle: float) -> Settings:
    way = np.array([math.cos(math.radians(angle)), math.sin(math.radians(angle))]).round(6)
    return {
        "agents.1.positions": [(-APPROACH * way).tolist()],
        "agents.1.velocity": (SPEED * way).tolist(),
        "agents.1.target.direction": way.tolist(),
    }
