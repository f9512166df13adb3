import pytest

from npaco.npaco.progress import NO_FEEDBACK
from npaco.npaco.queries.studies.pairing import pairs_by_feature_ids


@pytest.mark.parametrize(
    ("start_ids", "end_ids", "pairs", "how"),
    [
        ([0, 1, 2], [1, 2, 3], [(0, 0), (1, 1), (2, 2)], "row by row"),
        # With a row deleted, the positions no longer say what belongs together.
        ([1, 2, 4], [1, 2, 3], [(0, 0), (1, 1)], "by them"),
        ([1, 2, 3], [2, 3, 5], [(1, 0), (2, 1)], "by them"),
    ],
)
def test_differing_feature_ids_pair_by_row_only_if_both_count_up(start_ids, end_ids, pairs, how):
    warnings = []
    pairing = pairs_by_feature_ids(start_ids, end_ids, NO_FEEDBACK.collecting(warnings))
    assert list(pairing.listed) == pairs
    assert how in warnings[0]
