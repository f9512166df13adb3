import math

import pytest
from support.progress import Recorder

from npaco.npaco.arrays import chunks
from npaco.npaco.errors import CancelledError
from npaco.npaco.progress import Feedback, WarningCollector


def test_a_part_of_a_part_moves_the_bar_within_its_own_share():
    feedback = Feedback(recorder := Recorder()).part(0.2, 0.6).part(0.5, 1)
    for fraction in (0, 0.5, None, 7):
        feedback.check(fraction)
    assert recorder.fractions == pytest.approx([0.4, 0.5, 0.6])


def test_chunks_cover_everything_and_report_how_far_they_are():
    blocks = list(chunks(10, 4, Feedback(recorder := Recorder())))
    assert blocks == [slice(0, 4), slice(4, 8), slice(8, 10)]
    assert recorder.fractions == [0, 0.4, 0.8]


def test_the_earlier_deadline_holds():
    assert Feedback().seconds_left == math.inf
    assert 0 < Feedback().within(1e6).within(1e9).seconds_left <= 1e6
    assert Feedback().within(-1).within(1e9).out_of_time()


def test_notes_keep_warnings_and_pass_on_only_cancelling():
    feedback = Feedback(notes := WarningCollector(Feedback(recorder := Recorder())))
    feedback.warn("kept")
    feedback.check(0.5)
    assert (notes.warnings, recorder.warnings, recorder.fractions) == (["kept"], [], [])
    recorder.is_cancelled = True
    with pytest.raises(CancelledError):
        feedback.check()
