"""A library that is missing or unfit is named, with advice that suits the system."""

import subprocess
import sys

import pytest
import shapely
from qgis.core import Qgis
from support.layers import ROOT, THREE_WAYS, refusal, routes

from npaco.algorithms.pareto_routes import ParetoRoutes


def test_a_missing_or_old_library_is_explained(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyproj", None)
    monkeypatch.setattr(shapely, "__version__", "1.8.5")
    can_run, message = ParetoRoutes().canExecute()
    assert not can_run
    for words in ("shapely 1.8.5 is too old", "pyproj cannot be imported", "pip install"):
        assert words in message
    assert refusal(routes, THREE_WAYS) == message


@pytest.mark.parametrize(
    ("platform", "geos", "advice"),
    [
        ("linux", "3.11.1-CAPI-1.17.1", '--no-deps "shapely==2.0.7"'),
        ("linux", "3.10.2-CAPI-1.16.0", '--no-deps --no-binary shapely "shapely>=2.0"'),
        ("win32", "3.11.1-CAPI-1.17.1", 'Shell, run: python -m pip install "shapely>=2.0"'),
        ("darwin", "3.11.1-CAPI-1.17.1", 'app, run: python3 -m pip install "shapely>=2.0"'),
    ],
)
def test_the_shapely_that_is_advised_fits_the_system(monkeypatch, platform, geos, advice):
    monkeypatch.setattr(shapely, "__version__", "1.8.5")
    monkeypatch.setattr(sys, "platform", platform)
    monkeypatch.setattr(Qgis, "geosVersion", lambda: geos)
    assert advice in ParetoRoutes().canExecute()[1]


def test_a_python_process_may_use_a_shapely_with_another_geos(monkeypatch):
    monkeypatch.setattr(shapely, "geos_version_string", "3.9.1")
    assert routes(THREE_WAYS)["ROUTE_COUNT"] == 3


def test_a_shapely_with_no_version_number_is_judged_by_what_it_has(monkeypatch):
    monkeypatch.setattr(shapely, "__version__", "0+unknown")
    assert ParetoRoutes().canExecute() == (True, "")
    monkeypatch.delattr(shapely, "STRtree")
    assert "too old" in ParetoRoutes().canExecute()[1]


def test_a_scipy_whose_compiled_parts_fail_is_to_be_repaired_and_not_installed(monkeypatch):
    monkeypatch.setitem(sys.modules, "scipy.spatial", None)
    message = ParetoRoutes().canExecute()[1]
    assert "scipy cannot be imported" in message
    assert ("pip uninstall numpy scipy" in message, "pip install" in message) == (True, False)


LOADING_WITHOUT_LIBRARIES = """
import sys
import qgis.core, qgis.gui, osgeo.gdal
sys.modules.update(dict.fromkeys(["numpy", "scipy", "shapely", "pyproj"]))
import npaco
import npaco.provider.menu
from npaco.algorithms import ALGORITHMS
npaco.classFactory(None)
for kind in ALGORITHMS:
    kind().initAlgorithm()
print(ALGORITHMS[0]().canExecute()[1])
"""


def test_the_plugin_loads_with_none_of_its_libraries_and_names_them_all(tmp_path):
    (tmp_path / "npaco").symlink_to(ROOT)
    command = [sys.executable, "-c", LOADING_WITHOUT_LIBRARIES]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout.count("cannot be imported") == 4, done.stderr
