"""Synthetic layers and rasters, written to files."""

from pathlib import Path
from typing import Any

import numpy as np
import shapely
from osgeo import gdal, ogr, osr

from ..npaco.arrays import Floats, Objects
from .datasets import Dataset


def write_layer(path: Path, shapes: Objects, epsg: int, **fields: Floats) -> str:
    package = ogr.GetDriverByName("GPKG").CreateDataSource(str(path))
    kind = ogr.CreateGeometryFromWkb(shapes[0].wkb).GetGeometryType()
    layer = package.CreateLayer(path.stem, _reference(epsg), kind)
    for name in fields:
        layer.CreateField(ogr.FieldDefn(name, ogr.OFTReal))
    layer.StartTransaction()
    for row, wkb in enumerate(shapely.to_wkb(shapes)):
        feature = ogr.Feature(layer.GetLayerDefn())
        feature.SetGeometry(ogr.CreateGeometryFromWkb(wkb))
        for name, values in fields.items():
            feature[name] = float(values[row])
        layer.CreateFeature(feature)
    layer.CommitTransaction()
    return str(path)


def city(path: Path, roads: int) -> Dataset:
    """Blocks of about 100 m, with a faster road every ten blocks, and travel times."""
    side, rng = round((roads / 2) ** 0.5), np.random.default_rng(0)
    xy = np.stack(np.meshgrid(*[np.arange(side) * 100.0] * 2), axis=2)
    xy += rng.normal(0, 12, xy.shape) + np.array([450_000, 0])
    speed = np.where(np.arange(side) % 10, 30, 60)[:, None] * rng.uniform(
        0.8, 1.2, (2, side, side - 1)
    )
    ends = np.array(
        [np.stack([way[:, :-1], way[:, 1:]], axis=2) for way in (xy, xy.swapaxes(0, 1))]
    )
    lines = shapely.linestrings(ends.reshape(-1, 2, 2))
    write_layer(path, lines, 32631, time=shapely.length(lines) / speed.ravel())
    return Dataset(path, "time")


def surroundings(folder: Path, dataset: Dataset) -> dict[str, str]:
    """10,000 points, 200 round zones, and noisy hills of 2000 × 2000 cells, over a network."""
    rng, lonlat = np.random.default_rng(0), dataset.network.lines.lonlat
    spots = shapely.points(rng.choice(lonlat, 10_000) + rng.normal(0, 1e-4, (10_000, 2)))
    low, size = lonlat.min(axis=0) - 0.01, np.ptp(lonlat, axis=0) + 0.02
    wave = np.sin(np.arange(2000) / 40)
    heights = 100 + 50 * wave * wave[:, None] + rng.normal(0, 1, (2000, 2000))
    hills = str(folder / "hills.tif")
    raster = gdal.GetDriverByName("GTiff").Create(hills, 2000, 2000, 1, gdal.GDT_Float32)
    raster.SetGeoTransform([low[0], size[0] / 2000, 0, low[1] + size[1], 0, -size[1] / 2000])
    raster.SetSpatialRef(_reference(4326))
    raster.WriteRaster(0, 0, 2000, 2000, heights.astype(np.float32).tobytes())
    raster.FlushCache()
    return {
        "points": write_layer(folder / "points.gpkg", spots, 4326),
        "zones": write_layer(folder / "zones.gpkg", shapely.buffer(spots[:200], 0.003), 4326),
        "hills": hills,
    }


def _reference(epsg: int) -> Any:
    reference = osr.SpatialReference()
    reference.ImportFromEPSG(epsg)
    return reference
