"""Reading an image of a plan."""
