"""Twelve recorded crowds, and 32 figures measured on them by which the `calibrated` preset is judged."""

from validation.recorded.cases import CASES
from validation.recorded.figures import EXPERIMENTS, FIGURES, HELD_OUT, measure

__all__ = ["CASES", "EXPERIMENTS", "FIGURES", "HELD_OUT", "measure"]
