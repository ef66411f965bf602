"""A run as the data that the replay page reads, thinned to a size that a browser opens at once."""

import base64
import math
import zlib
from typing import Any

import numpy as np
from matplotlib.colors import to_hex

from anticipate_cli.plotting.people import Cast, group_colours
from anticipate_cli.plotting.replay.places import places
from anticipate_cli.plotting.replay.spells import spells
from anticipate_cli.plotting.seam import Seam
from anticipate_cli.plotting.timeline import agents_of, model_of, stretches, time_span
from anticipate_cli.results.run import Run

MOST_POSITIONS = 2_000_000
MOST_ATOMS = 2_000_000
FEWEST_LINKS = 8
"""Plans are coarsened down to this many links before snapshots are dropped."""
UNIT = 0.002
"""Positions are kept to this many metres."""
COLUMNS = {"x": UNIT, "y": UNIT, "z": UNIT, "level": 1}


def payload(run: Run) -> dict[str, Any]:
    """What recording.js unpacks. People are known by their place in the columns of `people`.

    Someone who is missing for a while has a place there for each stretch of their track.
    """
    start, end = time_span(run)
    cast = Cast.of(run)
    stride = math.ceil(len(run.trajectory) / MOST_POSITIONS)
    tracks = stretches(run, run.trajectory)
    ids, firsts = (np.array([track[column][0] for track in tracks]) for column in ("id", "frame"))
    who = agents_of(run, ids)
    kept = [_thinned(track, stride) for track in tracks]
    agents = run.agents[who]
    return {
        "complete": bool(run.complete),
        "start": start,
        "end": end,
        "frameInterval": 1 / run.fps,
        "interval": stride / run.fps,
        "unit": UNIT,
        "seam": Seam.of(run)._asdict(),
        **places(run),
        "groups": {
            "name": list(run.group_names),
            "colour": group_colours(len(run.group_names), run.static_groups),
            "listed": bool(cast.legend),
        },
        "people": {
            "id": ids.tolist(),
            "group": agents["group"].tolist(),
            "colour": [to_hex(colour) for colour in cast.colours[who]],
            "radius": _numbers(cast.radius[who]),
            "freeSpeed": _numbers(agents["v0"]),
            "arrival": _numbers(agents["t_arrival"]),
            "first": (firsts / run.fps).tolist(),
            "last": [float(track["frame"][-1] / run.fps) for track in tracks],
            "samples": [len(xy) for xy in kept],
        },
        "spells": spells(run, tracks, who),
        "positions": _pack_points(np.vstack(kept)),
        "plans": _plans(run, ids, firsts),
    }


def _thinned(track: np.ndarray, stride: int) -> np.ndarray:
    """Rows of x and y, and in a building z and the surface."""
    # Everyone keeps their own first and last frame, so thinning moves no entry and no exit.
    frames = track["frame"]
    wanted = np.append(np.arange(frames[0], frames[-1], stride), frames[-1])
    columns = [name for name in COLUMNS if name in (track.dtype.names or ())]
    return np.column_stack([np.interp(wanted, frames, track[name]) for name in columns])


def _plans(run: Run, ids: np.ndarray, firsts: np.ndarray) -> dict[str, Any] | None:
    if len(run.plans) == 0:
        return None
    links = run.plans[0].xy.shape[1] - 1
    chains = len(run.plans) * len(run.trajectory) / len(np.unique(run.trajectory["frame"]))
    kept_links = min(links, max(FEWEST_LINKS, int(MOST_ATOMS / chains) - 1))
    atoms = np.rint(np.linspace(0, links, kept_links + 1)).astype(int)
    times, owners, points = [], [], []
    for index in range(0, len(run.plans), math.ceil(chains * len(atoms) / MOST_ATOMS)):
        plans = run.plans[index]
        begun = np.flatnonzero(firsts <= round(plans.time * run.fps))[::-1]
        _, rows, latest = np.intersect1d(plans.ids, ids[begun], return_indices=True)
        times.append(float(plans.time))
        owners.append(begun[latest])
        xy = plans.xy[rows][:, atoms].reshape(-1, 2)
        if run.building and plans.level is not None:
            level = plans.level[rows][:, atoms].ravel()
            xy = np.c_[xy, run.building.heights(level, xy), level]
        points.append(xy)
    return {
        "times": times,
        "counts": [len(people) for people in owners],
        "ahead": (atoms * model_of(run).dt).tolist(),
        "owners": _pack(np.concatenate(owners)),
        "points": _pack_points(np.vstack(points)),
        "thinned": len(times) < len(run.plans),
    }


def _numbers(values: np.ndarray) -> list[float | None]:
    """JSON has no NaN."""
    return [round(float(value), 3) if math.isfinite(value) else None for value in values]


def _pack_points(points: np.ndarray) -> dict[str, str]:
    named = zip(COLUMNS.items(), points.T, strict=False)
    return {name: _pack(np.rint(column / unit)) for (name, unit), column in named}


def _pack(whole_numbers: np.ndarray) -> str:
    """Base64 of the deflated differences between successive values, which are small and so compress well."""
    steps = np.diff(whole_numbers.astype(np.int64), prepend=0).astype("<i4")
    return base64.b64encode(zlib.compress(steps.tobytes())).decode()
