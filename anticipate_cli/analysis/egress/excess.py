"""Openings that decide the time to clear, and pass more people than the SFPE rule allows."""

import math
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from anticipate_cli.analysis.egress.openings import Opening, openings_of, passings
from anticipate_cli.analysis.egress.plan import level_name
from anticipate_cli.analysis.statistics import ratio, steady_flow
from anticipate_cli.design import SFPE
from anticipate_cli.results.read import read_outline
from anticipate_cli.results.run import Run

LEAST_GROWTH, LEAST_SECONDS = 0.05, 5.0
"""An opening decides the time if its design flow would add this share to it, and at least so many seconds."""


class Excess(NamedTuple):
    opening: Opening
    level: str
    """The name of its level; empty without levels."""
    flow: float
    """As measured, people per second."""
    allowed: float
    """By the SFPE rule, people per second."""
    time: float
    """When the run would clear at the earliest if the opening kept to the rule, s."""


def is_evacuation(run: Run) -> bool:
    """Whether most people are there from the start and free to move, and most arrivals are to safety.

    Safety is an exit or a refuge. Servers, and doors that open again and again or let one way go first, are
    signs of everyday use.
    """
    is_safe = np.array([*(target.exit or target.refuge > 0 for target in run.targets), False])
    agents = run.agents
    occupants = np.count_nonzero((agents["t_request"] == 0) & ~np.isin(agents["group"], run.static_groups))
    reached = agents["target"][np.isfinite(agents["t_arrival"])]
    is_everyday = any(door.every or door.first for door in run.doors) or any(t.servers for t in run.targets)
    return bool(
        is_safe.any()
        and not (run.period_x or is_everyday)
        and 2 * occupants > max(len(agents), run.travellers or 0)
        and 2 * is_safe[reached].sum() >= len(reached)
    )


def excesses(run: Run) -> list[Excess]:
    """The openings that make an evacuation clearly quicker than the SFPE rule would let it be.

    Each opening is tried alone. People come to it as they did, pass it no faster than the rule allows, and
    then need as long as they did to arrive. Only passages and arrivals are read, and no frames.

    Returns:
        Those openings, with the one that would cost most first. There are none if the run had a `design`,
        is no evacuation, or comes from release 0.1 or 0.2.
    """
    if run.design or run.network is None or run.ending is None or not is_evacuation(run):
        return []
    arrivals = run.agents["t_arrival"]
    openings, found = openings_of(run), []
    clearing = np.fmax.reduce(np.r_[0, arrivals, run.passages["time"]])
    for opening, (person, time) in zip(openings, passings(run, openings), strict=True):
        if len(time) < 2 or math.isinf(allowed := opening.design_flow(SFPE)):
            continue
        headways = np.arange(len(time)) / allowed
        delay = np.maximum.accumulate(time - headways) - (time - headways)
        later = np.fmax(arrivals[person], time) + delay
        if later.max() - clearing >= max(LEAST_GROWTH * clearing, LEAST_SECONDS):
            # If people come in bursts, the steady flow hides that of the burst which would queue.
            last = int(later.argmax())
            first = int((time - headways)[: last + 1].argmax())
            flow = np.fmax(steady_flow(time), ratio(last - first, time[last] - time[first]))
            level = level_name(run, opening.level)
            found.append(Excess(opening, level, float(flow), allowed, float(later.max())))
    return sorted(found, key=lambda one: -one.time)


def excesses_by_opening(paths: Iterable[Path]) -> list[dict[Path, Excess]]:
    """For each opening that is too fast in any of these results, its figures in those in which it is."""
    found: dict[tuple[str, str, tuple[float, float]], dict[Path, Excess]] = {}
    for path in paths:
        for excess in excesses(read_outline(path)):
            found.setdefault((excess.opening.kind, excess.level, excess.opening.xy), {})[path] = excess
    return list(found.values())
