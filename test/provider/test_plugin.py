from pathlib import Path

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QUrl

from npaco.algorithms import ALGORITHMS


def registered():
    provider = QgsApplication.processingRegistry().providerById("npaco")
    return [] if provider is None else provider.algorithms()


def models():
    return [algorithm for algorithm in registered() if algorithm.groupId() == "models"]


def test_the_shipped_models_are_in_the_toolbox_ready_to_run():
    assert {"npaco:openstreetmaptoroutes", "npaco:restrictsimplifyroute"} <= {
        m.id() for m in models()
    }
    for model in models():
        assert model.create().canExecute() == (True, "")
        assert model.destinationParameterDefinitions()
        assert model.shortHelpString()


def test_each_help_button_opens_its_own_page_offline():
    for algorithm in registered():
        assert (
            f"<code>{algorithm.id()}</code>"
            in Path(QUrl(algorithm.helpUrl()).toLocalFile()).read_text()
        )


def test_the_one_way_field_is_basic_and_the_colony_comes_last():
    algorithm = QgsApplication.processingRegistry().algorithmById("npaco:paretoroutes")
    inputs = [p for p in algorithm.parameterDefinitions() if not p.isDestination()]
    assert "DIRECTION_FIELD" in [p.name() for p in inputs if not p.flags() & p.FlagAdvanced]
    marked = [p.description().startswith("Ant colony") for p in inputs]
    assert (marked, sum(marked)) == (sorted(marked), 10)


def test_the_plugin_unloads_and_loads_again(plugin):
    plugin.unload()
    assert registered() == []
    plugin.initGui()
    plugin.initProcessing()
    assert len(registered()) == len(ALGORITHMS) + len(models())


def test_everything_in_the_toolbox_has_help_tags_and_an_icon():
    for algorithm in (each for each in registered() if each.groupId() != "models"):
        assert "Example" in algorithm.shortHelpString()
        assert algorithm.tags()
        assert not algorithm.icon().pixmap(16).isNull()
        assert [p.name() for p in algorithm.parameterDefinitions() if not p.help()] == []
