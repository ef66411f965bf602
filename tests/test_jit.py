import re
from pathlib import Path

import pytest

from anticipate_cli import jit


def doubled(value):
    return 2 * value


@pytest.mark.parametrize(("suffix", "kept"), [("nbi", 0), ("nbc", 0), ("nbc", 100)])
def test_a_damaged_cache_file_is_compiled_again(tmp_path, monkeypatch, suffix, kept):
    monkeypatch.setattr(jit, "cache_folder", lambda: tmp_path)
    jit.kernel(doubled)(1)
    (path,) = tmp_path.rglob(f"*.{suffix}")
    path.write_bytes(path.read_bytes()[:kept])
    for hits in (0, 1):
        kernel = jit.kernel(doubled)
        assert kernel(21) == 42 and kernel.stats.cache_hits.total() == hits


def test_an_edit_to_any_file_with_kernels_makes_a_new_cache():
    sources = Path(jit.__file__).parent.rglob("*.py")
    with_kernels = {
        path for path in sources if re.search("^@(kernel|inlined)$", path.read_text("utf-8"), re.M)
    }
    assert len(with_kernels) > 30 and with_kernels <= set(jit.kernel_sources())
