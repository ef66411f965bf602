"""The result file's tables, and the set-up of a run to and from them."""
