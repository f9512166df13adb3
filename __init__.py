"""NPACO: Pareto routing for QGIS and for Python. See docs/python.md.

The API is imported on first use, so that QGIS loads the plugin even without NumPy or SciPy.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .npaco.api import *  # noqa: F403

    __version__: str

_API = """
    Front Graph InputError Network NoRouteError NpacoError Outcome Reach Restriction Result Route
    Settings Simplification Solver Study Visibility pareto_front pareto_routes reach read_osm
    read_roads road_network route_pairs study write_study
"""


def classFactory(iface: object) -> object:
    from .provider.plugin import Plugin

    return Plugin(iface)


def _version() -> str:
    from configparser import ConfigParser
    from pathlib import Path

    (metadata := ConfigParser()).read(Path(__file__).with_name("metadata.txt"), "utf-8")
    return metadata["general"]["version"]


def _on_first_use(name: str) -> object:
    if name == "__version__":
        return _version()
    if name not in _API.split():
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from .npaco import api

    return getattr(api, name)


def __dir__() -> list[str]:
    return [*globals(), "__version__", *_API.split()]


if not TYPE_CHECKING:
    __all__, __getattr__ = _API.split(), _on_first_use
