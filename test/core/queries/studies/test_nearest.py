"""The nearest end, where some points lie on roads that are cut off."""

import numpy as np
import pytest
from support.networks import network
from support.towns import places_in, town

from npaco.npaco.progress import NO_FEEDBACK
from npaco.npaco.queries.studies.chunking import tiles
from npaco.npaco.queries.studies.nearest import pairs_with_nearest_end
from npaco.npaco.queries.studies.plan import StudyPoints
from npaco.npaco.queries.trips.legs import LegVariant
from npaco.npaco.routing.places import nearest_place
from npaco.npaco.settings import Snapping

STREET = [(0, 0), (4000, 0)]
SCHOOLS = {"Yard": (1000, 60), "Far": (3900, 0)}


def nearest(roads, homes, schools=SCHOOLS, **snapping):
    """The school of each home, and the warnings."""
    warnings = []
    pairing = pairs_with_nearest_end(
        roads,
        np.array(homes, dtype=float),
        StudyPoints(np.array(list(schools.values()), dtype=float), list(schools)),
        Snapping(**snapping),
        NO_FEEDBACK.collecting(warnings),
    )
    pairs = sorted(pair for chunk in tiles(pairing, 9) for pair in chunk)
    return [list(schools)[end] for _, end in pairs], " ".join(warnings)


CUT_OFF = {
    "a scrap": network([STREET, [(990, 60), (1010, 60)]]),
    "more roads than the street has": network(
        [STREET, *([(x, 60), (x + 10, 60)] for x in range(960, 1040, 10))]
    ),
    "a lane that only leads out": network(
        [[(0, 0), (1000, 0), (4000, 0)], [(1000, 70), (1000, 0)]], one_way=[1]
    ),
    "behind a gate": network(
        [[(0, 0), (1000, 0), (4000, 0)], [(1000, 0), (1000, 70)]], barriers=[(1000, 20)]
    ),
}


@pytest.mark.parametrize("kind", CUT_OFF)
def test_a_school_that_is_cut_off_is_named_or_moved(kind):
    schools, said = nearest(CUT_OFF[kind], [(900, -5)])
    assert (schools, "other ends: Yard." in said) == (["Far"], True)
    schools, said = nearest(CUT_OFF[kind], [(900, -5)], to_connected=True)
    assert (schools, "connected one: Yard (" in said) == (["Yard"], True)


def test_it_is_named_even_if_a_home_shares_its_scrap():
    schools, said = nearest(CUT_OFF["a scrap"], [(900, -5), (1008, 61)])
    assert (schools, "Yard" in said) == (["Far", "Yard"], True)


def test_a_school_far_from_the_main_roads_moves_only_if_the_tolerance_allows():
    roads = network([STREET, [(990, 800), (1010, 800)]])
    schools = {"Isle": (1000, 800), "Far": (3900, 0)}
    found, said = nearest(roads, [(900, -5)], schools, to_connected=True)
    assert (found, "Isle" in said, "raise POINT_TOLERANCE" in said) == (["Far"], True, True)
    assert nearest(roads, [(900, -5)], schools, to_connected=True, tolerance=900)[0] == ["Isle"]


def test_a_second_town_is_no_island_but_its_school_is_named_if_nobody_lives_there():
    roads = network([STREET, [(0, 300), (3000, 300)]])
    schools = {"North": (100, 300), "South": (3900, 0)}
    homes = [(100, 0), (2900, 300)]
    assert nearest(roads, homes, schools, to_connected=True) == (["South", "North"], "")
    assert "other ends: North." in nearest(roads, homes[:1], schools)[1]


def test_a_home_that_is_moved_gets_the_school_that_is_nearest_by_road_from_there():
    roads = network([[(0, 0), (3000, 0), (3000, 150), (0, 150)], [(40, 20), (60, 20)]])
    schools = {"Across": (50, 150), "Along": (700, 0)}
    assert nearest(roads, [(50, 21)], schools, to_connected=True)[0] == ["Along"]


@pytest.mark.parametrize("seed", [2, 5, 8, 11])
@pytest.mark.parametrize(("home_count", "school_count"), [(24, 3), (4, 16)])
def test_with_local_access_the_nearest_is_the_one_with_the_shortest_trip(
    seed, home_count, school_count
):
    roads = town(seed, side=7)
    homes = places_in(roads, home_count, seed)
    schools = dict(enumerate(places_in(roads, school_count, seed + 1)))
    for home, school in zip(homes, nearest(roads, homes, schools)[0], strict=True):
        lengths = [shortest_length(roads, home, place) for place in schools.values()]
        assert lengths[school] == pytest.approx(min(lengths))


def shortest_length(roads, *points):
    shortest = LegVariant(roads, *(nearest_place(roads.roads, xy) for xy in points)).shortest
    return np.inf if shortest is None else shortest.costs[0]
