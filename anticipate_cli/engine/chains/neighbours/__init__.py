"""Listing who comes near whom, for each block of a plan."""
