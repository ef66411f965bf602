"""How long people take, how fast they walk, and who never arrives."""
