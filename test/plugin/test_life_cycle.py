import sys

import pytest
import shapely
from qgis.core import (
    Qgis,
    QgsApplication,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingUtils,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QEventLoop
from support.layers import COQUIMBO, THREE_WAYS, Log, refusal, routes, run, trip


def registered():
    provider = QgsApplication.processingRegistry().providerById("npaco")
    return [] if provider is None else provider.algorithms()


def test_the_plugin_unloads_and_loads_again(plugin):
    plugin.unload()
    assert registered() == []
    plugin.initGui()
    plugin.initProcessing()
    assert len(registered()) == 11


def test_everything_in_the_toolbox_has_help_tags_and_an_icon():
    for algorithm in registered():
        assert "Example" in algorithm.shortHelpString()
        assert algorithm.tags()
        assert not algorithm.icon().pixmap(16).isNull()
        assert [p.name() for p in algorithm.parameterDefinitions() if not p.help()] == []


def test_a_missing_or_old_library_is_explained(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyproj", None)
    monkeypatch.setattr(shapely, "__version__", "1.8.5")
    able, message = registered()[0].canExecute()
    assert not able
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
    assert advice in registered()[0].canExecute()[1]


def test_a_python_process_may_use_a_shapely_with_another_geos(monkeypatch):
    monkeypatch.setattr(shapely, "geos_version_string", "3.9.1")
    assert routes(THREE_WAYS)["ROUTE_COUNT"] == 3


def test_the_algorithm_runs_twice_in_a_row_as_a_background_task():
    algorithm = QgsApplication.processingRegistry().algorithmById("npaco:paretoroutes")
    # In a projected CRS, as it is transforming coordinates that can crash a second thread.
    parameters = trip(THREE_WAYS) | {"SECOND_COST": '"c" * 2', "OUTPUT": "memory:"}
    for _ in range(2):
        context, log, loop, ended = QgsProcessingContext(), Log(), QEventLoop(), []
        task = QgsProcessingAlgRunnerTask(algorithm, parameters, context, log)
        task.executed.connect(lambda *outcome, ended=ended: ended.extend(outcome))
        task.executed.connect(loop.quit)
        QgsApplication.taskManager().addTask(task)
        loop.exec()
        succeeded, results = ended
        assert succeeded, log.lines
        assert QgsProcessingUtils.mapLayerFromString(results["OUTPUT"], context).featureCount() == 3


def test_progress_rises_and_the_log_has_a_line_for_each_stage():
    log, steps = Log(), []
    log.progressChanged.connect(steps.append)
    found = run("paretoroutes", log, **COQUIMBO)
    assert steps == sorted(steps)
    assert len(steps) > 20
    for stage in ("Network", "Restriction by cost bounds", "Simplification", "Search"):
        assert f"{stage}: " in found.log


@pytest.mark.parametrize("percent", [10, 60, 95])
@pytest.mark.parametrize("suffix", ["gpkg", "shp"])
def test_cancelling_at_any_stage_leaves_no_output(percent, suffix, tmp_path):
    log = Log()
    log.progressChanged.connect(lambda done: log.cancel() if done >= percent else None)
    output = str(tmp_path / f"routes.{suffix}")
    assert "Cancelled" in refusal(run, "paretoroutes", log, **COQUIMBO, SOLVER=1, OUTPUT=output)
    assert list(tmp_path.iterdir()) == []


def test_cancelling_empties_its_own_table_and_spares_the_others_in_the_file(tmp_path):
    path = routes(THREE_WAYS, OUTPUT=str(tmp_path / "both.gpkg"))["OUTPUT"]
    log = Log()
    log.progressChanged.connect(lambda done: log.cancel() if done >= 95 else None)
    table = f"ogr:dbname='{path}' table=\"new\" (geom)"
    refusal(run, "paretoroutes", log, **COQUIMBO, SOLVER=1, OUTPUT=table)
    counts = [QgsVectorLayer(f"{path}|layername={name}").featureCount() for name in ("both", "new")]
    assert counts == [3, 0]


def test_an_output_never_overwrites_an_input_or_another_output(tmp_path):
    path = run("restrictarea", **trip(THREE_WAYS), RESTRICTION=4, OUTPUT=str(tmp_path / "a.gpkg"))[
        "OUTPUT"
    ]
    assert "overwrite" in refusal(routes, path, OUTPUT=path)
    assert "overwrite" in refusal(routes, THREE_WAYS, OUTPUT=path, OUTPUT_SEGMENTS=path)
    assert QgsVectorLayer(path).featureCount() == 4
