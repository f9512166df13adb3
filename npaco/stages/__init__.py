"""Stages that shrink the graph before a solver sees it."""
