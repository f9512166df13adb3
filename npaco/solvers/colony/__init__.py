"""The ant colonies: one engine, and the rules of the paper and its rivals."""
