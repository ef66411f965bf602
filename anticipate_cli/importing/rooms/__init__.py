"""The rooms of a level: the spaces of a model, or what walls and doors enclose."""
