"""Ant colonies and exact searches."""
