"""Reads QGIS layers into the core's arrays, columns and shapes. No algorithm need be running."""
