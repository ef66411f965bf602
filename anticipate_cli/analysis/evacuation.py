"""When people get out, and by which exit."""

import math
from typing import NamedTuple

import numpy as np

from anticipate_cli.analysis.intents import bound_for_a_place, is_recording
from anticipate_cli.analysis.tracks import TIME_SLACK, time_span, tracks_of
from anticipate_cli.errors import InputError
from anticipate_cli.results.run import Run


class Evacuation(NamedTuple):
    people: int
    """Everyone with a place to reach, those still queued at a source included."""
    times: np.ndarray
    """Of those who reached it, in order."""
    by_exit: dict[str, np.ndarray]
    end: float
    """The last time looked at."""

    def time_until(self, share: float) -> float:
        """When this share of the people had got there; NaN if it never had."""
        needed = max(math.ceil(share * self.people - 1e-9), 1)
        return float(self.times[needed - 1]) if needed <= len(self.times) else math.nan


def evacuation(run: Run, *, end: float | None = None) -> Evacuation:
    """In a recording, someone has left when their track ends before the recording does."""
    until = time_span(run, None, end)[1]
    tracks = tracks_of(run)
    bound = bound_for_a_place(run, tracks)
    if not bound.any():
        raise InputError("nobody in it has a place to reach")
    times = run.agents["t_arrival"]
    if is_recording(run):
        last_seen = tracks.frame[tracks.bounds[1:] - 1]
        # Whoever is alone in the last frame ends the recording by leaving.
        lingering = last_seen == last_seen.max()
        times = np.where(lingering & (lingering.sum() > 1), np.nan, last_seen / run.fps)
    out = bound & (times <= (math.inf if end is None else end + TIME_SLACK))
    queued = int(run.census["queued"][-1]) if run.census is not None and len(run.census) else 0
    by_exit = {
        target.name: np.sort(times[out & (run.agents["target"] == index)])
        for index, target in enumerate(run.targets)
        if target.exit
    }
    return Evacuation(int(bound.sum()) + queued, np.sort(times[out]), by_exit, until)
