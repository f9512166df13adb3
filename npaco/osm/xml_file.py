"""Reads OSM XML as it streams by."""

import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from io import BufferedIOBase
from typing import BinaryIO
from xml.parsers import expat

import numpy as np

from ..progress import Feedback
from .items import (
    HISTORY,
    Member,
    Nodes,
    Relation,
    Tags,
    UnreadableError,
    Way,
    damaged,
    is_restriction,
    is_road,
)

Unpack = Callable[[BinaryIO], AbstractContextManager[BinaryIO | BufferedIOBase]]
_CHUNK_BYTES = 256 * 1024
# Far beyond any real file. They bound the memory that a small compressed one can claim.
_MOST_SILENT_CHUNKS, _MOST_DEPTH, _MOST_PARTS = 16, 8, 200_000
_CHANGES = "it is a change file, not a map. Use an extract, or apply it with osmium apply-changes"


class XmlReader:
    def __init__(self, file: BinaryIO, size: int, unpack: Unpack) -> None:
        self._file, self._size, self._unpack = file, size, unpack

    def roads(self, feedback: Feedback) -> Iterator[Way | Relation | Nodes]:
        for scan in self._scan(_Scan(("way", "relation")), feedback):
            yield scan.take_nodes()
            yield from scan.found
            scan.found.clear()

    def nodes(self, feedback: Feedback) -> Iterator[Nodes]:
        return (scan.take_nodes() for scan in self._scan(_Scan(("node",)), feedback))

    def _scan(self, scan: "_Scan", feedback: Feedback) -> Iterator["_Scan"]:
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = scan.start, scan.end
        parser.StartDoctypeDeclHandler, parser.CharacterDataHandler = _no_doctype, scan.text
        self._file.seek(0)
        with self._unpack(self._file) as stream:
            chunk = b" "
            while chunk:
                feedback.check(self._file.tell() / self._size)
                try:
                    chunk = stream.read(_CHUNK_BYTES)
                    parser.Parse(chunk, not chunk)
                except UnreadableError:
                    raise
                except KeyError as error:
                    line = parser.CurrentLineNumber
                    raise damaged(f"an element near line {line} has no {error}") from None
                except (ValueError, LookupError, OverflowError) as error:
                    raise damaged(f"near line {parser.CurrentLineNumber}: {error!s:.80}") from None
                except (expat.ExpatError, EOFError, OSError, zlib.error) as error:
                    raise damaged(error) from None
                scan.silent_chunks += 1
                if scan.silent_chunks > _MOST_SILENT_CHUNKS:
                    raise damaged("it has megabytes without an element")
                yield scan


def _no_doctype(*_: object) -> None:
    raise UnreadableError(
        "it has a DOCTYPE, which could define entities and is no part of OSM XML. If it is a web "
        "page, download the data again"
    )


def _id(text: str) -> int:
    return int(np.int64(int(text)))


class _Scan:
    """One pass, which keeps the items of some kinds."""

    def __init__(self, kinds: tuple[str, ...]) -> None:
        self.found: list[Way | Relation] = []
        self.silent_chunks = 0
        self._kinds, self._depth = kinds, 0
        self._item: tuple[str, Tags] = ("", {})
        self._is_kept = False
        self._tags: Tags = {}
        self._parts: list[Tags] = []
        self._ids: list[int] = []
        self._lonlat: list[tuple[float, float]] = []
        self._barriers: dict[int, Tags] = {}

    def take_nodes(self) -> Nodes:
        ids, lonlat = np.array(self._ids, dtype=np.int64), np.array(self._lonlat).reshape(-1, 2)
        nodes = Nodes(ids, lonlat, self._barriers)
        self._ids, self._lonlat, self._barriers = [], [], {}
        return nodes

    def start(self, name: str, given: Tags) -> None:
        self._depth += 1
        self.silent_chunks = 0
        if self._depth == 2:
            self._start_item(name, given)
        elif self._depth == 3 and self._is_kept:
            if name == "tag":
                self._tags[given["k"]] = given.get("v", "")
            elif name in ("nd", "member"):
                self._parts.append(given)
            if len(self._parts) + len(self._tags) > _MOST_PARTS:
                raise damaged("an item has too many parts")
        elif self._depth == 1 and name != "osm":
            other = f"it is XML of another kind, <{name:.40}>. Choose an .osm.pbf or .osm file"
            raise UnreadableError(_CHANGES if name in ("osmChange", "osmAugmentedDiff") else other)
        elif self._depth > _MOST_DEPTH:
            raise damaged("its elements are nested too deeply")

    def text(self, text: str) -> None:
        if self._item[0] == "remark" and "error" in text:
            raise UnreadableError(
                f"the server stopped before it was whole ({text.strip():.200}). Download a "
                "smaller area"
            )

    def end(self, _: str) -> None:
        self._depth -= 1
        if self._depth != 1 or not self._is_kept:
            return
        (kind, given), tags, parts = self._item, self._tags, self._parts
        if kind == "node":
            self._place(given["id"], given)
            if "barrier" in tags:
                self._barriers[_id(given["id"])] = tags
        elif kind == "way" and is_road(tags):
            nodes = np.array([int(part["ref"]) for part in parts], dtype=np.int64)
            self.found.append(Way(_id(given["id"]), tags, nodes))
            for part in parts:
                self._place(part["ref"], part)
        elif kind == "relation" and is_restriction(tags):
            members = [Member(p["type"], _id(p["ref"]), p.get("role", "")) for p in parts]
            self.found.append(Relation(_id(given["id"]), tags, members))

    def _start_item(self, name: str, given: Tags) -> None:
        kind, last = self._item
        self._item, self._tags, self._parts = (name, given), {}, []
        is_deleted = given.get("action") == "delete"
        self._is_kept = name in self._kinds and not is_deleted
        is_again = kind == name and last.get("id") == given.get("id")
        if name == "action":
            raise UnreadableError(_CHANGES)
        if (given.get("visible") == "false" and not is_deleted) or (
            is_again and len({last.get("version"), given.get("version")} - {None}) > 1
        ):
            raise UnreadableError(HISTORY)

    def _place(self, number: str, given: Tags) -> None:
        if "lat" in given:
            self._lonlat.append((float(given["lon"]), float(given["lat"])))
            self._ids.append(_id(number))
