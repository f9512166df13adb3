"""A study that its workers write as partitioned Parquet, and that a rerun finishes."""

import hashlib
import itertools
import json
import os
import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..progress import NO_FEEDBACK, Feedback
from ..queries.studies.pairing import Chunk
from ..queries.studies.pairs import outcomes
from ..settings import Settings
from .extras import library
from .studies import TABLES, Pairs, Plan, Warned, study_of
from .workers import run_all

# Folders of every version that was ever written must stay readable.
_VERSION = 1
_MANIFEST = "study.json"


@dataclass(frozen=True, eq=False)
class _Shared:
    plan: Plan
    folder: Path


class _Part(NamedTuple):
    """Part 0 has the points that found no partner."""

    number: int
    chunk: Chunk
    unmatched: Any = ()


def write_parts(
    plan: Plan, pairs: Pairs, listed: Any, folder: Path, executor: Any, feedback: Feedback
) -> int:
    """Returns how many parts were written. `listed` says which pairs these are."""
    for name in ("pyarrow", "geopandas"):
        library(name)
    _claim(folder := folder.resolve(), _fingerprint(plan, listed))
    done, written = 0, 0

    def missing() -> Iterator[_Part]:
        nonlocal done
        parts: Iterable[_Part] = (
            _Part(number, chunk) for number, chunk in enumerate(pairs.chunks, 1)
        )
        for part in itertools.chain([_Part(0, [], pairs.unmatched)] * bool(pairs.unmatched), parts):
            if _path(folder, "summary", part.number).exists():
                done += len(part.chunk)
            else:
                yield part

    shared = _Shared(plan, folder)
    finished = (
        (_write(shared, part) for part in missing())
        if executor is None
        else run_all(_write, shared, missing(), executor)
    )
    warned = Warned()
    for number, count, theirs in finished:
        warned.add(theirs.count, theirs.first)
        if not _path(folder, "summary", number).exists():
            raise InputError(
                f"A worker's files are not in {folder}. Choose a folder that all machines share."
            )
        done, written = done + count, written + 1
        feedback.check(done / pairs.size if pairs.size else None)
    warned.tell(feedback)
    return written


def _write(shared: _Shared, part: _Part) -> tuple[int, int, Warned]:
    plan, folder, warned = shared.plan, shared.folder, Warned()
    study = study_of(
        plan, warned.noting(plan, outcomes(plan.batch, part.chunk, NO_FEEDBACK)), part.unmatched
    )
    # The summary comes last, and says that the part is whole.
    for name in reversed(TABLES):
        if (table := getattr(study, name)) is not None and len(table):
            path = _path(folder, name, part.number)
            path.parent.mkdir(parents=True, exist_ok=True)
            with _replacing(path) as draft:
                _typed(table, plan).to_parquet(draft, index=False)
    return part.number, len(part.chunk), warned


def _typed(table: Any, plan: Plan) -> Any:
    """Every part must have the same types, whatever its own ids are."""
    network = plan.batch.network
    for name, ids in (
        ("start_id", plan.start_ids),
        ("end_id", plan.end_ids),
        ("source_fid", network.keys or [0]),
    ):
        if name in table and isinstance(ids[0], int):
            table[name] = table[name].astype("Int64")
        elif name in table:
            table[name] = table[name].map(str, na_action="ignore").astype("string")
    return table


@contextmanager
def _replacing(path: Path) -> Iterator[Any]:
    """Readers of Parquet skip a name that begins with a dot."""
    draft = path.with_name(f".{path.name}.{secrets.token_hex(4)}")
    try:
        with draft.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _path(folder: Path, table: str, number: int) -> Path:
    return folder / table / f"part-{number:07}.parquet"


def _claim(folder: Path, fingerprint: dict[str, str]) -> None:
    manifest, wanted = folder / _MANIFEST, {"version": _VERSION} | fingerprint
    try:
        if manifest.exists():
            found = dict(json.loads(manifest.read_text(encoding="utf-8-sig")))
        elif folder.exists() and any(not entry.name.startswith(".") for entry in folder.iterdir()):
            raise InputError(
                f"{folder} holds files that are not a study's. Choose an empty folder."
            )
        else:
            folder.mkdir(parents=True, exist_ok=True)
            with _replacing(manifest) as file:
                file.write(json.dumps(found := wanted, indent=1).encode())
    except InputError:
        raise
    except (OSError, TypeError, ValueError) as error:
        raise InputError(f"{manifest} cannot be used ({error}). Choose another folder.") from None
    if others := [name for name in wanted if found.get(name) != wanted[name]]:
        raise InputError(
            f"{folder} holds a study with other {' and '.join(others)}. Give the same inputs to "
            "finish it, or choose another folder."
        )


def _fingerprint(plan: Plan, listed: Any) -> dict[str, str]:
    batch, network = plan.batch, plan.batch.network
    travel, settings = network.travel, batch.settings
    graph = (
        travel.graph.tail,
        travel.graph.head,
        travel.graph.costs,
        travel.last_resort,
        travel.entry,
    )
    chosen = {
        name: value
        for name, value in asdict(settings).items()
        if value != getattr(Settings, name) or name == "solver"
    }
    return {
        "roads": _digest(
            *graph, network.lines.xy, network.edge_road, list(network.keys), str(network.crs)
        ),
        "points": _digest(batch.starts, batch.ends, list(plan.start_ids), list(plan.end_ids)),
        "weights": _digest(plan.weights),
        "pairs": _digest(listed, batch.side),
        "settings": _digest(json.dumps([chosen, asdict(batch.snapping)], sort_keys=True)),
        "tables": _digest(sorted({"summary", *plan.tables})),
    }


def _digest(*values: Any) -> str:
    digest = hashlib.sha256()
    for value in values:
        is_array = isinstance(value, np.ndarray)
        digest.update(np.ascontiguousarray(value).tobytes() if is_array else repr(value).encode())
    return digest.hexdigest()
