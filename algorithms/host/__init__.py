"""The QGIS that we run in: its version, its libraries and its language."""
