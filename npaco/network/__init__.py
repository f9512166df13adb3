"""From lines and attribute values to a graph, and from points to places on it."""
