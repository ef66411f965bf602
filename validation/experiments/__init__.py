"""Cases with a measured or demanded result. Only the corridor one-way and the bottleneck are fitted."""
