"""Sharing the machine's cores with other programs. No result depends on anything here."""

import ctypes
import sys
from time import perf_counter

import llvmlite.binding
from numba import types

_WINDOW = 0.05
"""Seconds of shared work over which the cores obtained are judged."""
_RETRY = 2.0
"""Seconds after which all threads are tried again."""

if sys.platform == "win32":
    _yield = ctypes.windll.kernel32.SwitchToThread
else:
    _yield = ctypes.CDLL(None).sched_yield
llvmlite.binding.add_symbol("anticipate_yield", ctypes.cast(_yield, ctypes.c_void_p).value)
yield_core = types.ExternalFunction("anticipate_yield", types.int32())
"""For kernels: let any other thread that is ready have this core."""


class CoreBudget:
    """How many threads are worth using.

    One that has no core to itself holds up the others at every barrier.
    """

    def __init__(self, most: int) -> None:
        self._most = self._allowed = most
        self._retry_at = self._wall = self._cpu = self._asked = 0.0

    @property
    def threads(self) -> int:
        return self._most if perf_counter() >= self._retry_at else self._allowed

    def note(self, threads: int, wall: float, cpu: float) -> None:
        """The threads have worked together for `wall` seconds, and were given `cpu` seconds in all."""
        self._wall, self._cpu, self._asked = self._wall + wall, self._cpu + cpu, self._asked + threads * wall
        if self._wall >= _WINDOW:
            if self._cpu < 0.75 * self._asked:
                self._allowed, self._retry_at = max(int(self._cpu / self._wall), 1), perf_counter() + _RETRY
            self._wall = self._cpu = self._asked = 0.0
