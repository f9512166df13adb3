"""The roads that can be reached from a point within budgets."""
