"""Runs on worker processes of this machine."""

import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection, wait
from pathlib import Path
from types import ModuleType
from typing import cast

from tqdm import tqdm

from anticipate_cli.errors import InputError
from anticipate_cli.failures import describe
from anticipate_cli.results.storage.destination import Destination
from anticipate_cli.runner.resume import find_checkpoint
from anticipate_cli.runner.run import run_job
from anticipate_cli.signals import handling_stops
from anticipate_cli.sweep.task import Outcome, Task

SECONDS_TO_SAVE = 10.0


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_locally(tasks: Sequence[Task], work_folder: Path, workers: int) -> Generator[Outcome, None, None]:
    """Run tasks on worker processes. A process pool is not used, as one crash would fail all its runs.

    Args:
        tasks: The runs to make.
        work_folder: Where each writes its result.
        workers: The most processes at a time.

    Yields:
        The outcome of each task, as it finishes.
    """
    waiting = deque(tasks)
    busy: dict[Connection, tuple[_Worker, Task]] = {}
    idle: list[_Worker] = []
    try:
        while waiting or busy:
            while waiting and len(busy) < workers:
                worker, task = idle.pop() if idle else _Worker(), waiting.popleft()
                busy[worker.pipe] = worker, task
                with suppress(OSError):  # a dead worker shows below, when its pipe is read
                    worker.pipe.send((task, work_folder / task.name))
            for pipe in cast(list[Connection], wait(list(busy))):
                worker, task = busy.pop(pipe)
                try:
                    failure = pipe.recv()
                    idle.append(worker)
                except (EOFError, OSError):
                    failure = f"its worker {worker.wait_for_exit()}"
                yield Outcome(task, failure)
    finally:
        everyone = idle + [worker for worker, _ in busy.values()]
        for worker in everyone:
            worker.process.terminate()  # a run answers by saving a checkpoint
        for worker in everyone:
            worker.wait_for_exit()


class _Worker:
    def __init__(self) -> None:
        # Forking is unsafe once threads have run, as they have in a notebook.
        context = multiprocessing.get_context("spawn")
        self.pipe, theirs = context.Pipe()
        self.process = context.Process(target=_serve, args=(theirs,), daemon=True)
        # Ctrl-C reaches the workers too, and one that is still starting would print a traceback.
        with _without_main_script(), handling_stops(signal.SIG_IGN, [signal.SIGINT]):
            self.process.start()
        theirs.close()

    def wait_for_exit(self) -> str:
        """Wait for the process to end, and say how it did."""
        self.pipe.close()
        self.process.join(SECONDS_TO_SAVE)
        self.process.kill()
        self.process.join()
        code = self.process.exitcode or 0
        return (
            f"was ended by signal {-code} ({signal.strsignal(-code)})" if code < 0 else f"exited with {code}"
        )


@contextmanager
def _without_main_script() -> Iterator[None]:
    """Hide the main script: a spawned process would import it, and so start the sweep again."""
    script, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = script


def _serve(pipe: Connection) -> None:
    tqdm.set_lock(threading.RLock())  # its own lock is a semaphore, which a terminated process would leak
    with suppress(EOFError, OSError, KeyboardInterrupt):  # the sweep is over or stopping
        while True:
            pipe.send(_attempt(*pipe.recv()))


def _attempt(task: Task, path: Path) -> str | None:
    try:
        job = task.job()
        try:
            resume = find_checkpoint(Destination(path), job.provenance) is not None
        except InputError:  # left by another scenario
            resume = False
        run_job(job, path, threads=1, force=True, resume=resume, quiet=True)
    except Exception as error:
        return describe(error)
    return None
