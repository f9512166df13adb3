import numpy as np
import pytest
from pytest import approx
from support.pages import corners, labels, parsed, place, rows, text

from npaco.npaco.report.chart import Chart
from npaco.npaco.report.detour_page import detour_page
from npaco.npaco.stages.detour import DetourSample

# Ratios from 1 to 2, evenly.
SAMPLE = DetourSample(np.full(101, 100.0), np.linspace(100, 200, 101))


@pytest.fixture
def body():
    return parsed(detour_page(SAMPLE, 0.6, [], []))


def test_the_ratio_is_stated_for_the_confidence_and_for_the_usual_ones(body):
    assert "For 60 % of 101 random pairs" in text(body)
    listed = [["0.5", "1.5000"], ["0.6", "1.6000"], ["0.8", "1.8000"], ["0.95", "1.9500"]]
    assert rows(body.find("table"))[1:] == listed


def test_the_scatter_has_every_pair_and_a_line_for_each_ratio(body):
    picture = body.find(".//svg[@id='chart']")
    chart = Chart(np.array([[0, 0], [100, 200.0]]), ("", ""))
    assert len(picture.findall("circle")) == 101
    for line, ratio in zip(picture.findall("path[@stroke]"), (1, 1.6), strict=True):
        ends = chart.place(np.array([[0, 0], [100, 100 * ratio]]))
        assert corners(line) == approx(ends)
        assert place(labels(picture)[f"ratio {ratio:.2f}"]) == approx(ends[1] + [-6, 4])


def test_the_chosen_confidence_is_marked_on_the_curve_of_shares(body):
    picture = body.find(".//svg[@id='shares']")
    curve = corners(picture.find("path[@stroke]"))
    assert place(picture.find("circle")) == approx(curve[60], abs=0.2)
    assert "80" in labels(picture)
