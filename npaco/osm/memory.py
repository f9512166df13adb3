"""Stops an import before it fills the memory."""

import ctypes
import os
import sys

from ..errors import InputError
from ..progress import Feedback

# The import's peak for each node of a kept way, a little above the slope in docs/performance.md.
_BYTES_PER_NODE = 300


def installed_bytes() -> int:
    """The size of the computer's memory. Where Windows cannot tell, it counts as unlimited."""
    if sys.platform == "win32":
        kilobytes = ctypes.c_ulonglong()
        ctypes.windll.kernel32.GetPhysicallyInstalledSystemMemory(ctypes.byref(kilobytes))
        return 1024 * kilobytes.value if kilobytes.value else sys.maxsize
    return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")


class MemoryGuard:
    """Estimates an import's need of memory. It warns at half the computer's, and refuses at all."""

    def __init__(self, feedback: Feedback) -> None:
        self._feedback = feedback
        self._max_nodes = installed_bytes() // _BYTES_PER_NODE
        self._nodes = 0
        self._has_warned = False

    def add_nodes(self, count: int) -> None:
        """Count the nodes of a way that is kept."""
        self._nodes += count
        if self._nodes > self._max_nodes:
            raise InputError(
                f"The roads have over {self._max_nodes:,} nodes, more than fit in this computer's "
                "memory. Set an EXTENT, or use a smaller extract."
            )
        if self._nodes > self._max_nodes // 2 and not self._has_warned:
            self._has_warned = True
            self._feedback.warn(
                "This import needs over half of the computer's memory. If it slows down, cancel "
                "it and set an EXTENT."
            )
