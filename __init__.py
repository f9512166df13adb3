"""NPACO: Pareto routing for QGIS. Nothing is imported here, so the core works without QGIS."""


def classFactory(iface: object) -> object:
    from .provider.plugin import Plugin

    return Plugin(iface)
