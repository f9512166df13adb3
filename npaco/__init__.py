"""The core: arrays in, arrays out. It imports neither QGIS nor Qt; see `api` for scripts."""

import importlib


def __getattr__(name: str) -> object:
    """The API, for a script in the clone's own folder. There, `import npaco` finds this package."""
    if __name__ == "npaco" and name != "api" and not name.startswith("_"):
        api = importlib.import_module("npaco.api")
        if name in api.__all__:
            return getattr(api, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
