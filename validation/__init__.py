"""The `calibrated` preset against measured crowds, and against cases whose answer is known."""
