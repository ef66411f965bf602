"""Route fields: the cheapest way to each target, through doors and over flights."""
