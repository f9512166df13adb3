import numpy as np
import pytest

from npaco.npaco import api
from npaco.npaco.progress import NO_FEEDBACK
from npaco.npaco.stages.detour import calibrated_ratio, sample_detours

BEND = [(0, 0), (4, 3), (8, 0)]
STREET = [[(x, 50), (x + 1, 50)] for x in range(37)]


def test_the_sample_has_about_its_size_and_an_island_counts_for_little():
    sample = sample_detours(api.road_network([*STREET, BEND], [1] * 38), 4000, 1, NO_FEEDBACK)
    ratios = sample.road / sample.straight
    assert 3300 < len(ratios) < 4100
    assert set(ratios.round(9)) == {1, 1.25}
    assert np.mean(ratios > 1.1) < 0.02


def test_the_calibration_is_kept_with_the_network_for_any_confidence(monkeypatch):
    network = api.road_network([BEND, [(8, 0), (18, 0)]], [1, 1])
    assert calibrated_ratio(network, 0.1, 1, NO_FEEDBACK) == 1
    monkeypatch.delattr("npaco.npaco.stages.detour.sample_detours")
    assert calibrated_ratio(network, 1, 1, NO_FEEDBACK) == 1.25


def test_a_lone_ring_has_no_ratio():
    with pytest.raises(api.InputError, match="DETOUR_RATIO"):
        sample_detours(api.road_network([[*BEND, (0, 0)]], [1]), 100, 1, NO_FEEDBACK)
