import pytest
from qgis.core import QgsProject

import npaco


@pytest.fixture(scope="session", autouse=True)
def plugin(qgis_app, qgis_processing):
    plugin = npaco.classFactory(None)
    plugin.initProcessing()
    return plugin


@pytest.fixture
def project():
    yield QgsProject.instance()
    QgsProject.instance().clear()
