"""Calls to GDAL that fail in one way, whether or not its exceptions are switched on."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from osgeo import gdal

from ...npaco.errors import CancelledError
from ...npaco.progress import Feedback

# The table in which QGIS keeps the styles of a GeoPackage's layers.
STYLE_TABLE = "layer_styles"
_SECONDS_BETWEEN_CHECKS = 0.1


class GdalError(OSError):
    """An error that GDAL reported."""


@contextmanager
def raising_gdal_errors() -> Iterator[None]:
    """Raises the first error that GDAL reports in this thread, at the latest on leaving."""
    errors: list[str] = []

    def record(level: int, number: int, text: str) -> None:
        if level >= gdal.CE_Failure:
            errors.append(text)

    with ExitStack() as stack:
        if hasattr(gdal, "ExceptionMgr"):
            stack.enter_context(gdal.ExceptionMgr(useExceptions=True))
        gdal.PushErrorHandler(record)
        stack.callback(gdal.PopErrorHandler)
        try:
            yield
        except RuntimeError as error:
            errors.append(str(error))
        except (AttributeError, TypeError, ValueError):
            # Without exceptions, a call that failed has returned None.
            if not errors:
                raise
    if errors:
        raise GdalError(errors[0])


def open_dataset(path: object, flags: int = gdal.OF_VECTOR, **options: Any) -> Any:
    """The dataset at a path, or None if GDAL cannot open it."""
    dataset = None
    with suppress(GdalError), raising_gdal_errors():
        dataset = gdal.OpenEx(str(path), flags, **options)
    return dataset


def data_layers(dataset: Any) -> list[Any]:
    """The layers of a dataset, without the table of styles."""
    layers = map(dataset.GetLayer, range(dataset.GetLayerCount()))
    return [layer for layer in layers if layer.GetName() != STYLE_TABLE]


def build_spatial_index(package: Any, table: Any, feedback: Feedback) -> None:
    """Index a GeoPackage's table. For a million rows that can take half a minute, in one call.

    So a second thread watches the feedback meanwhile, and interrupts SQLite if it is cancelled.
    """
    is_done = threading.Event()

    def watch() -> None:
        while not is_done.wait(_SECONDS_BETWEEN_CHECKS):
            try:
                feedback.check()
            except CancelledError:
                package.AbortSQL()

    names = (name.replace("'", "''") for name in (table.GetName(), table.GetGeometryColumn()))
    statement = "SELECT CreateSpatialIndex('{}', '{}')".format(*names)
    watcher = threading.Thread(target=watch, name="npaco-index")
    watcher.start()
    try:
        with raising_gdal_errors():
            package.ReleaseResultSet(package.ExecuteSQL(statement))
    finally:
        is_done.set()
        watcher.join()
        # An interrupted call fails, and the cancel is the cause to report.
        feedback.check()
