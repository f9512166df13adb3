from qgis.core import (
    QgsApplication,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingUtils,
)
from qgis.PyQt.QtCore import QEventLoop
from support.layers import COQUIMBO, THREE_WAYS, Log, run, trip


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
