"""Threads that share a kernel's tasks.

Every thread runs the same kernel. It starts on its own share of the tasks, which keeps the same rows in
its core's cache, and then helps with the others', so a slow or late thread only does less. Unlike `prange`
this balances jams against empty floor, adds no compile time and survives a fork.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from time import perf_counter, process_time
from typing import Any

import numba
import numpy as np
from numba import types

from anticipate_cli.engine.simd.cores import CoreBudget, yield_core
from anticipate_cli.jit import inlined, intrinsic

_PADDING = 16
"""Keeps the rows of the counters in different cache lines."""
_SPINS = 200
"""A waiting thread polls this often, for a few microseconds, before it offers its core to others."""
_ROWS_PER_THREAD = 64
"""Below this, waking a thread costs more than it saves."""
_ROWS_PER_STRETCH = 400
"""The same for kernels that do little for each row."""


@intrinsic
def _fetch_add(typing: Any, counts: Any, place: Any, amount: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, values[0]).data
        return builder.atomic_rmw("add", builder.gep(data, [values[1]]), values[2], "seq_cst")

    return types.int64(counts, types.intp, types.int64), lower


@inlined
def take_rows(counters: np.ndarray, thread: int, rows: int, per_task: int, turn: int) -> tuple[int, int]:
    """The range of rows of the next task in this turn. It is empty once all are taken."""
    threads, tasks = len(counters) - 1, -(-rows // per_task)
    for ahead in range(threads):
        owner = (thread + ahead) % threads
        first, stop = owner * tasks // threads, (owner + 1) * tasks // threads
        if first + counters[owner, turn] < stop:  # a plain read is cheaper than an atomic one
            task = first + _fetch_add(counters[owner], turn, 1)
            if task < stop:
                return task * per_task, min((task + 1) * per_task, rows)
    return rows, rows


@inlined
def end_turn(counters: np.ndarray, finished: int, rows: int, turn: int) -> None:
    """Report one's own rows, and wait until all are finished.

    That is one task, unless a thread lost its core.
    """
    spins = 0
    while _fetch_add(counters[-1], turn, finished) < rows:
        finished, spins = 0, spins + 1
        if spins > _SPINS:
            yield_core()


class Team:
    """Runs `kernel(counters, thread, *arguments)` on up to `size` threads.

    Without a size it takes every core, and fewer while other programs need them.
    """

    def __init__(self, size: int | None) -> None:
        self.size: int = size or numba.config.NUMBA_NUM_THREADS  # type: ignore[attr-defined]
        self._budget = None if size else CoreBudget(self.size)
        self._pool = ThreadPoolExecutor(max(self.size - 1, 1))

    def run(self, kernel: Callable[..., Any], rows: int, *arguments: Any, turns: int = 1) -> None:
        """For each turn, the counters hold the tasks taken from each share, and last the rows finished."""
        threads = self._threads_for(rows // _ROWS_PER_THREAD)
        counters = np.zeros((threads + 1, turns + _PADDING), np.int64)

        def work(thread: int) -> None:
            try:
                kernel(counters, thread, *arguments)
            except BaseException:
                counters[:] = 1 << 60  # release the threads that wait for this one
                raise

        if threads == 1:
            kernel(counters, 0, *arguments)
            return
        wall, cpu = perf_counter(), process_time()
        self._on_threads(work, threads)
        if self._budget:
            self._budget.note(threads, perf_counter() - wall, process_time() - cpu)

    def split(self, kernel: Callable[..., None], arrays: Sequence[np.ndarray], *arguments: Any) -> None:
        """Call `kernel(*arrays, *arguments)` on stretches of their rows. It must treat each row by itself."""
        rows = len(arrays[0])
        if (parts := self._threads_for(rows // _ROWS_PER_STRETCH)) == 1:
            kernel(*arrays, *arguments)
            return

        def work(part: int) -> None:
            kernel(
                *(array[part * rows // parts : (part + 1) * rows // parts] for array in arrays), *arguments
            )

        self.each(work, range(parts))

    def each(self, job: Callable[[int], None], items: Sequence[int]) -> None:
        """Share out independent jobs that spend their time in kernels."""
        left = iter(items)

        def work(thread: int) -> None:
            for item in left:
                job(item)

        self._on_threads(work, len(items))

    def _threads_for(self, shares: int) -> int:
        return max(min(self._budget.threads if self._budget else self.size, shares), 1)

    def _on_threads(self, work: Callable[[int], None], most: int) -> None:
        threads = min(self.size, most)
        others = [self._pool.submit(work, thread) for thread in range(1, threads)]
        work(0)
        for other in others:
            if not other.cancel():  # one that has not begun would find nothing left to do
                other.result()
