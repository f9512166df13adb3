import itertools
import re
import threading
from pathlib import Path

from qgis.core import (
    QgsApplication,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingUtils,
)
from qgis.PyQt.QtCore import QEventLoop, QThread
from support.layers import COQUIMBO, THREE_WAYS, Log, close_to, run, trip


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
    assert len([step for step in steps if step < 30]) > 3
    assert max(later - sooner for sooner, later in itertools.pairwise([0, *steps])) < 30
    assert len([step for step in steps if step > 90]) > 5
    for stage in ("Network", "Restriction by cost bounds", "Simplification", "Search"):
        assert float(re.search(rf"{stage}: .*\((.*) s\)", found.log)[1]) < 100


def test_a_run_works_after_the_thread_of_an_earlier_one_has_ended():
    # An ellipsoid that no other test uses, so that nothing about it is cached yet.
    roads = ["LINESTRING(20 40, 20.01 40)"]
    parameters = trip(roads, (20, 40), (20.01, 40), "EPSG:4284")
    ran, may_end = threading.Event(), threading.Event()

    class Worker(QThread):
        def run(self):
            algorithm = QgsApplication.processingRegistry().algorithmById("npaco:shortestroute")
            algorithm.run(parameters | {"OUTPUT": "memory:"}, QgsProcessingContext(), Log())
            ran.set()
            may_end.wait(60)

    (worker := Worker()).start()
    assert ran.wait(60)
    before = run("shortestroute", **parameters).column("length_m")
    may_end.set()
    worker.wait()
    QThread.msleep(200)
    assert run("shortestroute", **parameters).column("length_m") == before == close_to([853.95])


def test_the_toolbox_groups_have_their_icons():
    for algorithm in QgsApplication.processingRegistry().providerById("npaco").algorithms():
        assert Path(algorithm.svgIconPath()).is_file()
