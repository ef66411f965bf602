"""Finding walls, the openings in them, and what they enclose."""
