"""What a cell means: numbers, speeds, directions, levels and costs."""
