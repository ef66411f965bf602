"""Grids over the floor, and the fields on them that never change: walls, passages and zones."""
