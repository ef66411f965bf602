"""Whether a run may go on from what an earlier one left."""

from pathlib import Path
from typing import TYPE_CHECKING

from anticipate_cli.errors import InputError
from anticipate_cli.results.opening import open_result
from anticipate_cli.results.provenance import Provenance
from anticipate_cli.results.read import read_provenance
from anticipate_cli.results.storage.checkpoint import Checkpoint, load_checkpoint
from anticipate_cli.results.storage.destination import Destination
from anticipate_cli.results.write import table_lengths

if TYPE_CHECKING:
    from anticipate_cli.engine.simulation import Simulation


def is_finished(destination: Destination, provenance: Provenance) -> bool:
    """Whether the result is there and complete. Raises InputError if it is that of another run."""
    if destination.partial.exists() or not destination.result.exists():
        return False
    return _require_same_run(destination.result, provenance)


def find_checkpoint(destination: Destination, provenance: Provenance) -> Checkpoint | None:
    """None if the earlier run was stopped before it had saved one."""
    if not destination.partial.exists():
        return None
    _require_same_run(destination.partial, provenance)
    if not destination.checkpoint.exists():
        return None
    checkpoint = load_checkpoint(destination.checkpoint)
    with open_result(destination.partial) as file:
        if any(held < checkpoint.lengths[name] for name, held in table_lengths(file).items()):
            raise InputError(
                f"{destination.partial} is older than its checkpoint; run without --resume to start again"
            )
    return checkpoint


def restore(simulation: "Simulation", checkpoint: Checkpoint, path: Path) -> None:
    """Give the simulation the state that was read from `path`, or refuse one that another engine saved."""
    try:
        simulation.restore(checkpoint.state)
    except (LookupError, ValueError, TypeError) as error:
        raise InputError(
            f"the checkpoint {path} does not fit this build of the engine. The partial result can still be "
            "plotted and analysed; to start again, run without --resume or delete the checkpoint"
        ) from error


def _require_same_run(path: Path, provenance: Provenance) -> bool:
    """Returns whether the run in `path` is complete."""
    earlier, complete = read_provenance(path)
    if earlier.producer != provenance.producer:
        raise InputError(
            f"cannot resume {path}: it was made by {earlier.producer}, and {provenance.producer} would not "
            "give the same run.\nIt can still be plotted and analysed. Resume it with the release that made "
            "it, or run without --resume to start again; the file is then kept under a numbered name."
        )
    if not provenance.is_same_run(earlier):
        listed = "".join(f"\n  {change}" for change in provenance.changes_since(earlier))
        raise InputError(
            f"cannot resume {path}: the scenario has changed{listed}\n"
            "Undo the change, or run without --resume to start again."
        )
    return complete
