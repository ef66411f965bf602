"""Fields over the floor: wall distance, routes, zones and the density of the crowd."""
