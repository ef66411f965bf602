"""From a scenario to a result file: progress, checkpoints, resuming and the closing summary."""

from anticipate_cli.runner.run import run_scenario
from anticipate_cli.runner.summary import Summary

__all__ = ["Summary", "run_scenario"]
