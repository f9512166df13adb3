"""The core: arrays in, arrays out. It imports neither QGIS nor Qt; see `api` for scripts."""
