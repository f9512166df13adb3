"""A headless QGIS with the plugin, and the means to time work and weigh it."""

import multiprocessing
import re
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

from qgis.analysis import QgsNativeAlgorithms
from qgis.core import QgsApplication, QgsProcessingFeedback

from ..provider.plugin import Plugin

_Value = TypeVar("_Value")
_alive: list[object] = []


def start() -> None:
    application: Any = QgsApplication([], True)
    application.initQgis()
    sys.path.append(str(Path(application.pkgDataPath()) / "python" / "plugins"))
    application.processingRegistry().addProvider(QgsNativeAlgorithms())
    _alive.extend([application, plugin := Plugin()])
    plugin.initProcessing()


def timed(work: Callable[..., _Value], *arguments: Any) -> tuple[_Value, float]:
    began = time.perf_counter()
    return work(*arguments), time.perf_counter() - began


def process(algorithm: str, parameters: dict[str, Any], feedback: Any = None) -> tuple[Any, float]:
    """The outputs and the seconds. Each run opens its layers anew."""
    import processing

    parameters = {"OUTPUT": "memory:"} | parameters
    return timed(processing.run, algorithm, parameters, None, feedback or QgsProcessingFeedback())


class Polls(QgsProcessingFeedback):
    """Finds the longest time for which a run does not ask whether it is cancelled.

    It serves as the feedback of an algorithm, and as a `Listener` of the core.
    """

    def __init__(self) -> None:
        super().__init__()
        self.longest = 0.0
        self._last = time.perf_counter()

    def isCanceled(self) -> bool:
        now = time.perf_counter()
        self.longest = max(self.longest, now - self._last)
        self._last = now
        return False

    def cancelled(self) -> bool:
        return self.isCanceled()

    def advance(self, fraction: float) -> None:
        pass

    def info(self, text: str) -> None:
        pass

    def warn(self, text: str) -> None:
        pass


def megabytes(kind: str = "VmHWM") -> float:
    """This process's peak resident memory, or with VmRSS its present one."""
    return int(re.findall(rf"{kind}:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1024


def in_new_process(work: Callable[..., _Value], *arguments: Any) -> _Value:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def weigh(algorithm: str, parameters: dict[str, Any]) -> tuple[float, float]:
    """The peak megabytes of a new QGIS that runs the algorithm, and how many the run added."""
    return in_new_process(_weigh, algorithm, parameters)


def _weigh(algorithm: str, parameters: dict[str, Any]) -> tuple[float, float]:
    import processing  # noqa: F401

    from ..algorithms.layers import roads  # noqa: F401

    start()
    before = megabytes("VmRSS")
    process(algorithm, parameters)
    return megabytes(), megabytes() - before


def require(holds: object, what: str) -> None:
    if not holds:
        raise SystemExit(f"Wrong answer: {what}")


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print()
    for row in (headings, ["---"] * len(headings)):
        print("| " + " | ".join(row) + " |")
    for cells in rows:
        print("| " + " | ".join(map(str, cells)) + " |", flush=True)
