"""Threads that share a kernel's tasks.

Every thread runs the same kernel and takes the next task from a counter, so a slow or late thread only
does less. Unlike `prange` this balances jams against empty floor, adds no compile time and survives a fork.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numba
import numpy as np
from numba import types

from anticipate_cli.jit import inlined, intrinsic

# Places in the tally, a cache line apart.
_TAKEN, _DONE = 0, 16
_PEOPLE_PER_THREAD = 64
"""Below this, waking a thread costs more than it saves."""


@intrinsic
def _fetch_add(typing: Any, tally: Any, place: Any, amount: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, values[0]).data
        return builder.atomic_rmw("add", builder.gep(data, [values[1]]), values[2], "seq_cst")

    return types.int64(tally, types.intp, types.int64), lower


@inlined
def take_task(tally: np.ndarray) -> int:
    return _fetch_add(tally, _TAKEN, 1)


@inlined
def finish_task(tally: np.ndarray) -> None:
    _fetch_add(tally, _DONE, 1)


@inlined
def await_tasks(tally: np.ndarray, count: int) -> None:
    """Spin until so many tasks are finished: the wait is at most one task long."""
    while _fetch_add(tally, _DONE, 0) < count:
        pass


class Team:
    """Runs `kernel(tally, thread, *arguments)` on up to `size` threads."""

    def __init__(self, size: int | None) -> None:
        self.size: int = size or numba.config.NUMBA_NUM_THREADS  # type: ignore[attr-defined]
        self._pool = ThreadPoolExecutor(max(self.size - 1, 1))

    def run(self, kernel: Callable[..., Any], people: int, *arguments: Any) -> None:
        tally = np.zeros(2 * _DONE, np.int64)

        def work(thread: int) -> None:
            try:
                kernel(tally, thread, *arguments)
            except BaseException:
                tally[:] = 1 << 60  # release the threads that wait for this one
                raise

        self._on_threads(work, people // _PEOPLE_PER_THREAD)

    def each(self, job: Callable[[int], None], items: Sequence[int]) -> None:
        """Share out independent jobs that spend their time in kernels."""
        left = iter(items)

        def work(thread: int) -> None:
            for item in left:
                job(item)

        self._on_threads(work, len(items))

    def _on_threads(self, work: Callable[[int], None], most: int) -> None:
        threads = min(self.size, most)
        others = [self._pool.submit(work, thread) for thread in range(1, threads)]
        work(0)
        for other in others:
            other.result()
