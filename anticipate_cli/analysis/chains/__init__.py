"""How plans fluctuate in artificial time, measured and in theory."""
