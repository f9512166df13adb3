"""The dock on the map. It has no routing of its own, and headless runs never import it."""
