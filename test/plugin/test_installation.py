"""The plugin outside the checkout: as a ZIP, as a wheel, in qgis_process and in a model."""

import os
import shutil
import subprocess
import sys
import zipfile

import pytest
from qgis.core import (
    QgsProcessingContext,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsVectorFileWriter,
)
from support.command_line import qgis_process
from support.layers import COQUIMBO, ROOT, THREE_WAYS, Log, Ran, close_to, layer, raster, run, trip


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A repository that holds the working tree, so that uncommitted changes are tested too."""
    copy = tmp_path_factory.mktemp("source") / "any-name"
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".git", "demo-output", "dist"))
    git = ["git", "-C", copy, "-c", "user.name=test", "-c", "user.email=", "-c", "commit.gpgsign=0"]
    for command in (["init", "-q"], ["add", "."], ["commit", "-qm", "test"]):
        subprocess.run(git + command, check=True)
    return copy


@pytest.fixture(scope="module")
def unzipped(source, tmp_path_factory):
    plugins = tmp_path_factory.mktemp("plugins")
    archive = subprocess.check_output([source / "scripts" / "package"], text=True).strip()
    zipfile.ZipFile(archive).extractall(plugins)
    return plugins


def test_the_zip_has_a_licence_and_no_test_data(unzipped):
    assert [entry.name for entry in unzipped.iterdir()] == ["npaco"]
    assert (unzipped / "npaco" / "LICENSE").exists()
    assert [*unzipped.rglob("*.gpkg"), *unzipped.rglob("test_*")] == []


def test_the_wheel_runs_the_readmes_example_and_the_plugin(source, tmp_path):
    pip = [sys.executable, "-m", "pip", "-q", "--disable-pip-version-check"]
    offline = ["--no-deps", "--no-index", "--no-build-isolation"]
    subprocess.run([*pip, "wheel", *offline, "-w", tmp_path, source], check=True, cwd=tmp_path)
    site = tmp_path / "site"
    subprocess.run([*pip, "install", *offline, "-t", site, *tmp_path.glob("*.whl")], check=True)
    example = (ROOT / "README.md").read_text().split("```python")[1].split("```")[0]
    environment = os.environ | {"PYTHONPATH": str(site)}
    printed = subprocess.check_output(
        [sys.executable, "-c", example], cwd=tmp_path, env=environment
    )
    assert printed.decode().splitlines() == ["shortest (8.0, 9.0)", "cheapest (10.0, 4.0)"]
    outputs = {"OUTPUT": "routes.gpkg", "OUTPUT_HTML": "report.html"}
    assert (
        qgis_process(site, tmp_path, "npaco:paretoroutes", **COQUIMBO, **outputs)["ROUTE_COUNT"]
        > 90
    )


def test_the_shipped_model_gives_the_front_of_the_one_step_algorithm(unzipped, tmp_path):
    path = str(unzipped / "npaco" / "models" / "restrict_simplify_route.model3")
    model = QgsProcessingModelAlgorithm()
    assert model.fromFile(path)
    assert model.validate() == (True, [])
    output = str(tmp_path / "routes.gpkg")
    qgis_process(
        unzipped,
        tmp_path,
        path,
        **COQUIMBO,
        **{model.destinationParameterDefinitions()[0].name(): output},
    )
    direct = run("paretoroutes", **COQUIMBO, SOLVER=1)
    assert Ran({"OUTPUT": output}, "", "").front == close_to(direct.front, 1e-9)


def in_a_model(name, parameters):
    child = QgsProcessingModelChildAlgorithm(f"npaco:{name}")
    child.setChildId("step")
    for key, value in parameters.items():
        source = QgsProcessingModelChildParameterSource.fromStaticValue(value)
        child.addParameterSources(key, [source])
    model, context = QgsProcessingModelAlgorithm(), QgsProcessingContext()
    model.addChildAlgorithm(child)
    log = Log()
    assert model.run({}, context, log)[1], log.lines


def test_every_algorithm_runs_in_a_model_and_from_the_zip_by_qgis_process(
    unzipped, tmp_path, project
):
    def saved(made, name):
        path, options = str(tmp_path / f"{name}.gpkg"), QgsVectorFileWriter.SaveVectorOptions()
        QgsVectorFileWriter.writeAsVectorFormatV3(made, path, project.transformContext(), options)
        return path

    def process(name, **parameters):
        in_a_model(name, {key: str(value) for key, value in parameters.items() if key != "OUTPUT"})
        return qgis_process(unzipped, tmp_path, f"npaco:{name}", **parameters)

    roads = {"INPUT": saved(layer(THREE_WAYS), "roads")}
    points = saved(layer(["POINT(0 0)", "POINT(800 0)"]), "points")
    slope = raster(tmp_path / "slope.tif", lambda x, y: x + 100)
    query = trip(roads["INPUT"]) | {"SECOND_COST": "c"}
    pairs = {"START_POINTS": points, "END_POINTS": points, "SECOND_COST": "c"}
    for name, parameters, rows in [
        ("paretoroutes", query, 3),
        ("paretoroutesbetweenlayers", roads | pairs, 8),
        ("shortestroute", trip(roads["INPUT"]), 1),
        ("restrictarea", query | {"RESTRICTION": 1, "DETOUR_RATIO": 2}, 4),
        ("simplifynetwork", query, 3),
        ("checknetwork", roads | {"SECOND_COST": "c - 2"}, 1),
        ("costfromfeatures", roads | {"FEATURES": points}, 4),
        ("costfromraster", roads | {"RASTER": slope}, 4),
        ("costfromelevation", roads | {"RASTER": slope}, 4),
    ]:
        results = process(name, **parameters, OUTPUT=tmp_path / f"{name}.gpkg")
        assert Ran(results, "", "").layer().featureCount() == rows, name
    assert process("detourratio", **roads)["RATIO"] == pytest.approx(1)
    front = tmp_path / "paretoroutes.gpkg"
    assert process("frontmetrics", INPUT=front, REFERENCE=front)["RECALL"] == 1
