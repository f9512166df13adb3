"""Registers the provider and, with a GUI, the menu."""

from typing import Any

from qgis.core import QgsApplication

from .provider import Provider


class Plugin:
    def __init__(self, iface: Any = None) -> None:
        self._iface = iface
        self._provider: Provider | None = None
        self.menu: Any = None

    def initProcessing(self) -> None:
        if self._provider is None and (registry := QgsApplication.processingRegistry()):
            provider = Provider()
            if registry.addProvider(provider):
                self._provider = provider
                # Only now can the models find the algorithms that they use.
                provider.refreshAlgorithms()

    def initGui(self) -> None:
        self.initProcessing()
        if self._iface is not None and self.menu is None:
            from .menu import Menu

            self.menu = Menu(self._iface)

    def unload(self) -> None:
        if self.menu is not None:
            self.menu.remove()
            self.menu = None
        if self._provider is not None and (registry := QgsApplication.processingRegistry()):
            # By id: at exit the registry may already have deleted the object.
            registry.removeProvider("npaco")
            self._provider = None
