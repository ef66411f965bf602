"""The network of rooms and portals on the route grid, and the fields that lead through it."""
