"""Every test of the core runs a second time with the integers of NumPy 1.x on Windows."""

import itertools
import os
import sys
from types import SimpleNamespace

import numpy as np
import pytest
from support.layers import ROOT


class WindowsNumPy:
    """There, whatever NumPy makes of Python's integers, or adds up from flags, has 32 bits."""

    def __getattr__(self, name):
        return getattr(np, name)

    def arange(self, *limits, **options):
        made = np.arange(*limits, **options)
        return _narrow(made) if not options and all(type(n) is int for n in limits) else made

    def full(self, shape, value, dtype=None):
        return np.full(shape, value, dtype or (np.int32 if type(value) is int else None))

    def array(self, values, dtype=None):
        made = np.array(values, dtype)
        return made if dtype or isinstance(values, np.ndarray) else _narrow(made)

    def where(self, condition, yes, no):
        made = np.where(condition, yes, no)
        return _narrow(made) if type(yes) is type(no) is int else made

    def cumsum(self, values, axis=None, dtype=None):
        values = np.asarray(values)
        is_small = values.dtype.kind in "bi" and values.dtype.itemsize <= 4
        return np.cumsum(values, axis, dtype or (np.int32 if is_small else None))


def _narrow(values):
    fits = values.dtype.kind == "i" and np.abs(values).max(initial=0) < 2**31
    return values.astype(np.int32) if fits else values


def pytest_generate_tests(metafunc):
    if not metafunc.definition.get_closest_marker("once"):
        metafunc.parametrize("default_integers", ["64 bits", "32 bits"], indirect=True)


@pytest.fixture(autouse=True)
def default_integers(request, monkeypatch):
    if getattr(request, "param", "") == "32 bits":
        for name, module in list(sys.modules.items()):
            if name.startswith("npaco.npaco.") and hasattr(module, "np"):
                monkeypatch.setattr(module, "np", WindowsNumPy())


@pytest.fixture
def ticking_clock(monkeypatch):
    """Makes the deadlines' clock advance by one second each time that it is read."""
    ticks = itertools.count()
    monkeypatch.setattr("npaco.npaco.progress.time", SimpleNamespace(perf_counter=ticks.__next__))
    return ticks


@pytest.fixture
def importable(tmp_path, monkeypatch):
    """Lets new processes import the checkout as npaco."""
    (tmp_path / "npaco").symlink_to(ROOT)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    monkeypatch.chdir(tmp_path)
