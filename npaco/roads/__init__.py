"""From lines to a network, and from points to places on it."""
