"""Registers the provider, with or without a GUI."""

from qgis.core import QgsApplication

from .provider import Provider


class Plugin:
    def __init__(self) -> None:
        self._provider: Provider | None = None

    def initProcessing(self) -> None:
        if self._provider is None and (registry := QgsApplication.processingRegistry()):
            provider = Provider()
            if registry.addProvider(provider):
                self._provider = provider

    def initGui(self) -> None:
        self.initProcessing()

    def unload(self) -> None:
        if self._provider is not None and (registry := QgsApplication.processingRegistry()):
            # By id: at exit the registry may already have deleted the object.
            registry.removeProvider("npaco")
            self._provider = None
