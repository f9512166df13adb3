"""Names that moved between QGIS 3.22 and QGIS 4, or between Qt 5 and Qt 6."""

from functools import reduce
from typing import Any

import qgis.core
from qgis.core import Qgis, QgsField
from qgis.PyQt import QtCore


def _first(*paths: str) -> Any:
    for path in paths[:-1]:
        try:
            return _first(path)
        except AttributeError:
            continue
    return reduce(getattr, paths[-1].split("."), qgis.core)


def _source_type(name: str) -> Any:
    return _first(f"Qgis.ProcessingSourceType.{name}", f"QgsProcessing.Type{name}")


def _wkb_type(name: str) -> Any:
    return _first(f"Qgis.WkbType.{name}", f"QgsWkbTypes.{name}")


# The type stubs leave out the exceptions.
ProcessingError: type[Exception] = _first("QgsProcessingException")
TransformError: type[Exception] = _first("QgsCsException")
POINT_LAYER, LINE_LAYER, POLYGON_LAYER, ANY_GEOMETRY, ANY_TABLE = map(
    _source_type, ("VectorPoint", "VectorLine", "VectorPolygon", "VectorAnyGeometry", "Vector")
)
POINT, LINE, LINES, POLYGON = map(_wkb_type, ("Point", "LineString", "MultiLineString", "Polygon"))
ADVANCED = _first(
    "Qgis.ProcessingParameterFlag.Advanced", "QgsProcessingParameterDefinition.FlagAdvanced"
)
OPTIONAL = _first(
    "Qgis.ProcessingParameterFlag.Optional", "QgsProcessingParameterDefinition.FlagOptional"
)
INTEGER = _first(
    "Qgis.ProcessingNumberParameterType.Integer", "QgsProcessingParameterNumber.Integer"
)
DOUBLE = _first("Qgis.ProcessingNumberParameterType.Double", "QgsProcessingParameterNumber.Double")
SKIP_VALIDITY_CHECKS = _first(
    "Qgis.ProcessingFeatureSourceFlag.SkipGeometryValidityChecks",
    "QgsProcessingFeatureSource.FlagSkipGeometryValidityChecks",
)
NO_GEOMETRY = _first("Qgis.FeatureRequestFlag.NoGeometry", "QgsFeatureRequest.NoGeometry")
FAST_INSERT = _first("QgsFeatureSink.Flag.FastInsert", "QgsFeatureSink.FastInsert")
METRES = _first("Qgis.DistanceUnit.Meters", "QgsUnitTypes.DistanceMeters")
POINT_GEOMETRY = _first("Qgis.GeometryType.Point", "QgsWkbTypes.PointGeometry")
LINE_GEOMETRY = _first("Qgis.GeometryType.Line", "QgsWkbTypes.LineGeometry")
AROUND_POINT = _first("Qgis.LabelPlacement.AroundPoint", "QgsPalLayerSettings.AroundPoint")
LABEL_COLOUR = _first("QgsPalLayerSettings.Property.Color", "QgsPalLayerSettings.Color")
FLOAT64 = _first("Qgis.DataType.Float64", "Qgis.Float64")
TABLE, POLYGONS = _wkb_type("NoGeometry"), _wkb_type("MultiPolygon")
OWN_GEOMETRY_CHECK = _first(
    "Qgis.ProcessingFeatureSourceDefinitionFlag.OverrideDefaultGeometryCheck",
    "QgsProcessingFeatureSourceDefinition.Flag.FlagOverrideDefaultGeometryCheck",
)
SKIP_INVALID, STOP_AT_INVALID = (
    _first(f"Qgis.InvalidGeometryCheck.{name}", f"QgsFeatureRequest.Geometry{name}")
    for name in ("SkipInvalid", "AbortOnInvalid")
)
REPLACE_LAYER = _first(
    "QgsVectorFileWriter.ActionOnExistingFile.CreateOrOverwriteLayer",
    "QgsVectorFileWriter.CreateOrOverwriteLayer",
)
CAN_CANCEL = _first("QgsTask.Flag.CanCancel", "QgsTask.CanCancel")
LINE_LAYERS = _first("Qgis.LayerFilter.LineLayer", "QgsMapLayerProxyModel.LineLayer")
VECTOR_HINT = _first("QgsProcessingUtils.LayerHint.Vector")
FULL_WKT = _first("Qgis.CrsWktVariant.Preferred", "QgsCoordinateReferenceSystem.WKT_PREFERRED")
CONNECTION_ERRORS: tuple[type[Exception], ...] = (
    _first("QgsProviderConnectionException"),
    _first("QgsException"),
)
_TIMES = QtCore.QDate, QtCore.QTime, QtCore.QDateTime


def field(name: str, kind: type) -> QgsField:
    qt: Any = QtCore
    if Qgis.versionInt() >= 33800:
        types = qt.QMetaType.Type
        return QgsField(name, {int: types.LongLong, float: types.Double, str: types.QString}[kind])
    types = qt.QVariant
    return QgsField(name, {int: types.LongLong, float: types.Double, str: types.String}[kind])


def kind_of(column: QgsField) -> type | None:
    """The Python type of a field of numbers or text. Qt's type numbers are those of QMetaType."""
    code: Any = column.type()
    kinds: dict[int, type] = {2: int, 3: int, 4: int, 5: int, 6: float, 10: str}
    return kinds.get(int(getattr(code, "value", code)))


def plain(value: Any) -> object:
    """An attribute as None, a number or text. NULL is a QVariant in Qt 5 and None in Qt 6."""
    if value is None or isinstance(value, int | float | str):
        return value
    if getattr(value, "isNull", bool)():
        return None
    if isinstance(value, _TIMES):
        return value.toString(QtCore.Qt.DateFormat.ISODateWithMs).replace(".000", "")
    return str(value)
