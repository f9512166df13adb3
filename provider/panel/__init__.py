"""The dock beside the map. It routes by the algorithms' code, and headless runs never import it."""
