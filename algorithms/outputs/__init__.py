"""Features out: sinks, writers and styles."""
