"""How people choose their ways in the large buildings, which take too long for `make validate`."""

import tempfile
from collections import defaultdict
from pathlib import Path

import numpy as np

import anticipate_cli
from anticipate_cli.analysis.inputs.tracks import tracks_of
from anticipate_cli.results.run import Run
from benchmarks.cases import Case
from harness.driver import ONLY_TRAJECTORIES
from validation.buildings.measures import turns_back

_LEAST_PASSAGES = 100
"""Fewer than this tell little about a share."""


def choices(case: Case) -> tuple[float, float, float]:
    """How people choose in a building that they leave downward.

    Returns:
        The share who turn back twice, the share who ever climb 1 m, and the most by which a portal's share
        misses an equal one.
    """
    scenario = anticipate_cli.load(case | {"output": ONLY_TRAJECTORIES | {"interval": 1}})
    with tempfile.TemporaryDirectory() as folder:
        run = anticipate_cli.run(scenario, Path(folder, "run.h5"), quiet=True)
    errors = [abs(counts / counts.sum() - 1 / len(counts)).max() for counts in _of_mirror_images(run)]
    tracks = tracks_of(run)
    assert tracks.z is not None
    climbs = [np.max(z - np.minimum.accumulate(z)) > 1 for z in np.split(tracks.z, tracks.bounds[1:-1])]
    return float((turns_back(run) > 1).mean()), float(np.mean(climbs)), float(max(errors))


def _of_mirror_images(run: Run) -> list[np.ndarray]:
    """The passages of each set of portals that are mirror images of each other about the floor's middle."""
    assert run.network and run.building and run.floor
    middle, sets = np.reshape(run.floor.bounds, (2, 2)).mean(axis=0), defaultdict[tuple, list[int]](list)
    for number, portal in enumerate(run.network.portals):
        place = np.round(abs(np.mean(portal.line, axis=0) - middle)).tolist()
        sets[portal.level, run.building.surfaces[portal.beyond].elevation, *place].append(number)
    counts = np.bincount(run.passages["portal"], minlength=len(run.network.portals))
    return [counts[own] for own in sets.values() if len(own) > 1 and counts[own].sum() >= _LEAST_PASSAGES]
