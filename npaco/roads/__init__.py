"""The geometry and topology of roads: where lines lie, how long they are, and where they meet."""
