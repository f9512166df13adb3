import pytest
from qgis.core import (
    QgsVectorLayer,
)
from support.layers import COQUIMBO, THREE_WAYS, Log, refusal, routes, run, trip


@pytest.mark.parametrize("percent", [10, 60, 95])
@pytest.mark.parametrize("suffix", ["gpkg", "shp"])
def test_cancelling_at_any_stage_leaves_no_output(percent, suffix, tmp_path):
    log = Log()
    log.progressChanged.connect(lambda done: log.cancel() if done >= percent else None)
    output = str(tmp_path / f"routes.{suffix}")
    assert "Cancelled" in refusal(run, "paretoroutes", log, **COQUIMBO, SOLVER=1, OUTPUT=output)
    assert list(tmp_path.iterdir()) == []


def test_cancelling_empties_its_own_table_and_spares_the_others_in_the_file(tmp_path):
    path = routes(THREE_WAYS, OUTPUT=str(tmp_path / "both.gpkg"))["OUTPUT"]
    log = Log()
    log.progressChanged.connect(lambda done: log.cancel() if done >= 95 else None)
    table = f"ogr:dbname='{path}' table=\"new\" (geom)"
    refusal(run, "paretoroutes", log, **COQUIMBO, SOLVER=1, OUTPUT=table)
    counts = [QgsVectorLayer(f"{path}|layername={name}").featureCount() for name in ("both", "new")]
    assert counts == [3, 0]


def test_an_output_never_overwrites_an_input_or_another_output(tmp_path):
    path = run("restrictarea", **trip(THREE_WAYS), RESTRICTION=4, OUTPUT=str(tmp_path / "a.gpkg"))[
        "OUTPUT"
    ]
    assert "overwrite" in refusal(routes, path, OUTPUT=path)
    assert "overwrite" in refusal(routes, THREE_WAYS, OUTPUT=path, OUTPUT_SEGMENTS=path)
    assert QgsVectorLayer(path).featureCount() == 4
