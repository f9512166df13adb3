import gc

import pytest
from qgis.core import (
    QgsApplication,
    QgsExpression,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsProcessingContext,
    QgsProcessingModelAlgorithm,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsRectangle,
)
from qgis.PyQt.QtCore import QSize
from support.layers import ROOT, THREE_WAYS, Log, layer, trip

from npaco.npaco.report.colours import RAMP, ROLE_COLOURS

FOUR_WAYS = [*THREE_WAYS, ("LINESTRING(0 0, 0 -150, 800 -150, 800 0)", {"c": 3.9})]


@pytest.fixture
def loaded(project):
    """Runs an algorithm and post-processes its layer, as the toolbox does on loading it."""

    def load(algorithm, output="OUTPUT", **parameters):
        if isinstance(algorithm, str):
            algorithm = QgsApplication.processingRegistry().algorithmById(f"npaco:{algorithm}")
        context = QgsProcessingContext()
        context.setProject(project)
        parameters[output] = QgsProcessingOutputLayerDefinition("TEMPORARY_OUTPUT", project)
        assert algorithm.run(parameters, context, Log())[1]
        gc.collect()
        ((address, details),) = context.layersToLoadOnCompletion().items()
        found = QgsProcessingUtils.mapLayerFromString(address, context)
        details.postProcessor().postProcessLayer(found, context, Log())
        return project.addMapLayer(context.takeResultLayer(found.id()))

    return load


def legend(styled):
    return [rule.label() for rule in styled.renderer().rootRule().children()]


def test_routes_are_drawn_in_the_colours_of_their_roles_and_of_the_ramp(loaded):
    routes = loaded("paretoroutes", **trip(FOUR_WAYS), SECOND_COST="c")
    assert legend(routes)[:4] == ["Lowest length", "Balanced", "Lowest c", "0 to 18 % less c"]
    assert routes.labelsEnabled()
    assert routes.attributeAlias(routes.fields().indexOf("cost1")) == "length (m)"
    routes.setLabelsEnabled(False)
    settings = QgsMapSettings()
    settings.setLayers([routes])
    settings.setOutputSize(QSize(1000, 1000))
    settings.setOutputDpi(300)
    settings.setExtent(QgsRectangle(-100, -500, 900, 500))
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    image = job.renderedImage()
    colours = [image.pixelColor(300, 500 - y).name() for y in (0, 150, -300, -150)]
    assert colours == [*ROLE_COLOURS.values(), RAMP[3]]


def test_a_cost_name_stays_text_in_labels_and_the_map_tip(loaded):
    name = "<i>[% 6*7 %]' || x"
    roads = [(wkt, {name: values["c"]}) for wkt, values in THREE_WAYS]
    routes = loaded("paretoroutes", **trip(roads), SECOND_COST=name)
    context = routes.createExpressionContext()
    context.setFeature(list(routes.getFeatures())[-1])
    tip = QgsExpression.replaceExpressionText(routes.mapTipTemplate(), context)
    assert "length: 1,400 m" in tip
    assert "<i>" not in tip
    assert "42" not in tip
    label = QgsExpression(routes.labeling().settings().fieldName).evaluate(context)
    assert label.startswith(f"Lowest {name}\n1,400 m")


def test_a_models_output_is_styled_too(loaded):
    model = QgsProcessingModelAlgorithm()
    model.fromFile(str(ROOT / "models" / "restrict_simplify_route.model3"))
    output = model.destinationParameterDefinitions()[0].name()
    assert "Balanced" in legend(loaded(model, output, **trip(FOUR_WAYS), SECOND_COST="c"))


def test_the_other_outputs_are_styled(loaded):
    assert legend(loaded("shortestroute", **trip(THREE_WAYS))) == ["Lowest length"]
    assert "Other routes" in legend(loaded("paretoroutes", **trip(THREE_WAYS)))
    gap = layer(["LINESTRING(0 0, 400 0)", "LINESTRING(403 0, 800 0)"])
    assert "Near miss (1)" in legend(loaded("checknetwork", INPUT=gap))
    components = loaded("checknetwork", "OUTPUT_COMPONENTS", INPUT=gap, OUTPUT="memory:")
    assert legend(components) == ["Main network", "Islands (1)"]
