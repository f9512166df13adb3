"""The only code that touches features: reading, writing and styling."""
