"""Finding flights and landings, and joining them to the levels."""
