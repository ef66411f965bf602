"""Advisory locks between the writer of a growing result and its readers. HDF5 takes the same kind."""

import sys
import time
from typing import IO


def try_lock(file: IO[bytes], *, exclusive: bool, seconds: float = 0.0) -> bool:
    """Lock an open file until it is closed, waiting so many seconds at most.

    Returns:
        False if someone else holds a lock that conflicts. True also where the system has no such locks.
    """
    if sys.platform == "win32":
        return True
    import fcntl

    deadline = time.monotonic() + seconds
    while True:
        try:
            fcntl.flock(file, (fcntl.LOCK_EX if exclusive else fcntl.LOCK_SH) | fcntl.LOCK_NB)
        except BlockingIOError:
            if time.monotonic() >= deadline:
                return False
            time.sleep(0.002)
        except OSError:  # some network file systems
            return True
        else:
            return True
