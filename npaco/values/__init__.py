"""Reading attribute values: numbers, speeds, directions, levels, turns and costs."""
