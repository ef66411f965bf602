"""RiMEA 5 and a blocked source: people set off when they should, and queue until there is room."""

from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure

from anticipate_cli.analysis.inputs.tracks import TIME_SLACK, tracks_of
from anticipate_cli.plotting import style
from anticipate_cli.plotting.charts.parts import TIME, panels
from anticipate_cli.results.run import Run
from anticipate_cli.scenario.build import build_scene
from anticipate_cli.scenario.load import load_scenario
from harness.claims import Claim, mean_text
from harness.driver import Study
from validation.checks import all_arrive
from validation.figures import captioned
from validation.runs import SCENARIOS, simulate
from validation.verification.soundness import sound

STILL = 0.001
"""Someone has moved once they are this many metres from their place."""


def delays(study: Study) -> Iterator[Claim]:
    case, fixed = "rimea-5", study.size({}, {"agents.0.delay": {"min": 2, "max": 20}})
    (runs,) = simulate(study, case, seeds=study.size(5, 1), fixed=fixed)
    # The delays come from the scenario, since the result's own start times are being tested.
    scenes = [build_scene(load_scenario(SCENARIOS / f"{case}.yaml", fixed, run.seed)) for run in runs]
    lags = np.concatenate(
        [first_moved(run) - scene.people.delay for run, scene in zip(runs, scenes, strict=True)]
    )
    # A delay ends within a step, and the step after it is the first that shows.
    latest = 2 * scenes[0].model.dt
    early, text = int((lags <= 0).sum()), f"{lags.min():.2f} to {lags.max():.2f} s"
    yield Claim(case, "people who drift 1 mm before their time", "none", f"{early} of {len(lags)}", not early)
    holds = bool(((lags > 0) & (lags <= latest + TIME_SLACK)).all())
    yield Claim(case, "first seen to move after their delay", f"within two steps, {latest:g} s", text, holds)
    yield all_arrive(case, runs)
    yield from sound(case, runs)


def blocked_source(study: Study) -> Iterator[Claim]:
    case = "blocked-source"
    (runs,) = simulate(study, case, seeds=study.size(3, 1), fixed=study.size({}, {"agents.0.count": 20}))
    censuses = [run.census for run in runs if run.census is not None]
    study.save(_chart(censuses[0], runs[0].fps), case)
    queues = [census["queued"].max() for census in censuses]
    yield Claim(case, "longest queue", "people queue", mean_text(queues, 1), bool(min(queues) > 0))
    yield all_arrive(case, runs)
    yield from sound(case, runs)


def first_moved(run: Run) -> np.ndarray:
    """When each person is first seen away from their place; infinite if never."""
    tracks = tracks_of(run)
    away = np.hypot(*(tracks.xy - tracks.xy[tracks.bounds[tracks.person]]).T) > STILL
    return np.minimum.reduceat(np.where(away, tracks.frame / run.fps, np.inf), tracks.bounds[:-1])


@style.styled
def _chart(census: np.ndarray, fps: float) -> Figure:
    figure, (ax,) = panels((TIME, "people"))
    time, parts = census["frame"] / fps, ("left", "present", "queued")
    ax.stackplot(time, *(census[part] for part in parts), labels=parts, alpha=0.7)
    ax.plot(time, census["requested"], color=style.INK, label="requested")
    ax.set_xmargin(0)
    return captioned(figure)
