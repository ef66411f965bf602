"""What a fire engineer asks of a run: rooms, travel distances, openings, and a hand calculation."""
