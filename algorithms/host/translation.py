"""Marks the text that the toolbox shows, so that a translator can replace it."""

from qgis.PyQt.QtCore import QCoreApplication


def tr(text: str) -> str:
    """The text in the user's language, if there is a translation."""
    return str(QCoreApplication.translate("Npaco", text))
