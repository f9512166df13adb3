import numpy as np

from npaco.npaco import api


def test_lines_that_lie_on_each_other_have_one_heading_whatever_the_sign_of_zero():
    lines = api.road_network([[(0, 0.0), (-5, 0.0)], [(0, 0.0), (-5, -0.0)]], [1, 1]).lines
    assert lines.arms(lines.is_first)[1].tolist() == [np.pi, np.pi]
