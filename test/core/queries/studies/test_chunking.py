"""Chunks keep the pairs of a shared search together. Stored studies rely on these cuts."""

import itertools

import numpy as np
from support.networks import network

from npaco.npaco.queries.studies.chunking import chunks_of
from npaco.npaco.queries.studies.pairing import all_pairs, listed_pairs, pairs_with_equal_ids
from npaco.npaco.queries.studies.plan import StudyPlan, StudyPoints
from npaco.npaco.queries.trips.results import Detail
from npaco.npaco.settings import Settings, Snapping

XY = np.column_stack([np.arange(5000.0), np.zeros(5000)])


def chunks(pairing, ends=XY, solver="exact", detail=Detail.COSTS):
    plan = StudyPlan(
        network=network([[(0, 0), (1, 0)]]),
        starts=StudyPoints(XY, []),
        ends=StudyPoints(ends, []),
        weights=[],
        settings=Settings(solver=solver),
        snapping=Snapping(),
        detail=detail,
    )
    return chunks_of(plan, pairing, as_tasks=True)


def shapes(found):
    """The number of starts and of ends in each chunk."""
    return [tuple(len(set(side)) for side in zip(*chunk, strict=True)) for chunk in found]


def sizes_of_listed(pairs, **options):
    found = list(chunks(listed_pairs(pairs, len(pairs)), **options))
    assert [pair for chunk in found for pair in chunk] == pairs
    return list(map(len, found))


def test_each_of_the_fewer_points_has_a_chunk_and_small_searches_go_together():
    assert shapes(chunks(all_pairs(5000, 3))) == [(5000, 1)] * 3
    assert shapes(chunks(all_pairs(3, 5000))) == [(1, 5000)] * 3
    assert shapes(chunks(all_pairs(100, 7))) == [(100, 5), (100, 2)]


def test_a_chunk_with_routes_is_smaller_and_one_of_a_colony_is_a_square():
    with_routes = chunks(all_pairs(5000, 1), detail=Detail.ROUTES)
    assert shapes(with_routes) == [(2000, 1), (2000, 1), (1000, 1)]
    assert shapes(chunks(all_pairs(30, 24), solver="npaco")) == [(24, 24), (6, 24)]


def test_a_list_is_cut_between_its_fans_and_never_within_one():
    by_start = list(itertools.product(range(3), range(700)))
    assert sizes_of_listed(by_start) == [700, 700, 700]
    assert sizes_of_listed(sorted(by_start, key=lambda pair: pair[1])) == [2100]
    assert sizes_of_listed([(row, row) for row in range(50)]) == [24, 24, 2]


def test_a_fan_that_goes_on_beyond_the_look_ahead_waits_for_the_next():
    pairs = list(itertools.product(range(7), range(700)))
    assert sizes_of_listed(pairs, detail=Detail.ROUTES) == [700] * 7


def test_pairs_of_equal_ids_share_a_chunk_where_their_ends_lie_at_one_place():
    ids = list(range(100))
    assert shapes(chunks(pairs_with_equal_ids(ids, ids), ends=XY[[0, 1] * 50])) == [(100, 100)]


def test_an_endless_iterator_is_read_only_a_little_ahead_at_first():
    read = itertools.count()
    found = chunks(listed_pairs(((0, next(read) % 5000) for _ in itertools.count()), None))
    assert (len(next(found)), next(read)) == (24, 24)
    assert [len(next(found)) for _ in range(3)] == [96, 384, 1536]


def test_a_task_in_a_region_is_smaller(set_limit):
    set_limit("_STATES_OF_A_REGION", 1)
    set_limit("_MOST_PAIRS_OF_A_TASK_IN_A_REGION", 3000)
    assert shapes(chunks(all_pairs(5000, 1))) == [(3000, 1), (2000, 1)]
