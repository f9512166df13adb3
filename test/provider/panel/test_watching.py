"""The panel follows costs that come from elsewhere, and lets go of them without hanging."""

import time

import pytest
from qgis.core import QgsExpressionContextUtils, QgsVectorLayerJoinInfo
from support.layers import THREE_WAYS, layer

from npaco.algorithms.host.compat import field
from npaco.scripts.desktop import pause, wait_until

LOOK_UP = "attribute(get_feature('counts', 'road', \"road\"), 'crashes')"


@pytest.fixture
def counts(desk):
    table = layer([(None, {"road": n, "crashes": 9.0 - n}) for n in range(2)], kind="None")
    table.setName("counts")
    return desk.project.addMapLayer(table)


def routing_on(desk, add_field, cost="mine"):
    desk.trip([(wkt, {"road": n}) for n, (wkt, _) in enumerate(THREE_WAYS[:2])])
    add_field(desk.roads)
    desk.session.set_parameters({"SECOND_COST": cost})
    return [costs[1] for costs in desk.settled().front]


def virtual(expression):
    return lambda roads: roads.addExpressionField(expression, field("mine", float))


def becomes(desk, costs):
    wait_until(lambda: [each[1] for each in desk.front] == costs)
    return desk.session.error is None


@pytest.mark.parametrize("by_join", [True, False])
def test_an_edit_of_a_table_that_the_cost_draws_on_is_followed(desk, counts, by_join):
    def join(roads):
        info = QgsVectorLayerJoinInfo()
        info.setJoinLayer(counts)
        info.setJoinFieldName("road")
        info.setTargetFieldName("road")
        info.setUsingMemoryCache(True)
        roads.addJoin(info)

    arguments = (join, "counts_crashes") if by_join else (virtual(LOOK_UP),)
    assert routing_on(desk, *arguments) == [9, 8]
    counts.startEditing()
    counts.changeAttributeValue(2, 1, 3.0)
    assert becomes(desk, [9, 3])
    counts.rollBack()
    assert becomes(desk, [9, 8])


def test_a_new_expression_and_a_new_value_of_its_variable_are_followed(desk):
    QgsExpressionContextUtils.setProjectVariable(desk.project, "worst", 5)
    assert routing_on(desk, virtual('2 - "road"')) == [2, 1]
    desk.roads.updateExpressionField(1, '@worst - "road"')
    assert becomes(desk, [5, 4])
    QgsExpressionContextUtils.setProjectVariable(desk.project, "worst", 7)
    assert becomes(desk, [7, 6])


def test_shutting_down_ends_the_reading_that_waits_for_the_guis_thread(desk, counts):
    desk.open([(THREE_WAYS[0][0], {"road": n}) for n in range(600)]).settled()
    virtual(LOOK_UP)(desk.roads)
    desk.session.set_parameters({"SECOND_COST": "mine"})
    desk.session.refresh()
    task = desk.session.engine._own_tasks[-1]
    while not task.running.locked():
        pause(0)
    # With no events handled, the reading comes to its next look-up and waits there.
    time.sleep(0.1)
    desk.shut()
    assert not task.running.locked()
