import errno
import io
import itertools
from contextlib import closing

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from anticipate_cli.results.opening import open_result
from anticipate_cli.results.read import read_run
from anticipate_cli.results.storage.journal import JournaledFile, journal_of
from anticipate_cli.results.write import ResultWriter
from tests.results.written import LEDGER, SCENE, TOTALS, add_frames, new_writer, write_walk


@given(st.lists(st.tuples(st.integers(0, 60), st.binary(min_size=1, max_size=20), st.booleans())))
def test_it_behaves_as_a_file_and_the_disk_sees_only_commits(tmp_path_factory, writes):
    path = tmp_path_factory.mktemp("journal") / "file"
    expected, committed = io.BytesIO(), None
    with JournaledFile(path, new=True) as file:
        for offset, data, commit in writes:
            for target in (file, expected):
                target.seek(offset)
                target.write(data)
            if commit:
                file.commit()
                committed = expected.getvalue()
            whole = expected.getvalue()
            assert file.seek(0, io.SEEK_END) == len(whole)
            file.seek(offset // 2)
            assert file.read(len(whole) - offset // 2) == whole[offset // 2 :]
    assert (path.read_bytes() if path.exists() else None) == committed


def fail_at_write(monkeypatch, number):
    """Let that write get half way, as a kill or a full disk would."""
    put, count = JournaledFile._put, itertools.count()

    def failing(self, pieces):
        for offset, data in pieces:
            if next(count) == number:
                put(self, [(offset, data[: len(data) // 2])])
                raise OSError(errno.ENOSPC, "")
            put(self, [(offset, data)])

    monkeypatch.setattr(JournaledFile, "_put", failing)


def test_a_commit_cut_short_anywhere_leaves_a_whole_file_that_can_be_continued(tmp_path, monkeypatch):
    unbroken = read_run(write_walk(tmp_path / "unbroken.h5", frames=250))
    frames_seen = set()
    for number in itertools.count():
        path = tmp_path / f"{number}.h5"
        with new_writer(path) as writer, monkeypatch.context() as patch:
            add_frames(writer, range(10))
            mark = writer.commit(LEDGER, TOTALS)
            add_frames(writer, range(10, 200))
            fail_at_write(patch, number)
            try:
                writer.commit(LEDGER, TOTALS)
                break
            except OSError as error:
                assert f"cannot write {path}: No space left" in str(error)
        run = read_run(path)
        frames_seen.add(len(run.census))
        assert run.trajectory.tolist() == unbroken.trajectory[: 2 * len(run.census)].tolist()
        np.testing.assert_equal(run.plans[-1], unbroken.plans[len(run.census) - 1])

        with closing(ResultWriter.reopen(path, SCENE, mark)) as writer:
            add_frames(writer, range(10, 250))
            writer.commit(LEDGER, TOTALS, complete=True)
        assert not journal_of(path).exists()
        assert read_run(path).trajectory.tolist() == unbroken.trajectory.tolist()
        np.testing.assert_equal(read_run(path).plans[199], unbroken.plans[199])
    assert frames_seen == {10, 200}


def test_nothing_is_left_of_a_file_that_was_never_committed(tmp_path):
    with pytest.raises(ZeroDivisionError), new_writer(tmp_path / "walk.h5") as writer:
        add_frames(writer, [0])
        raise ZeroDivisionError
    assert not list(tmp_path.iterdir())


def test_a_reader_keeps_its_save_while_the_run_goes_on(tmp_path):
    path = tmp_path / "walk.h5"
    with new_writer(path) as writer:
        add_frames(writer, range(10))
        writer.commit(LEDGER, TOTALS)
        with open_result(path) as early:
            for first in (10, 200):
                add_frames(writer, range(first, first + 190))
                writer.commit(LEDGER, TOTALS)
                assert len(read_run(path).census) == first + 190
            assert len(early["trajectory"][()]) == 20
    assert not journal_of(path).exists() and len(read_run(path).census) == 390
