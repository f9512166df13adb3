"""The container of a PBF file: its header, and its blocks one at a time."""

import zlib
from collections.abc import Iterator
from typing import BinaryIO

from ..progress import Feedback
from .items import HISTORY, Nodes, Relation, UnreadableError, Way, damaged
from .pbf_block import Block
from .protobuf import fields

# The format's own limits.
_MOST_HEADER_BYTES, _MOST_BLOCK_BYTES = 64 * 1024, 32 * 1024**2
_KNOWN_FEATURES = {"OsmSchema-V0.6", "DenseNodes", "LocationsOnWays"}
_OTHER_COMPRESSIONS = {4: "LZMA", 5: "bzip2", 6: "LZ4", 7: "Zstandard"}
_CONVERT = "Convert it with: osmium cat FILE -o new.osm.pbf"


class PbfReader:
    def __init__(self, file: BinaryIO, size: int) -> None:
        self._file, self._size = file, size
        # Where a block starts: whether it has nodes, and whether it has anything else.
        self._contents: dict[int, tuple[bool, bool]] = {}

    def roads(self, feedback: Feedback) -> Iterator[Way | Relation | Nodes]:
        for block in self._blocks(feedback, of_nodes=False):
            yield from block.ways()
            yield from block.relations()

    def nodes(self, feedback: Feedback) -> Iterator[Nodes]:
        for block in self._blocks(feedback, of_nodes=True):
            yield from block.nodes()

    def _blocks(self, feedback: Feedback, *, of_nodes: bool) -> Iterator[Block]:
        self._file.seek(0)
        while (start := self._file.tell()) < self._size:
            feedback.check(start / self._size)
            header = self._read(int.from_bytes(self._read(4, 4), "big"), _MOST_HEADER_BYTES)
            parts = _parts(header)
            kind, size = parts.get(1), parts.get(3)
            if not isinstance(size, int) or not isinstance(kind, bytes):
                raise damaged("a block has no size or no type")
            blob = self._read(size, _MOST_BLOCK_BYTES)
            if kind == b"OSMHeader":
                _check_features(_inflated(blob))
            elif kind != b"OSMData":
                # The format allows blocks of other types, but a damaged name would lose roads.
                if len(kind) == 7 and sum(map(int.__ne__, kind, b"OSMData")) < 3:
                    raise damaged("a block has no type")
            elif self._contents.get(start, (True, True))[not of_nodes]:
                block = Block(_inflated(blob))
                self._contents[start] = block.has_nodes, block.has_roads
                yield block

    def _read(self, size: int, limit: int) -> bytes:
        if not 0 <= size <= limit:
            raise damaged(f"a block claims {size:,} bytes, past the format's limit")
        if len(data := self._file.read(size)) < size:
            raise damaged("it ends within a block")
        return data


def _parts(data: bytes) -> dict[int, int | bytes]:
    return {key: at if end < 0 else data[at:end] for key, at, end in fields(data, (0, len(data)))}


def _inflated(blob: bytes) -> bytes:
    parts = _parts(blob)
    raw, size, packed = parts.get(1), parts.get(2, _MOST_BLOCK_BYTES), parts.get(3)
    if isinstance(raw, bytes):
        return raw
    for key in parts.keys() & _OTHER_COMPRESSIONS:
        raise UnreadableError(f"its compression is {_OTHER_COMPRESSIONS[key]}. {_CONVERT}")
    if not isinstance(packed, bytes) or not isinstance(size, int):
        raise damaged("a block has no data")
    if not 0 <= size <= _MOST_BLOCK_BYTES:
        raise damaged(f"a block claims {size:,} bytes, past the format's limit")
    try:
        data = (stream := zlib.decompressobj()).decompress(packed, size + 1)
    except zlib.error:
        raise damaged("a block does not inflate") from None
    if len(data) > size:
        raise damaged("a block inflates past its stated size")
    if not stream.eof:
        raise damaged("a block does not inflate")
    return data


def _check_features(header: bytes) -> None:
    for key, start, end in fields(header, (0, len(header))):
        feature = header[start:end].decode(errors="replace") if key in (4, 5) and end >= 0 else None
        if feature == "HistoricalInformation":
            raise UnreadableError(HISTORY)
        if key == 4 and feature not in _KNOWN_FEATURES:
            raise UnreadableError(f"it requires the feature {feature!r:.60}. {_CONVERT}")
