"""A run as the analyses need it: its tracks, floor, walls and lines, and what its people intend."""
