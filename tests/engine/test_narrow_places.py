"""People in a passage that is too narrow to walk abreast."""

import numpy as np
import pytest

from tests.engine.runs import EAST, box, crowd, run


@pytest.mark.parametrize("seed", range(6))
def test_nobody_gets_wedged_beside_the_one_ahead(seed):
    passage = box(0, 0, 15, 0.6)
    file = crowd(28, passage, EAST, speed=1.03)
    xy = run("calibrated", file, walkable=passage, periodic="x", duration=6, seed=seed).xy
    assert abs(xy[..., 1] - 0.3).max() < 0.15
    assert (xy[-1] - xy[len(xy) // 2])[:, 0].min() > 0


def test_people_stay_in_file_where_bodies_could_only_just_squeeze_abreast():
    def speed(width):
        # A file that is exactly in line has no side to step to.
        places = [[0.5 * n, width / 2 + 0.1 * (-1) ** n] for n in range(20)]
        file = {"positions": places, "target": EAST, "speed": 1.4}
        xy = run("calibrated", file, walkable=box(0, 0, 10, width), periodic="x", duration=12).xy
        return np.mean(xy[-1, :, 0] - xy[len(xy) // 2, :, 0]) / 6

    fastest_file = 0.31  # the 90th percentile of measured speeds at about 2 people per metre
    assert speed(0.78) < fastest_file < speed(1.2) / 2
