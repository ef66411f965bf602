import numpy as np
import pytest

from anticipate_cli.plotting.seam import Seam

SEAM = Seam(left=2, period=10)


def length(line):
    return np.linalg.norm(np.diff(line, axis=0), axis=1).sum()


@pytest.mark.parametrize("step", [0.5, 4, 30])
def test_a_folded_line_stays_on_the_floor_and_keeps_its_length(step):
    line = np.cumsum(np.random.default_rng(1).normal(scale=step, size=(2000, 2)), axis=0)
    before = line.copy()
    pieces = SEAM.fold_line(line)
    x = np.concatenate(pieces)[:, 0]
    assert len(pieces) > 2
    assert x.min() > 2 - 1e-9 and x.max() < 12 + 1e-9
    assert sum(map(length, pieces)) == pytest.approx(length(line))
    assert np.array_equal(line, before)


def test_pieces_meet_the_seam_at_the_same_height_and_time():
    first, second = SEAM.fold_line(np.array([[11.0, 0, 0], [15, 4, 8]]))
    assert first.tolist() == [[11, 0, 0], [12, 1, 2]]
    assert second.tolist() == [[2, 1, 2], [5, 4, 8]]


def test_a_body_on_the_seam_shows_at_both_ends():
    centres, rows = SEAM.fold_bodies(np.array([[-13.0, 1], [31.9, 2]]), np.array([0.2, 0.2]))
    assert rows.tolist() == [0, 1, 1]
    assert centres == pytest.approx(np.array([[7, 1], [11.9, 2], [1.9, 2]]))
