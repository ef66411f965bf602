"""Reading a DXF drawing."""
