"""Stops an import before it fills the memory."""

import ctypes
import os
import sys

from ..errors import InputError
from ..progress import Feedback

# The import's peak for each node of a kept way, a little above the slope in docs/performance.md.
_BYTES_PER_NODE = 300


def installed_bytes() -> int:
    if sys.platform == "win32":
        kilobytes = ctypes.c_ulonglong()
        ctypes.windll.kernel32.GetPhysicallyInstalledSystemMemory(ctypes.byref(kilobytes))
        return 1024 * kilobytes.value or sys.maxsize
    return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")


class Budget:
    """Warns at half of the computer's memory, and refuses at all of it."""

    def __init__(self, feedback: Feedback) -> None:
        self._feedback, self._nodes = feedback, 0
        self._most = installed_bytes() // _BYTES_PER_NODE

    def spend(self, nodes: int) -> None:
        self._nodes += nodes
        if self._nodes > self._most:
            raise InputError(
                f"The roads have over {self._most:,} nodes, more than fit in this computer's "
                "memory. Set an EXTENT, or use a smaller extract."
            )
        if self._nodes - nodes <= self._most // 2 < self._nodes:
            self._feedback.warn(
                "This import needs over half of the computer's memory. If it slows down, cancel "
                "it and set an EXTENT."
            )
