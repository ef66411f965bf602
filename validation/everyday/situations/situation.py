"""A small scenario together with the judge of its outcome, and the measures that judges share."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from anticipate_cli.analysis.inputs.tracks import tracks_of
from anticipate_cli.results.run import Run
from validation.everyday.parts import Place, Section


class Verdict(NamedTuple):
    holds: bool
    text: str
    """What was measured."""


@dataclass(frozen=True)
class Situation:
    name: str
    right: str
    """What has to happen."""
    places: tuple[Place, ...]
    """One, or several that are compared."""
    judge: Callable[..., Verdict]
    """Takes a run of each place, in their order and all with one seed."""

    def scenarios(self, seed: int = 0) -> list[dict[str, Any]]:
        """A mapping laid out like the YAML for each of the places."""
        names = [self.name] + [f"{self.name}-{number}" for number in range(2, len(self.places) + 1)]
        return [place.scenario(name, seed) for name, place in zip(names, self.places, strict=True)]


def situation(right: str, *places: Place) -> Callable[[Callable[..., Verdict]], Situation]:
    """Make a judge into a situation that is named after it."""
    return lambda judge: Situation(judge.__name__.replace("_", "-"), right, places, judge)


def group(name: str, **keys: Any) -> Section:
    return {"name": name, **keys}


def arrival_times(run: Run, group: int | None = None) -> np.ndarray:
    """When each person arrived, of one group or of all. Infinite for those who did not, or never entered."""
    times = np.nan_to_num(run.agents["t_arrival"], nan=np.inf)
    if group is not None:
        return times[run.agents["group"] == group]
    return np.pad(times, (0, max((run.travellers or 0) - len(times), 0)), constant_values=np.inf)


def all_within(times: np.ndarray, latest: float, earliest: float = 0.0) -> Verdict:
    """Whether all of these arrival times lie in a span."""
    arrived = times[np.isfinite(times)]
    text = f"{len(arrived)} of {len(times)} arrive"
    if len(arrived):
        text += f", at {arrived.min():.1f}" + (f" to {arrived.max():.1f} s" if len(arrived) > 1 else " s")
    return Verdict(
        bool(0 < len(arrived) == len(times) and earliest <= times.min() <= times.max() <= latest), text
    )


def paths_of(run: Run) -> list[np.ndarray]:
    """Each person's positions, frame by frame from their first."""
    tracks = tracks_of(run)
    return np.split(tracks.xy, tracks.bounds[1:-1])
