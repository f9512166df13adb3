from qgis.core import (
    QgsApplication,
)


def registered():
    provider = QgsApplication.processingRegistry().providerById("npaco")
    return [] if provider is None else provider.algorithms()


def test_the_plugin_unloads_and_loads_again(plugin):
    plugin.unload()
    assert registered() == []
    plugin.initGui()
    plugin.initProcessing()
    assert len(registered()) == 12


def test_everything_in_the_toolbox_has_help_tags_and_an_icon():
    for algorithm in registered():
        assert "Example" in algorithm.shortHelpString()
        assert algorithm.tags()
        assert not algorithm.icon().pixmap(16).isNull()
        assert [p.name() for p in algorithm.parameterDefinitions() if not p.help()] == []
