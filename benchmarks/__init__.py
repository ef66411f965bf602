"""`make bench`: speed and memory beside their targets. docs/performance.md gives the method."""
