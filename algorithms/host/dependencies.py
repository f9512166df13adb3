"""Which of the libraries that the core needs are missing or unfit, and how to get them."""

import ctypes
import importlib
import re
import sys
from types import ModuleType

from qgis.core import Qgis

from .translation import tr

_OLDEST = {"numpy": (1, 21), "scipy": (1, 8), "shapely": (2, 0), "pyproj": (3, 0)}
# SciPy loads its compiled parts only when they are asked for, and they fail with an unfit NumPy.
_COMPILED_PARTS = {"scipy": ("sparse.csgraph", "sparse.linalg", "spatial", "ndimage")}


def missing_dependencies() -> str:
    """A message that names the unusable libraries and how to install them, or "" if none is."""
    faults = {name: _fault(name) for name in _OLDEST}
    faults = {name: fault for name, fault in faults.items() if fault}
    if not faults:
        return ""
    requirements = " ".join(map(_requirement, faults))
    if any(map(_is_broken, faults)):
        where = _repair_advice()
    elif sys.platform == "win32":
        where = tr("In the OSGeo4W Shell, run: python -m pip install {packages}")
    elif sys.platform == "darwin":
        where = tr("With the python3 inside QGIS.app, run: python3 -m pip install {packages}")
    else:
        where = tr(
            "Use the distribution's python3 packages, and uninstall any copy that pip put before "
            "them. If they are too old, run: /usr/bin/python3 -m pip install --user "
            "--break-system-packages --force-reinstall --no-deps {packages}"
        )
    return tr("NPACO cannot run: {faults}. {where} and restart QGIS.").format(
        faults="; ".join(faults.values()), where=where.format(packages=requirements)
    )


def _repair_advice() -> str:
    """What to do about a library that is there and does not load. pip would see no fault."""
    commands = {"win32": "python", "darwin": "python3"}
    return tr(
        "Mostly pip has put a newer NumPy or SciPy before those that came with QGIS. Remove those "
        'copies with "{python} -m pip uninstall numpy scipy" ({where}). If that does not help, '
        "install QGIS and its Python packages again"
    ).format(
        python=commands.get(sys.platform, "/usr/bin/python3"),
        where=tr("in the OSGeo4W Shell") if sys.platform == "win32" else tr("with QGIS's Python"),
    )


def _load(name: str) -> ModuleType:
    library = importlib.import_module(name)
    for part in _COMPILED_PARTS.get(name, ()):
        importlib.import_module(f"{name}.{part}")
    return library


def _is_broken(name: str) -> bool:
    """Whether a library is there, but does not load."""
    try:
        _load(name)
    except Exception as error:
        return not (isinstance(error, ModuleNotFoundError) and error.name in _OLDEST)
    return False


def _fault(name: str) -> str:
    """Why a library cannot be used, or "" if it can."""
    try:
        library = _load(name)
        version = library.__version__
    # A library built for another NumPy fails with almost any kind of error.
    except Exception as error:
        return tr("{name} cannot be imported ({error})").format(name=name, error=error)
    if _is_too_old(name, library):
        return tr("{name} {version} is too old").format(name=name, version=version)
    if name == "shapely" and _clashes(library.geos_version_string):
        return tr(
            "shapely {version} was built for GEOS {geos}, and would crash this QGIS, which has "
            "GEOS {qgis_geos}"
        ).format(
            version=version,
            geos=library.geos_version_string,
            qgis_geos=Qgis.geosVersion().split("-")[0],
        )
    return ""


def _is_too_old(name: str, library: ModuleType) -> bool:
    version = library.__version__
    if len(_series(version)) == 2 and "unknown" not in version:
        return _series(version) < _OLDEST[name]
    # Some builds call themselves "0+unknown". Shapely 2 is then told by what it exports.
    return name == "shapely" and not hasattr(library, "STRtree")


def _clashes(geos: str) -> bool:
    """Whether a Shapely that was built for this version of GEOS would crash the program.

    On Linux, the GEOS that a program is linked to takes the place of parts of the one in a Shapely
    wheel. A Python process that imports QGIS keeps the two apart, and so do Windows and macOS.
    """
    shared = sys.platform == "linux" and hasattr(ctypes.CDLL(None), "GEOSversion")
    return shared and _series(geos) != _series(Qgis.geosVersion())


def _requirement(name: str) -> str:
    """The arguments with which pip installs a version of the library that suits this QGIS."""
    oldest = '"{}>={}.{}"'.format(name, *_OLDEST[name])
    if name != "shapely" or sys.platform != "linux":
        return oldest
    if _series(Qgis.geosVersion()) == (3, 11):
        return '"shapely==2.0.7"'
    return f"--no-binary shapely {oldest}"


def _series(version: str) -> tuple[int, ...]:
    """The major and minor numbers of a version."""
    return tuple(map(int, re.findall(r"\d+", version)[:2]))
