"""GDAL's errors as ours, whether or not someone has switched its exceptions on."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from osgeo import gdal


class GdalError(OSError):
    pass


@contextmanager
def checked() -> Iterator[None]:
    """Raises the first error that GDAL reports in this thread, at the latest on leaving."""
    errors: list[str] = []

    def note(level: int, number: int, text: str) -> None:
        if level >= gdal.CE_Failure:
            errors.append(text)

    with ExitStack() as stack:
        if hasattr(gdal, "ExceptionMgr"):
            stack.enter_context(gdal.ExceptionMgr(useExceptions=True))
        gdal.PushErrorHandler(note)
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


def opened(path: object, flags: int = gdal.OF_VECTOR, **options: Any) -> Any:
    """The dataset, or None if GDAL cannot open it."""
    dataset = None
    with suppress(GdalError), checked():
        dataset = gdal.OpenEx(str(path), flags, **options)
    return dataset


def layers_of(dataset: Any) -> list[Any]:
    """Without the table in which QGIS keeps styles."""
    layers = map(dataset.GetLayer, range(dataset.GetLayerCount()))
    return [layer for layer in layers if layer.GetName() != "layer_styles"]
