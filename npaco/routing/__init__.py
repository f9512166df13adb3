"""All that lies between a coordinate and a graph problem, and between a path and its line."""
