"""The QGIS that the plugin runs in: its version, its libraries and its language."""
