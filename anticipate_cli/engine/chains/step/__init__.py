"""Turning relaxed plans into one step in real time."""
