"""From the values of a run to frozen records. Like the core, this is imported only in `work`."""

import re
from dataclasses import fields
from enum import EnumMeta
from typing import Any, NamedTuple, TypeVar

import numpy as np
from qgis.core import QgsCoordinateReferenceSystem

from ...npaco.arrays import Floats
from ...npaco.errors import InputError
from ...npaco.settings import Settings, Snapping
from ...npaco.values.spec import RoadSpec
from ..host.translation import tr
from ..layers.coordinates import transform_between
from ..layers.points import PointSource
from ..layers.roads import RoadSources
from ..layers.shapes import drawing_of
from .parameter_values import ParameterValues

_Record = TypeVar("_Record", RoadSpec, Settings)


class Ends(NamedTuple):
    """The points are in the roads' CRS."""

    start: Floats
    end: Floats
    snapping: Snapping


def settings(given: ParameterValues, **fixed: Any) -> Settings:
    return _record(Settings, given, fixed)


def road_spec(given: ParameterValues) -> RoadSpec:
    return _record(RoadSpec, given, {"one_cost": not given.has("SECOND_COST")})


def road_sources(given: ParameterValues) -> RoadSources:
    return RoadSources(given.source("INPUT"), *map(given.optional_source, ("BARRIERS", "TURNS")))


def road_crs(given: ParameterValues) -> QgsCoordinateReferenceSystem:
    return drawing_of(given.source("INPUT").features).crs


def point_source(given: ParameterValues, side: str) -> PointSource:
    weight = given.text("WEIGHT_FIELD") if side == "START" and given.has("WEIGHT_FIELD") else ""
    return PointSource(
        side=side,
        source=given.source(f"{side}_POINTS"),
        id_field=given.text(f"{side}_ID_FIELD"),
        weight_field=weight,
    )


def snapping(given: ParameterValues) -> Snapping:
    return Snapping(given.number("POINT_TOLERANCE"), given.flag("SNAP_TO_CONNECTED"))


def ends(given: ParameterValues) -> Ends:
    crs = road_crs(given)
    return Ends(_point(given, "START_POINT", crs), _point(given, "END_POINT", crs), snapping(given))


def _record(kind: type[_Record], given: ParameterValues, fixed: dict[str, Any]) -> _Record:
    """A field takes the parameter of its name, or its default if that is empty or absent."""
    values: dict[str, Any] = {}
    for entry in fields(kind):
        if entry.name in fixed or not given.has(name := entry.name.upper()):
            continue
        if isinstance(entry.type, EnumMeta):
            values[entry.name] = entry.type(given.choice(name))
        else:
            readers: dict[type, Any] = {bool: given.flag, str: given.text, tuple: given.fields}
            values[entry.name] = readers.get(type(entry.default), given.number)(name)
    return kind(**{key: value for key, value in values.items() if value is not None} | fixed)


def _point(given: ParameterValues, name: str, target: QgsCoordinateReferenceSystem) -> Floats:
    # Asked to transform a point that it cannot, QGIS returns it unchanged.
    point = given.algorithm.parameterAsPoint(given.parameters, name, given.context)
    crs = given.algorithm.parameterAsPointCrs(given.parameters, name, given.context)
    named = re.search(r"\[(.+)\]\s*$", given.text(name), re.S)
    if point.isEmpty() or (named and not QgsCoordinateReferenceSystem(named[1]).isValid()):
        raise InputError(
            tr('{name} "{text}" is not a point in a known CRS. Give it as x,y [EPSG:code].').format(
                name=name, text=given.text(name)
            )
        )
    transform = transform_between(crs, target, given.context.transformContext())
    xy: Floats = transform(np.array([[point.x(), point.y()]]))[0]
    if not np.isfinite(xy).all():
        raise InputError(
            tr(
                "{name} ({x:.10g}, {y:.10g}) cannot be transformed from {source} to the road "
                "layer's CRS. Check the point's CRS, and that x and y are not swapped."
            ).format(name=name, x=point.x(), y=point.y(), source=crs.userFriendlyIdentifier())
        )
    return xy
