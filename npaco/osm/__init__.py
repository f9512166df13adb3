"""From an OpenStreetMap file to a road layer that carries its own rules."""
