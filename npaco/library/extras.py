"""The libraries that only some functions need."""

import importlib
from typing import Any

_EXTRAS = {"geopandas": "geopandas", "pandas": "geopandas", "matplotlib": "plot", "pyarrow": "dask"}


def library(name: str) -> Any:
    try:
        return importlib.import_module(name)
    except ImportError as error:
        extra = _EXTRAS[package := name.partition(".")[0]]
        raise ImportError(
            f"This needs {package}, which cannot be imported ({error}). Install NPACO with its "
            f'extra "{extra}", npaco[{extra}], or run: pip install {package}'
        ) from error
