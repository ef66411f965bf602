"""The one place that configures Numba: options, and a cache that notices any changed kernel."""

import functools
import hashlib
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import numba.extending

intrinsic: Any = numba.extending.intrinsic
"""Numba's own annotation keeps the typing context among the arguments, which callers do not pass."""
_config: Any = numba.config

# Reference counts cost an atomic operation per array and call; kernels allocate nothing, so they need none.
_OPTIONS: dict[str, Any] = {
    "error_model": "numpy",
    "fastmath": {"contract", "nsz"},
    "no_cfunc_wrapper": True,
    "_nrt": False,
}


def kernel_sources() -> list[Path]:
    """The files whose content ends up in compiled code."""
    package = Path(__file__).parent
    names = ("jit.py", "constants.py", "periodic.py", "records.py", "scene.py", "engine/chains/arrays.py")
    candidates = {*package.glob("engine/**/*.py"), *package.glob("space/**/*.py")}
    with_kernels = {path for path in candidates if b"anticipate_cli.jit" in path.read_bytes()}
    return sorted(with_kernels | {package / name for name in names})


def _source_digest() -> str:
    """Numba only watches a kernel's own file, and would miss a changed callee in another."""
    digest = hashlib.sha256(f"{numba.__version__} {_config.BOUNDSCHECK}".encode())
    for path in kernel_sources():
        digest.update(path.read_bytes())
    return f"{Path(__file__).parent.as_posix()}{digest.hexdigest()}"


@functools.cache
def cache_folder() -> Path | None:
    """The first folder that can be written, or None: then every start compiles."""
    name = hashlib.sha256(_source_digest().encode()).hexdigest()[:16]
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    private = Path(tempfile.gettempdir(), f"anticipate-{os.getuid()}") if hasattr(os, "getuid") else None
    roots = (os.environ.get("NUMBA_CACHE_DIR"), home, private)
    for root in (Path(root) for root in roots if root):
        folder = Path(root, "anticipate", name)
        try:
            if root == private:
                # A cache is code that gets run: in a shared place it must be ours alone.
                root.mkdir(mode=0o700, exist_ok=True)
                if root.lstat().st_uid != os.getuid():
                    continue
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return None


def is_compiled() -> bool:
    """Whether an earlier run has left the compiled engine in the cache."""
    folder = cache_folder()
    return folder is not None and any(folder.rglob("solvers.*.nbc"))


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a function that Python calls. It is cached, and runs without the GIL."""
    folder = cache_folder()
    users_folder = _config.CACHE_DIR
    _config.CACHE_DIR = str(folder)  # read at decoration, so other Numba code keeps its own
    try:
        dispatcher: Any = numba.njit(cache=folder is not None, nogil=True, **_OPTIONS)(function)
    finally:
        _config.CACHE_DIR = users_folder
    _recompile_if_damaged(dispatcher._cache)
    return dispatcher


def _recompile_if_damaged(cache: Any) -> None:
    """Numba lets the errors of an emptied or garbled cache file through, so every later run would fail."""
    load = cache.load_overload

    def load_or_forget(*arguments: Any) -> Any:
        try:
            return load(*arguments)
        except Exception:  # unpickling can raise any kind
            cache.flush()
            return None

    cache.load_overload = load_or_forget


def inlined(function: Callable[..., Any]) -> Any:
    """Compile a function that only kernels call, and that is merged into them."""
    options: dict[str, Any] = _OPTIONS | {"forceinline": True, "no_cpython_wrapper": True}
    return numba.njit(**options)(function)
