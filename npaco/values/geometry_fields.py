"""Which fields of a table hold its geometry, by their names."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from .numbers import PLAIN_SIGNS

_WKT_NAME = re.compile(r"(the |wkt )?geom(etry)?( ?wkt)?|wkt|shape")
_LONGITUDES = {"lon", "lng", "long", "longitude", "longitud", "langengrad", "laengengrad"}
_LATITUDES = {"lat", "latitude", "latitud", "breitengrad"}
_EASTINGS = {"x", "xcoord", "xcoordinate", "easting", "eastings", "rechtswert", "ostwert"}
_NORTHINGS = {"y", "ycoord", "ycoordinate", "northing", "northings", "hochwert", "nordwert"}
_SRID = re.compile(r"\s*SRID=(\d{1,9});", re.I)
_WKT_START = re.compile(r"\s*(SRID=\d+;)?[A-Z]{5,}[ ZM]*(\(|EMPTY)", re.I)
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+|[^\W_]")

# So many of a field's values are enough to tell what it holds.
CELLS_LOOKED_AT = 100
FIELDS_WANTED = "WKT, geometry, x and y, or lon and lat"


class GeometryFields(NamedTuple):
    """One field of WKT, or the two of x and y."""

    names: list[str]
    are_degrees: bool = False
    """Whether they are named as longitude and latitude, and so are taken as WGS 84."""


def geometry_fields(
    names: Sequence[str], first_cells: Callable[[str], Iterable[object]] | None = None
) -> GeometryFields | None:
    """The fields that hold the geometry, or None if there are none or several could be meant.

    A short name, such as lon, is preferred to a longer one, such as stop_lon or Longitude (WGS84).
    `first_cells` gives some values of a field. They tell WKT from, say, a Shape that says "Point".
    """
    words = {name: _words(name) for name in names}
    pairs = [
        *(GeometryFields(pair, True) for pair in _pairs(words, _LONGITUDES, _LATITUDES)),
        *(GeometryFields(pair, False) for pair in _pairs(words, _EASTINGS, _NORTHINGS)),
    ]
    for name in names:
        if _WKT_NAME.fullmatch(" ".join(words[name])) and (
            not pairs or first_cells is None or any(map(looks_like_wkt, first_cells(name)))
        ):
            return GeometryFields([name])
    for pair in pairs:
        if words[pair.names[0]][1:] in ([], ["coord"]):
            return pair
    texts = [GeometryFields([name]) for name in names if "wkt" in words[name]]
    for found in ([pair for pair in pairs if pair.are_degrees], pairs, texts):
        if found:
            # With from_lon and to_lon, say, nothing tells which is meant.
            return found[0] if len(found) == 1 else None
    return None


def looks_like_wkt(cell: object) -> bool:
    return _WKT_START.match(str(cell)) is not None


def split_wkt(text: str) -> tuple[str, str | None]:
    """The WKT itself, and the CRS that PostGIS may have written before it."""
    text = text.replace("\N{NO-BREAK SPACE}", " ")
    named = _SRID.match(text)
    if named is None:
        return text, None
    return text[named.end() :], f"EPSG:{named[1]}" if int(named[1]) else None


def coordinate_of(cell: object) -> float | None:
    """The number in a cell of x or y, with a decimal point or comma. None if it has none."""
    text = "".join(str(cell).translate(PLAIN_SIGNS).split())
    if "." in text and "," in text:
        thousands = min(".,", key=text.rfind)
        text = text.replace(thousands, "")
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return None


def _words(name: str) -> list[str]:
    """The words of a name such as stop_lon or decimalLongitude, in lower case without accents."""
    letters = unicodedata.normalize("NFKD", name)
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return [word.lower() for word in _WORD.findall(plain)]


def _pairs(words: dict[str, list[str]], x_words: set[str], y_words: set[str]) -> list[list[str]]:
    """The pairs of names that differ only in that one has a word for x, and the other one for y."""

    def by_other_words(axis_words: set[str], letter: str) -> dict[tuple[str, ...], str]:
        names: dict[tuple[str, ...], str] = {}
        for name, own in words.items():
            if axis_words.intersection(own):
                others = tuple(word for word in own if word not in axis_words | {"coord", letter})
                names.setdefault(others, name)
        return names

    y_names = by_other_words(y_words, "y")
    return [
        [x, y_names[others]]
        for others, x in by_other_words(x_words, "x").items()
        if others in y_names
    ]
