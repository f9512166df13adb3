"""Graphs, problems on them, and fronts of cost vectors."""
