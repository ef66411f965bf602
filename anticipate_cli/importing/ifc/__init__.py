"""Reading an IFC model."""
