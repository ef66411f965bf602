"""Figures 8, A1 and A2: one person crosses a crowd that stands still. The layouts are generated."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from anticipate_cli import load, read
from anticipate_cli.analysis.proximity.pairs import Crossing, crossing
from anticipate_cli.analysis.statistics import pooled_ratio
from anticipate_cli.plotting import style
from anticipate_cli.plotting.maps import draw_map, label_outer, map_panels, run_bounds
from anticipate_cli.plotting.people import Cast
from anticipate_cli.plotting.timeline import frame_at, time_span, tracks_between
from anticipate_cli.results.run import Run
from harness.claims import Claim, plus_minus
from harness.driver import Study
from harness.free_path import has_free_path
from paper.common import CLEARLY, FIRST_SEED, SHORT_HORIZON, Finding, chart, controlled, reported, simulate

CASE = "static-crowd"
CROSSING = 1
"""The index of the walker's group."""
DENSITY = "agents.0.density"
LAYOUTS = {0.6: 500, 0.8: 20, 1.0: 20, 1.2: 20, 1.4: 20, 1.6: 100}
"""By density. The peak of g(r) is about 0.06 at 0.6 and 0.12 at 1.6, which these put at over four errors."""
FIRST_LAYOUT = FIRST_SEED + 1000
"""The heights of those peaks were estimated on the seeds below this."""
CONTROL_LAYOUTS = 10
MOST_LAYOUTS_TRIED = 1000
DIP, PEAKS = (0.0, 0.3), {0.6: (0.7, 1.5), 1.6: (0.35, 0.6)}
"""The bands of distance in which g(r) is judged, m. The highest of many bins would be above 1 by chance."""
PARTNERS = 20
YIELDING = {"agents.0.static": False, "agents.0.target": "stay"}
DELAYED = YIELDING | {"agents.0.delay": 1000}
"""Those who are delayed stand as firmly as static people, but are no walls to the routes."""
UNSEEN = DELAYED | {"model.mean_field": False}
AS_HALOS = DELAYED | {"agents.0.target": {"rectangle": [0, 0, 6, 4]}}
"""People who have somewhere to go are halos in the mean field."""

ByDensity = Mapping[float, Sequence[Path]]


def claims(study: Study) -> Iterator[Claim]:
    layouts = study.size(LAYOUTS, dict.fromkeys(PEAKS, 3))
    seeds = {density: _seeds_with_a_free_path(density, count) for density, count in layouts.items()}
    paths = {
        density: simulate(study, f"{CASE}-{density}", CASE, found, {DENSITY: density})
        for density, found in seeds.items()
    }
    ends = {density: paths[density] for density in PEAKS}
    study.save(_crossings(ends), "fig08ac-static-crowd-trajectories")
    study.save(_crossings(paths), "figA1-static-crowd-trajectories")
    for name, shown in (("fig08bd", ends), ("figA2", paths)):
        chart(study, f"{name}-pair-distribution", "pair-distribution", list(chain(*shown.values())))

    def variant(name: str, settings: Mapping[str, Any]) -> ByDensity:
        """The first layouts of figure 8's two densities. A crossing takes about 7 s."""
        fixed = {density: {DENSITY: density, "duration": 20, **settings} for density in PEAKS}
        first = {density: seeds[density][:CONTROL_LAYOUTS] for density in PEAKS}
        return {d: simulate(study, f"{CASE}-{d}-{name}", CASE, first[d], fixed[d]) for d in PEAKS}

    control = "the crowd unseen beyond the horizon", variant("control", UNSEEN)
    quantity = "layouts with a free path that are crossed, by density"
    yield controlled(CASE, quantity, "95% at each", _crossed, paths, control)
    yield reported(CASE, "the same with a short horizon", _crossed(variant("short", SHORT_HORIZON))[0])
    yield reported(CASE, "the same with the crowd seen as halos", _crossed(variant("halos", AS_HALOS))[0])
    yield reported(CASE, "the same with a crowd that makes way", _crossed(variant("yielding", YIELDING))[0])
    closed = {density: found[-1] + 1 - FIRST_LAYOUT - len(found) for density, found in seeds.items()}
    listed = ", ".join(f"{count} at {density}" for density, count in closed.items() if count)
    yield reported(CASE, "layouts left out for want of a free path", listed or "none")

    for density, (near, far) in PEAKS.items():
        own = [crossing(read(path)) for path in paths[density]]
        swapped = [Crossing(one.layout, own[index - len(own) // 2].walkers) for index, one in enumerate(own)]
        yield controlled(
            CASE,
            f"g(r) within {DIP[1]} m, and from {near} to {far} m, at {density} per m²; {len(own)} layouts",
            "under 0.1, then clearly above 1",
            partial(_dip_and_peak, (near, far)),
            own,
            ("paths made in other layouts", swapped),
        )


def _crossed(paths: ByDensity) -> Finding:
    crossed = {density: [_has_crossed(read(path)) for path in found] for density, found in paths.items()}
    counts = ", ".join(f"{sum(found)} of {len(found)} at {density}" for density, found in crossed.items())
    return counts, all(np.mean(found) >= 0.95 for found in crossed.values())


def _dip_and_peak(band: tuple[float, float], crossings: Sequence[Crossing]) -> Finding:
    (dip, _), (peak, error) = mean_g(crossings, DIP), mean_g(crossings, band)
    return f"{dip:.2f}, then {plus_minus(peak, error)}", dip < 0.1 and peak - 1 > CLEARLY * error


def mean_g(crossings: Sequence[Crossing], band: tuple[float, float]) -> tuple[float, float]:
    """Pairs within a band of distances, over those that the next runs' paths would have; with its error."""

    def pairs(layout: int, path: int) -> float:
        walkers = crossings[path % len(crossings)].walkers
        return float(np.diff(crossings[layout].layout.count_neighbors(walkers, band))[0] / walkers.n)

    runs, shifts = range(len(crossings)), range(1, min(PARTNERS + 1, len(crossings)))
    by_chance = [np.mean([pairs(run, run + shift) for shift in shifts]) for run in runs]
    g, error = pooled_ratio([pairs(run, run) for run in runs], by_chance)
    return float(g), float(error)


def _seeds_with_a_free_path(density: float, count: int) -> list[int]:
    """The first so many. Geometry alone decides, before anything is simulated."""
    layouts = (load(CASE, {DENSITY: density}, FIRST_LAYOUT + seed) for seed in range(MOST_LAYOUTS_TRIED))
    seeds = list(islice((layout.seed for layout in layouts if has_free_path(layout)), count))
    if len(seeds) < count:
        raise RuntimeError(f"Only {len(seeds)} of {MOST_LAYOUTS_TRIED} layouts at {density} have a free path")
    return seeds


def _has_crossed(run: Run) -> bool:
    return bool(np.isfinite(run.agents["t_arrival"][run.agents["group"] == CROSSING]).all())


@style.styled
def _crossings(paths: Mapping[float, Sequence[Path]]) -> Figure:
    """A row for each density, with its first layouts."""
    columns = 3
    runs = [(density, read(path)) for density, found in paths.items() for path in found[:columns]]
    bounds = run_bounds(runs[0][1])
    figure, panels = map_panels(bounds, len(runs), columns)
    for ax, (density, run) in zip(panels, runs, strict=True):
        cast, tracks = Cast.of(run), tracks_between(run, *time_span(run))
        draw_map(ax, run, bounds, labels=False)
        cast.draw_bodies(ax, *frame_at(run, 0))
        cast.draw_lines(ax, [track.id for track in tracks], [track.xy for track in tracks])
        ax.set_title(f"{density} per m², generated layout {run.seed}")
    label_outer(panels)
    return figure
