"""The chain engine: cost terms, neighbours, noise, the two solvers and the step."""
