"""A crowd simulator in which people plan ahead."""
