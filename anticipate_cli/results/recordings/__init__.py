"""Recorded experiments and other simulators' trajectories."""
