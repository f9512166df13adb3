"""Outputs are written aside and read back. Only then do they take their place."""
