"""Whether a front is the one that brute force found."""

import numpy as np


def assert_same_front(found, expected, margin):
    """Within the margin, each covers the other, and nothing was found that is clearly beaten."""
    assert bool(found) == bool(expected)
    if found:
        ahead = np.array(expected)[:, None] - np.array(found)
        assert (ahead > -margin).all(axis=2).any(axis=1).all(), "a route is missing"
        assert (ahead < margin).all(axis=2).any(axis=0).all(), "a route is too good to be true"
        clearly_beaten = (ahead < 1e-9).all(axis=2) & (ahead < -100 * margin).any(axis=2)
        assert not clearly_beaten.any(), "a route is dominated"
