"""The survey of a well skips atoms. No atom that feels the well may be among them."""

import numpy as np
import pytest

from tests.engine.chains.kernels import Posed
from tests.engine.runs import both_presets, box, crowd, scene_of

FLAT = 6
"""Widths of the well."""


@both_presets
@pytest.mark.parametrize(
    ("target", "skips"), [({"point": [5, 5]}, True), (box(4.5, 4.5, 6, 6), False)], ids=["point", "area"]
)
def test_the_survey_is_exact_wherever_the_well_is_not_flat(preset, target, skips):
    geometry = {"walkable": box(0, 0, 10, 10), "obstacles": [box(4.1, 4, 4.2, 6)]}
    scene = scene_of(preset, crowd(30, box(0, 0, 6, 10), target), geometry=geometry, duration=1)
    rng, starts, atoms = np.random.default_rng(0), scene.people.position[:, None], scene.model.links + 1
    shares = np.minimum(np.arange(atoms) / rng.uniform(2, atoms, (len(starts), 1)), 1)[:, :, None]
    pose = Posed(scene, starts + shares * (5 - starts + rng.normal(0, 0.05, (len(starts), atoms, 2))))
    surveyed, looked_up = np.stack([pose.ways_to_well(row) for row in range(len(starts))], axis=1)

    is_flat = np.minimum(surveyed[:, 0], looked_up[:, 0]) > FLAT * scene.model.well_width
    is_exact = (abs(surveyed - looked_up) < 1e-5).all(axis=1)
    assert ((is_flat[:, :-1] & is_flat[:, 1:]) | (is_exact[:, :-1] & is_exact[:, 1:])).all()
    assert (is_exact.mean() < 0.95) == skips
