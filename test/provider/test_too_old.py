"""A QGIS whose Python is too old says which QGIS to get."""

import ast
import sys

import pytest
from support.layers import ROOT

import npaco


@pytest.mark.parametrize("name", ["__init__.py", "provider/__init__.py", "provider/too_old.py"])
def test_what_python_39_loads_has_its_syntax_and_no_union_of_types(name):
    tree = ast.parse((ROOT / name).read_text(), feature_version=(3, 9))
    assert [node for node in ast.walk(tree) if isinstance(node, ast.BitOr)] == []


def test_the_message_bar_and_the_command_line_name_the_remedy(qgis_iface, monkeypatch, capsys):
    with monkeypatch.context() as patch:
        shown = []
        bar = type("Bar", (), {"pushCritical": lambda self, title, text: shown.append(text)})()
        patch.setattr(qgis_iface, "messageBar", lambda: bar)
        patch.setattr(sys, "version_info", (3, 9, 5))
        plugin = npaco.classFactory(qgis_iface)
        plugin.initProcessing()
        plugin.initGui()
        plugin.unload()
    assert shown == [capsys.readouterr().err.strip()]
    assert "this QGIS has 3.9. On Windows, install QGIS 3.34.6" in shown[0]
