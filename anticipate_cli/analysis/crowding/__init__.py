"""Where it is dense, and where people wait."""
