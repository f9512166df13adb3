"""What QGIS loads: the plugin, its Processing provider, its menu and its panel."""
