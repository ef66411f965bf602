"""What changes on a site, as states.js reads it: doors, queues and lift cars."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from anticipate_cli.plotting import style
from anticipate_cli.plotting.assistance import WAITS
from anticipate_cli.plotting.floor import outlines
from anticipate_cli.plotting.site.doors import OPEN, SHUT
from anticipate_cli.plotting.site.flights import LEGEND, kind_of
from anticipate_cli.plotting.site.losses import LOST
from anticipate_cli.plotting.site.site import Scenery
from anticipate_cli.plotting.site.states import States


def switches(states: States, door: int) -> dict[str, Any]:
    times, is_open = states.switches[door]
    return {"times": times.tolist(), "open": is_open.tolist()}


def queues(site: Scenery, states: States) -> Iterator[tuple[np.ndarray, dict[str, Any]]]:
    """Where each queue's length is written, and the rising times at which people join it and leave it."""
    for spot, visits, always in states.queues(site):
        joined, left = (
            sorted(filter(math.isfinite, times[visits].round(6).tolist())) for times in states.waits
        )
        yield spot, {"joined": joined, "left": left, "always": always}


def cars(states: States) -> list[dict[str, Any]]:
    if (building := states.run.building) is None:
        return []
    return [
        {
            "surface": lift.surface,
            "lost": building.surfaces[lift.surface].lost,
            "ring": outlines(building.surfaces[lift.surface].area)[0].round(3).tolist(),
            "stops": sorted(building.surfaces[level].elevation for level in lift.levels),
            "times": ride.time.round(3).tolist(),
            "heights": ride.z.round(3).tolist(),
        }
        for lift, ride in zip(building.lifts, states.rides, strict=True)
    ]


def key(sites: Sequence[Scenery], states: States) -> list[dict[str, str]]:
    """The legend's entries for what the place has."""
    seen = {bool(state) for site in sites for door in site.doors for state in states.switches[door][1]}
    kinds = {kind_of(site.storey, part.surface) for site in sites for part in site.storey.parts}
    entries = [
        (True in seen, OPEN, "stroke", style.OPEN_DOOR),
        (False in seen, SHUT, "stroke", style.SHUT_DOOR),
        (any(states.queues(site) for site in sites), "number queueing", "tint", style.QUEUE),
        *((kind in kinds, name, "tint", style.SURFACES[kind]) for kind, name in LEGEND.items()),
        (any(site.lifts for site in sites), "lift car", "tint", style.CAR),
        (
            any(one.refuge for site in sites for one in site.targets.values()),
            "refuge",
            "tint",
            f"{style.REFUGE}55",
        ),
        (any(site.losses for site in sites), LOST, "cross", style.LOST),
        ((states.helped_at > 0).any(), WAITS, "ring", "none"),
    ]
    return [{"name": name, "shape": shape, "colour": colour} for has, name, shape, colour in entries if has]
