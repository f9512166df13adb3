"""Converts values that QGIS would ignore or misread: NULL, properties, NumPy's, paths, words."""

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

_TRUE_WORDS = ("true", "yes", "y", "t", "on", "1", "1.0")
_FALSE_WORDS = ("false", "no", "n", "f", "off", "0", "0.0")
# The types of parameter that take one number or one text.
_SCALAR_TYPES = {"number", "enum", "boolean", "string", "expression", "band"}


def plain_value(definition: Any, value: Any, context: QgsProcessingContext) -> Any:
    """A parameter's value in a form that QGIS reads rightly. What is unusable is an InputError."""
    name = definition.name()
    kind = definition.type()
    if isinstance(value, QgsProperty):
        value = _property_value(value, name, kind, context)
    value = _built_in(value)
    if kind == "field" and isinstance(value, list | tuple):
        return [str(field) for field in map(_built_in, value) if field is not None]
    if kind == "point" and isinstance(value, list | tuple) and len(value) == 2:
        x, y = map(_built_in, value)
        return f"{x},{y}"
    if kind not in _SCALAR_TYPES:
        return value
    if value is None or value == "":
        return None if kind == "boolean" else value
    if kind == "boolean":
        return _boolean(value, name)
    if not isinstance(value, int | float | str):
        raise _wrong_type_error(name, value, kind)
    return int(value) if isinstance(value, bool) else value


def unwrapped(value: Any, context: QgsProcessingContext) -> Any:
    """The layer or the address inside the definition of a source or an output."""
    if isinstance(value, QgsProcessingOutputLayerDefinition):
        value = value.sink
    elif isinstance(value, QgsProcessingFeatureSourceDefinition):
        value = value.source
    if isinstance(value, QgsProperty):
        value, _ = value.value(context.expressionContext(), None)
    return _built_in(value)


def _boolean(value: Any, name: str) -> bool:
    """The truth of a word or a number such as "yes" or 0. Anything else is an InputError."""
    word = str(value).strip().lower()
    if word in _TRUE_WORDS:
        return True
    if word in _FALSE_WORDS:
        return False
    # The message shows the value as a list of one, which puts quotes round a text.
    raise _wrong_type_error(name, [value], "boolean")


def _wrong_type_error(name: str, value: Any, kind: str) -> InputError:
    problem = tr("{name} is {value}, which is not of the type {kind}. Give one plain value.")
    return InputError(problem.format(name=name, value=value, kind=kind))


def _built_in(value: Any) -> Any:
    """A QVariant, a path, a Decimal or a value of NumPy's as one of Python's built-in types."""
    if type(value).__name__ == "QVariant":
        return None if value.isNull() else value.value()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Decimal):
        return float(value)
    return value.tolist() if hasattr(value, "tolist") else value


def _property_value(value: QgsProperty, name: str, kind: str, context: QgsProcessingContext) -> Any:
    """The one value that a data-defined property has for the whole run.

    A parameter that takes a field or an expression gets that of the property, unevaluated.
    """
    if not value.isActive():
        return None
    if not value.expressionString() and not value.field():
        return value.staticValue()
    text = value.asExpression()
    expression = QgsExpression(text)
    needs_feature = value.field() or expression.referencedColumns() or expression.needsGeometry()
    if needs_feature:
        if kind == "expression":
            return text
        if kind == "field" and value.field():
            return value.field()
        if not context.expressionContext().hasFeature():
            problem = tr("{name} cannot differ from feature to feature. Give one value for {text}.")
            raise InputError(problem.format(name=name, text=text))
    result = expression.evaluate(context.expressionContext())
    if error := expression.parserErrorString() or expression.evalErrorString():
        problem = tr("The expression of {name} fails: {error}. Correct it.")
        raise InputError(problem.format(name=name, error=error.strip()))
    return result
