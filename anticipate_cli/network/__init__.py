"""The floor as rooms that are joined by portals, and where a body can get on it.

It works on shapes alone, and knows no grid.
"""
