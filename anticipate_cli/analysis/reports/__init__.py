"""From what was measured in each run to tables with errors over seeds."""
