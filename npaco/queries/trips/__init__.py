"""The routes of one trip: from a start, by way of any stops, to an end."""
