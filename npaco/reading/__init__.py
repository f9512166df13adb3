"""From a table of roads to a network, for the algorithms, the panel and the library alike."""
