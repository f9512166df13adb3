"""The plugin's life cycle."""

from typing import Any

from qgis.core import QgsApplication

from .provider import Provider


class Plugin:
    """Registers the provider and, with a GUI, the menu. `iface` is None in a headless run."""

    def __init__(self, iface: Any = None) -> None:
        self._iface = iface
        self._provider: Provider | None = None
        self.menu: Any = None

    def initProcessing(self) -> None:
        registry = QgsApplication.processingRegistry()
        if self._provider is not None or not registry:
            return
        provider = Provider()
        if registry.addProvider(provider):
            self._provider = provider
            # The models can find their algorithms only once the provider is registered.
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
        if self._provider is None:
            return
        if registry := QgsApplication.processingRegistry():
            # By id: at exit the registry may already have deleted the object.
            registry.removeProvider("npaco")
            self._provider = None
