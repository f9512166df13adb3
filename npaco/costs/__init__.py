"""Second costs made from points, zones, rasters and elevation models."""
