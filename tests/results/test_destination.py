import shutil

import pytest

from anticipate_cli import files
from anticipate_cli.results.read import locate
from anticipate_cli.results.storage.checkpoint import Checkpoint, save_checkpoint
from anticipate_cli.results.storage.destination import Destination
from anticipate_cli.results.storage.journal import journal_of
from tests.results.written import LEDGER, TOTALS, new_writer, write_walk


def start_run(place):
    with new_writer(place.partial) as writer:
        save_checkpoint(place.checkpoint, Checkpoint({}, writer.commit(LEDGER, TOTALS)))


@pytest.mark.parametrize("name", ["a.partial.h5", "a.h5.checkpoint", "a.partial.h5.journal"])
@pytest.mark.parametrize("is_result", [True, False])
def test_a_user_s_file_with_a_working_name_is_left_alone(tmp_path, name, is_result):
    own = tmp_path / name
    shutil.move(write_walk(tmp_path / "other.h5"), own) if is_result else own.write_text("notes")
    before, place = own.read_bytes(), Destination(tmp_path / "a.h5")
    place.clear_unfinished(keep=False)
    start_run(place)
    assert locate(place.result) == place.partial
    place.publish(keep=False)
    assert own.read_bytes() == before and {path.name for path in tmp_path.iterdir()} == {name, "a.h5"}


def test_the_next_run_clears_what_a_kill_left_of_its_own_files(tmp_path):
    place = Destination(tmp_path / "a.h5")
    start_run(place)
    killed = [files.replacing(path) for path in (journal_of(place.partial), tmp_path / "b.h5")]
    own, other = (saving.__enter__() for saving in killed)
    own.touch()
    other.touch()
    with Destination(place.result).claimed():
        Destination(place.result).clear_unfinished(keep=False)
    assert list(tmp_path.iterdir()) == [other]
