"""What stands in for the plugin where Python is too old for it. It must run on 3.9."""

import sys
from typing import Any


class TooOldPython:
    """A plugin that only says which QGIS to get. `iface` is None in a headless run."""

    def __init__(self, iface: Any) -> None:
        self._iface = iface

    def initProcessing(self) -> None:
        # On Windows, the desktop has no standard error.
        if sys.stderr is not None:
            sys.stderr.write(f"{_message()}\n")

    def initGui(self) -> None:
        if self._iface is not None:
            self._iface.messageBar().pushCritical("NPACO", _message())

    def unload(self) -> None:
        """There is nothing to remove."""


def _message() -> str:
    major, minor = sys.version_info[:2]
    return (
        f"NPACO needs Python 3.10 or later, and this QGIS has {major}.{minor}. On Windows, install "
        "QGIS 3.34.6 or later. On macOS, install a QGIS later than 3.40, or that of conda-forge."
    )
