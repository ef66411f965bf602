"""The floor as rooms that are joined by portals. It works on shapes alone, and knows no grid."""
