"""Each person's own way through the rooms: what they expect of it, and when they change it."""
