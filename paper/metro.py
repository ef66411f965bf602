"""Figure 12: passengers leave a crowded train before its doors close, and the others make way."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure
from scipy.spatial import KDTree

from anticipate_cli import load, read
from anticipate_cli.analysis.inputs.tracks import TIME_SLACK, inside, tracks_of
from anticipate_cli.analysis.statistics import mean
from anticipate_cli.plotting import style
from anticipate_cli.plotting.maps import add_legend, draw_map, label_outer, map_panels, run_bounds
from anticipate_cli.plotting.people import Cast
from anticipate_cli.plotting.timeline import frame_at, time_span, tracks_between
from anticipate_cli.results.run import Run
from harness.claims import Claim, mean_text
from harness.driver import Study
from paper.common import SHORT_HORIZON, Finding, controlled, held_steps, reported, simulate

CASE = "metro"
ALIGHTING, STAYING = 0, 1
"""The indices of the scenario's two groups."""
SEEDS = 10
"""A stayer steps out untouched at about one stop in two, so ten stops all but surely show one."""
OTHER_SEEDS = 5
MOVING = 0.2
"""A stayer makes way above this speed, m/s."""
UNTOUCHED = 0.5
"""Nobody pushed out someone who was touched by no one for so many seconds before."""


class Stop(NamedTuple):
    """What happened at one stop. The train is the region in which the passengers start."""

    out: int
    """Those who want to alight and are off the train when the doors close."""
    shoved: float
    """The share of the stayers' steps above `MOVING` that begin in contact with someone."""
    stepped_out: int
    by_choice: int
    """Stayers who stepped out untouched, and are aboard at the end."""


def claims(study: Study) -> Iterator[Claim]:
    closing = study.size(load(CASE).agents[ALIGHTING].impatience.T_close, 4)
    settings = study.size({}, {"duration": 6, "agents.0.impatience": {"T_close": closing}})

    def stops(name: str, seeds: int, variant: Mapping[str, Any]) -> list[Stop]:
        paths = simulate(study, CASE + name, CASE, seeds, {**settings, **variant})
        return [stop(read(path), closing) for path in paths]

    paths = simulate(study, CASE, CASE, SEEDS, settings)
    study.save(_figure(read(paths[0]), closing), "fig12-metro")
    own = [stop(read(path), closing) for path in paths]
    patient = "no impatience", stops("-patient", OTHER_SEEDS, {"agents.0.impatience": None})
    reactive = "short horizon", stops("-short", SEEDS, SHORT_HORIZON)
    quantity = f"of 16, off the train at {closing:g} s; {len(own)} seeds"
    yield controlled(CASE, quantity, "at least 15", _alight, own, patient)
    quantity = f"share of stayers' steps over {MOVING} m/s made in contact"
    yield controlled(CASE, quantity, "under a quarter", _make_way, own, reactive)
    quantity = "stayers who step out untouched, and come back"
    yield controlled(CASE, quantity, "some", _step_out, own, reactive)
    plain = stops("-no-restart", OTHER_SEEDS, {"model.restart": 0})
    quantity = f"off the train, and share in contact, with no restart after a cut; {len(plain)} seeds"
    yield reported(CASE, quantity, f"{_alight(plain)[0]}, {_make_way(plain)[0]}")
    yield held_steps(CASE, paths)


def _alight(stops: Sequence[Stop]) -> Finding:
    out = [one.out for one in stops]
    return mean_text(out, 1), np.mean(out) >= 15


def _make_way(stops: Sequence[Stop]) -> Finding:
    shoved = [one.shoved for one in stops]
    return mean_text(shoved), np.mean(shoved) < 0.25


def _step_out(stops: Sequence[Stop]) -> Finding:
    by_choice, everyone = sum(one.by_choice for one in stops), sum(one.stepped_out for one in stops)
    return f"{by_choice} of the {everyone} who step out", by_choice > 0


def stop(run: Run, closing: float) -> Stop:
    tracks, stays = tracks_of(run), run.agents["group"] == STAYING
    first, last = tracks.bounds[:-1], tracks.bounds[1:] - 1
    aboard = inside(run.scenario["agents"][STAYING]["region"]["rectangle"], tracks.xy)
    # Someone who has left by the exit is last seen off the train.
    at_closing = first + np.add.reduceat(tracks.frame / run.fps <= closing + TIME_SLACK, first) - 1

    # The frame is a third coordinate, spaced beyond any body, so that one search serves all frames.
    places, radius = np.column_stack([tracks.xy, 10 * tracks.frame]), run.agents["radius"][tracks.person]
    distance, nearest = KDTree(places).query(places, k=[2])
    touched = distance[:, 0] < radius + radius[nearest[:, 0]]
    steps = tracks.steps()
    shoved = mean(touched[steps.row[stays[steps.person] & (steps.length * run.fps > MOVING)]])

    stepped_out, by_choice = np.flatnonzero(stays & np.logical_or.reduceat(~aboard, first)), 0
    for person in stepped_out:
        leaves = first[person] + aboard[first[person] :].argmin()
        before = slice(max(leaves - round(UNTOUCHED * run.fps), first[person]), leaves + 1)
        by_choice += bool(aboard[last[person]] and not touched[before].any())
    return Stop(int((~stays & ~aboard[at_closing]).sum()), shoved, len(stepped_out), by_choice)


@style.styled
def _figure(run: Run, closing: float) -> Figure:
    cast, bounds, (start, end) = Cast.of(run), run_bounds(run), time_span(run)
    figure, panels = map_panels(bounds, 2)
    moments = ((ALIGHTING, start, "who alight"), (STAYING, min(closing, end), "who stay"))
    for ax, (group, time, who) in zip(panels, moments, strict=True):
        ids = run.agents["id"][run.agents["group"] == group]
        tracks = [track for track in tracks_between(run, start, end) if track.id in ids]
        draw_map(ax, run, bounds, labels=ax is panels[0])
        cast.draw_bodies(ax, *frame_at(run, time), alpha=0.4)
        paths = cast.draw_lines(
            ax, [track.id for track in tracks], [track.xy for track in tracks], weight=0.7
        )
        paths.set_zorder(4)  # short ones would vanish under the bodies
        ax.set_title(f"{CASE}, t = {time:g} s, with the whole paths of those {who}")
    label_outer(panels)
    add_legend(figure, cast.legend)
    return figure
