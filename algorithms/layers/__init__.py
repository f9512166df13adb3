"""Features in: from a feature source to columns and shapes. No algorithm need be running."""
