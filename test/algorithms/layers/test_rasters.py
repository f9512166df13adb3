"""Rasters as they come: turned, upside down, masked, scaled, in feet."""

import math
import os
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal, osr
from pytest import approx
from qgis.core import QgsRasterLayer, QgsRasterRange
from support.layers import close_to, layer, refusal, run

NORTH_UP = (0, 10, 0, 100, 0, -10)
# Each cell holds ten times its row, plus its column.
NUMBERED = np.arange(100.0).reshape(10, 10)
TOP, BOTTOM = "LINESTRING(0 95, 100 95)", "LINESTRING(0 5, 100 5)"


@pytest.fixture
def grid(tmp_path):
    def write(*bands, frame=NORTH_UP, crs="EPSG:3395", kind=gdal.GDT_Float32, change=None):
        path = str(tmp_path / "grid.tif")
        height, width = bands[0].shape
        dataset = gdal.GetDriverByName("GTiff").Create(path, width, height, len(bands), kind)
        dataset.SetGeoTransform(frame)
        system = osr.SpatialReference()
        system.SetFromUserInput(crs)
        dataset.SetProjection(system.ExportToWkt())
        for number, values in enumerate(bands, 1):
            data = values.astype(float).tobytes()
            dataset.GetRasterBand(number).WriteRaster(
                0, 0, width, height, data, buf_type=gdal.GDT_Float64
            )
        if change:
            change(dataset, dataset.GetRasterBand(1))
        return path

    return write


def exposure(path, roads=(TOP, BOTTOM), crs="EPSG:3395", **parameters):
    return run("costfromraster", INPUT=layer(roads, crs), RASTER=path, **parameters).column("expo")


@pytest.mark.parametrize(
    ("frame", "road", "cost"),
    [
        ((0, 10, 0, 0, 0, 10), "0 25, 30 25", 10 * (20 + 21 + 22)),
        ((100, -10, 0, 100, 0, -10), "0 95, 20 95", 10 * (9 + 8)),
        ((0, 40, 0, 100, 0, -2), "0 97, 80 97", 40 * (10 + 11)),
        # Columns run along (8, 6) and rows along (6, -8).
        ((0, 8, 6, 0, 6, -8), "9 -12, 33 6", 10 * (10 + 11 + 12)),
        ((0, 8, 6, 0, 6, -8), "1 -70, 20 -70", None),
    ],
)
def test_cells_lie_where_the_file_says(grid, frame, road, cost):
    expected = None if cost is None else approx(cost, 0.01)
    assert exposure(grid(NUMBERED, frame=frame), [f"LINESTRING({road})"]) == [expected]


def test_a_turned_elevation_model_has_no_cliff_at_its_edge(grid):
    side = 10 / math.sqrt(2)
    path = grid(np.full((10, 10), 800), frame=(0, side, side, 0, side, -side))
    result = run("costfromelevation", INPUT=layer(["LINESTRING(1 0, 70 69)"]), RASTER=path)
    assert result.rows("climb", "climb_rev") == close_to([(0, 0)])


def test_narrow_rows_are_all_climbed(grid):
    path = grid(np.tile([[0], [8]], (50, 2)), frame=(0, 200, 0, 200, 0, -2))
    roads = layer(["LINESTRING(99 1, 99 199)", *["LINESTRING(0 9, 400 9)"] * 3])
    result = run("costfromelevation", INPUT=roads, RASTER=path, NOISE=0)
    assert result.column("climb")[0] > 300
    assert "cells of 200 by 2 m" in result.log


def masked(dataset, band):
    dataset.CreateMaskBand(gdal.GMF_PER_DATASET)
    band.GetMaskBand().WriteRaster(0, 0, 10, 5, bytes([255] * 50))


def scaled(dataset, band):
    band.SetNoDataValue(2**31 - 1)
    band.SetScale(0.5)
    band.SetOffset(-2)


def with_alpha(dataset, band):
    dataset.GetRasterBand(2).SetColorInterpretation(gdal.GCI_AlphaBand)


def halves(top, bottom):
    return np.repeat([[top] * 10, [bottom] * 10], 5, axis=0)


@pytest.mark.parametrize(
    ("bands", "kind", "change"),
    [
        ([halves(3, 7)], gdal.GDT_Float32, masked),
        ([halves(10, 2**31 - 1)], gdal.GDT_Int32, scaled),
        ([halves(3, 7), halves(255, 0)], gdal.GDT_Float32, with_alpha),
        ([halves(3, 3.4e38)], gdal.GDT_Float32, lambda _, band: band.SetNoDataValue(3.4e38)),
        ([halves(3, np.inf)], gdal.GDT_Float32, None),
    ],
)
def test_every_way_to_mark_no_data_is_heeded(grid, bands, kind, change):
    assert exposure(grid(*bands, kind=kind, change=change)) == [approx(300), None]


def test_the_layers_own_no_data_settings_are_heeded(grid):
    raster = QgsRasterLayer(grid(halves(3, 7.1), change=lambda _, band: band.SetNoDataValue(3)))
    raster.dataProvider().setUseSourceNoDataValue(1, False)
    raster.dataProvider().setUserNoDataValue(1, [QgsRasterRange(7.1, 7.1), QgsRasterRange(1, 2)])
    assert exposure(raster) == [approx(300), None]


def test_another_band_and_another_provider_are_read(grid):
    path = grid(halves(1, 1), NUMBERED, change=lambda _, band: band.SetNoDataValue(95))
    assert exposure(path, BAND=2) == [approx(450), None]
    options = "?crs=EPSG:3395&extent=0,0,100,100&width=10&height=10&formula=g@2*2"
    options += f"&g:uri={path}&g:provider=gdal"
    computed = QgsRasterLayer(options, "computed", "virtualraster")
    assert exposure(computed, ["LINESTRING(20 75, 40 75)", BOTTOM]) == [approx(900), None]


def test_a_file_that_is_cut_short_is_refused(grid):
    path = grid(np.ones((400, 400)), frame=(0, 0.25, 0, 100, 0, -0.25))
    raster = QgsRasterLayer(path)
    os.truncate(path, Path(path).stat().st_size // 2)
    assert "its file is whole" in refusal(exposure, raster)


@pytest.mark.parametrize(
    ("unit", "crs", "chosen", "climb", "warns"),
    [
        ("US survey foot", "EPSG:3395", 0, 2.743, False),
        ("", "EPSG:3395+8228", 0, 2.743, False),
        ("cm", "EPSG:3395", 0, 0.09, False),
        ("m", "EPSG:3395", 2, 2.743, False),
        ("ft", "EPSG:3395", 1, 9, False),
        ("", "EPSG:3395", 0, 9, False),
        ("fathom", "EPSG:3395", 0, 9, True),
        ("", "+proj=merc +datum=WGS84 +units=ft", 0, 9, True),
    ],
)
def test_heights_become_metres_or_their_unit_is_doubted(grid, unit, crs, chosen, climb, warns):
    def declare_unit(dataset, band):
        if unit:
            band.SetUnitType(unit)

    path = grid(NUMBERED, crs=crs, change=declare_unit)
    horizontal_crs = crs.removesuffix("+8228").replace("+proj", "PROJ:+proj")
    roads = layer(["LINESTRING(5 50, 95 50)"], horizontal_crs)
    result = run("costfromelevation", INPUT=roads, RASTER=path, HEIGHT_UNIT=chosen)
    assert result.column("climb") == close_to([climb])
    assert ("HEIGHT_UNIT" in result.warnings) == warns


@pytest.mark.parametrize(("west", "seam"), [(0, 0), (-180, 180), (-0.5, -0.5)])
def test_a_road_crosses_the_seam_of_a_world_raster(grid, west, seam):
    values = np.full((2, 360), 100)
    values[:, 0], values[:, -1] = 3, 1
    path = grid(values, frame=(west, 1, 0, 1, 0, -1), crs="EPSG:4326")
    east = (seam + 0.0007 + 180) % 360 - 180
    roads = [
        f"LINESTRING({seam - 0.0003} 0.1, {east} 0.1)",
        f"LINESTRING({east} 0.1, {seam - 0.0003} 0.1)",
    ]
    assert exposure(path, roads, "EPSG:4326") == close_to([111.32 * 2.4] * 2)


def test_a_raster_and_roads_with_one_crs_between_them_are_a_warning(grid):
    result = run("costfromraster", INPUT=layer([TOP], ""), RASTER=grid(NUMBERED))
    assert result.column("expo") == [approx(450)]
    assert "taken to share" in result.warnings
