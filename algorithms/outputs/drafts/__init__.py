"""Drafts of outputs: written aside and read back, and only then put in the destination."""
