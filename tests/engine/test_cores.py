import numpy as np
import pytest

from anticipate_cli.engine.simd import cores
from anticipate_cli.engine.simd.team import Team


def test_threads_are_given_up_while_the_machine_is_busy_and_tried_again_later(monkeypatch):
    clock = [100.0]
    monkeypatch.setattr(cores, "perf_counter", lambda: clock[0])
    budget = cores.CoreBudget(8)
    budget.note(8, wall=0.1, cpu=0.75)
    assert budget.threads == 8
    budget.note(8, wall=0.1, cpu=0.32)
    assert budget.threads == 3
    clock[0] += 60
    assert budget.threads == 8


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("rows", [0, 5, 2048, 5001])
def test_a_split_kernel_meets_each_row_once(threads, rows):
    def add(sums, terms, factor):
        sums += factor * terms

    sums, terms = np.zeros(rows), np.arange(rows)
    Team(threads).split(add, (sums, terms), 2)
    assert (sums == 2 * terms).all()
