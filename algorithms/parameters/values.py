"""Values that QGIS would ignore or misread: NULL, properties, NumPy's numbers, paths, words."""

import os
from decimal import Decimal
from typing import Any

from qgis.core import (
    QgsExpression,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingOutputLayerDefinition,
    QgsProperty,
)

from ...npaco.errors import InputError
from ..host.translation import tr

_FLAGS = dict.fromkeys(("true", "yes", "y", "t", "on", "1", "1.0"), True) | dict.fromkeys(
    ("false", "no", "n", "f", "off", "0", "0.0"), False
)
_SCALARS = {"number", "enum", "boolean", "string", "expression", "band"}


def plain_value(definition: Any, value: Any, context: QgsProcessingContext) -> Any:
    """None stands for an empty value. What cannot be used is refused."""
    name, kind = definition.name(), definition.type()
    if isinstance(value, QgsProperty):
        value = _evaluated(value, name, kind, context)
    value = _built_in(value)
    if kind == "field" and isinstance(value, list | tuple):
        return [str(each) for each in map(_built_in, value) if each is not None]
    if kind == "point" and isinstance(value, list | tuple) and len(value) == 2:
        return "{},{}".format(*map(_built_in, value))
    if value is None or value == "" or kind not in _SCALARS:
        return None if kind == "boolean" else value
    if kind == "boolean":
        value = _FLAGS.get(str(value).strip().lower(), [value])
    if not isinstance(value, int | float | str):
        problem = tr("{name} is {value}, which is not of the type {kind}. Give one plain value.")
        raise InputError(problem.format(name=name, value=value, kind=kind))
    return int(value) if isinstance(value, bool) and kind != "boolean" else value


def unwrapped(value: Any, context: QgsProcessingContext) -> Any:
    """The layer or the address inside the definition of a source or an output."""
    if isinstance(value, QgsProcessingOutputLayerDefinition):
        value = value.sink
    elif isinstance(value, QgsProcessingFeatureSourceDefinition):
        value = value.source
    if isinstance(value, QgsProperty):
        value = value.value(context.expressionContext(), None)[0]
    return _built_in(value)


def _built_in(value: Any) -> Any:
    if type(value).__name__ == "QVariant":
        return None if value.isNull() else value.value()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Decimal):
        return float(value)
    return value.tolist() if hasattr(value, "tolist") else value


def _evaluated(value: QgsProperty, name: str, kind: str, context: QgsProcessingContext) -> Any:
    if not value.isActive():
        return None
    expression = QgsExpression(text := value.asExpression())
    if value.field() or (
        value.expressionString() and (expression.referencedColumns() or expression.needsGeometry())
    ):
        if kind == "expression":
            return text
        if kind == "field" and value.field():
            return value.field()
        if not context.expressionContext().hasFeature():
            problem = tr("{name} cannot differ from feature to feature. Give one value for {text}.")
            raise InputError(problem.format(name=name, text=text))
    if not value.expressionString() and not value.field():
        return value.staticValue()
    result = expression.evaluate(context.expressionContext())
    if error := expression.parserErrorString() or expression.evalErrorString():
        problem = tr("The expression of {name} fails: {error}. Correct it.")
        raise InputError(problem.format(name=name, error=error.strip()))
    return result
