"""The result file: writing, reading, checkpoints and export."""
