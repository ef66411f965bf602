"""Why people stay in the building, and from when to when, as panels.js tells it."""

from typing import Any

import numpy as np

from anticipate_cli.plotting.assistance import WAITS, waits_until
from anticipate_cli.results.run import Run

WAITING_PLACE = 1.0
"""Metres around where someone is last seen."""


def spells(run: Run, tracks: list[np.ndarray], who: np.ndarray) -> list[dict[str, Any]]:
    """Each has a `state`, by which people are counted, and a `text` for the person's card.

    Args:
        run: The run.
        tracks: The rows of each of the page's people.
        who: Their indices into `run.agents`.
    """
    found: list[dict[str, Any]] = []

    def add(person: int, since: float, state: str, text: str = "", until: float = np.inf) -> None:
        span = {"since": float(since), "until": float(until) if np.isfinite(until) else None}
        found.append({"person": person, "state": state, "text": text or state, **span})

    refuges = {index: target.name for index, target in enumerate(run.targets) if target.refuge}
    for person, (agent, helped) in enumerate(zip(run.agents[who], waits_until(run)[who], strict=True)):
        if helped > 0:
            add(person, 0, WAITS, until=helped)
        if agent["target"] in refuges and np.isfinite(agent["t_arrival"]):
            add(person, agent["t_arrival"], "in a refuge", f"in the refuge {refuges[agent['target']]}")
        elif (full := agent["turned_away"]) in refuges:
            text = f"turned away from {refuges[full]}, which is full"
            add(person, _turned_away_at(run, tracks[person], full), "turned away", text)
        elif run.has_verdicts and np.isfinite(agent["t_no_route"]):
            add(person, agent["t_no_route"], "without a route")
    return found


def _turned_away_at(run: Run, track: np.ndarray, refuge: int) -> float:
    """A result lacks that time. This is when the refuge was full and they had come to where they wait."""
    axes = [axis for axis in "xyz" if axis in (track.dtype.names or ())]
    is_there = np.linalg.norm([track[axis] - track[axis][-1] for axis in axes], axis=0) < WAITING_PLACE
    arrivals = run.agents["t_arrival"][run.agents["target"] == refuge]
    return float(np.nanmax([track["frame"][is_there.argmax()] / run.fps, *arrivals]))
