"""Tells the format of a file from its first bytes, whatever it is called."""

import bz2
import gzip
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import BinaryIO

from ..errors import InputError
from .items import Reader, UnreadableError
from .pbf import PbfReader
from .xml_file import XmlReader

_CONVERT = "Convert it to .osm.pbf with osmium or osmconvert"
_OTHERS = {
    b"PK\x03\x04": "it is a ZIP archive. Unpack it, and choose an .osm.pbf or .osm file",
    b"\xff\xe0\x04o5": f"it is in the O5M format. {_CONVERT}",
    b"\xfd7zXZ": "its compression is xz. Unpack it first",
    b"\x28\xb5\x2f\xfd": "its compression is Zstandard. Unpack it first",
}


@contextmanager
def opened(path: Path) -> Iterator[Reader]:
    try:
        with path.open("rb") as file:
            yield reader_of(file)
    except UnreadableError as error:
        raise InputError(f"{path.name} cannot be imported: {error}.") from None
    except OSError as error:
        raise InputError(
            f"{path.name} cannot be read: {error.strerror}. Choose an .osm.pbf or .osm file."
        ) from None


def reader_of(file: BinaryIO) -> Reader:
    start, size = file.read(256), file.seek(0, 2)
    if b"OSMHeader" in start[4:32]:
        return PbfReader(file, size)
    if start.startswith(b"\x1f\x8b"):
        return XmlReader(file, size, lambda packed: gzip.GzipFile(fileobj=packed, mode="rb"))
    if start.startswith(b"BZh"):
        return XmlReader(file, size, bz2.BZ2File)
    if start.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"<"):
        return XmlReader(file, size, nullcontext)
    for signature, advice in _OTHERS.items():
        if start.startswith(signature):
            raise UnreadableError(advice)
    raise UnreadableError(
        "it is neither PBF nor OSM XML. Choose an .osm.pbf, .osm, .osm.gz or .osm.bz2 file; a "
        "GeoPackage, shapefile or GeoJSON of roads can be routed as it is"
        if size
        else "it is empty. Download it again"
    )
