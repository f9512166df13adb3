"""Which of the libraries that the core needs are missing, and how to get them."""

import importlib
import re
import sys

from .translation import tr

_OLDEST = {"numpy": (1, 21), "scipy": (1, 8), "shapely": (2, 0), "pyproj": (3, 0)}


def missing_dependencies() -> str:
    """Empty if all is well."""
    faults = {name: fault for name in _OLDEST if (fault := _fault(name))}
    if not faults:
        return ""
    wanted = " ".join(f'"{name}>={_OLDEST[name][0]}.{_OLDEST[name][1]}"' for name in faults)
    if sys.platform == "win32":
        where = tr("In the OSGeo4W Shell, run: python -m pip install {packages}")
    elif sys.platform == "darwin":
        where = tr("With the python3 inside QGIS.app, run: python3 -m pip install {packages}")
    else:
        where = tr(
            "Install the distribution's python3 packages, or if they are too old, run: "
            "/usr/bin/python3 -m pip install --user --break-system-packages --no-deps {packages}"
        )
    return tr("NPACO cannot run: {faults}. {where} and restart QGIS.").format(
        faults="; ".join(faults.values()), where=where.format(packages=wanted)
    )


def _fault(name: str) -> str:
    try:
        version = importlib.import_module(name).__version__
    # A library built for another NumPy fails with almost any kind of error.
    except Exception as error:
        return tr("{name} cannot be imported ({error})").format(name=name, error=error)
    if tuple(map(int, re.findall(r"\d+", version)[:2])) < _OLDEST[name]:
        return tr("{name} {version} is too old").format(name=name, version=version)
    return ""
