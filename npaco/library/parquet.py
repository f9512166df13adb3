"""A study that its workers write as partitioned Parquet, and that a rerun finishes."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..progress import NO_FEEDBACK, Feedback, WarningDigest
from ..queries.studies.pairing import Chunk, Pairing, Unpaired
from ..queries.studies.plan import StudyPlan
from .arguments import as_pairs
from .extras import library
from .planning import pairing_of
from .studies import study_frames, warn_of_pairs
from .study_folder import StudyFolder, fingerprint_of, replacing
from .types import DataFrame, PairChoice, WorkerPool
from .workers import run_all


class _Job(NamedTuple):
    """What every worker is sent once."""

    plan: StudyPlan
    folder: StudyFolder


class _Part(NamedTuple):
    """The pairs of one file of each table. Part 0 has the points that found no partner."""

    number: int
    chunk: Chunk
    unpaired: Sequence[Unpaired] = ()


class _Written(NamedTuple):
    """What a worker reports of a part."""

    number: int
    pair_count: int
    warnings: WarningDigest


def write_parts(
    plan: StudyPlan,
    pairs: PairChoice,
    tables: set[str],
    path: Path,
    executor: WorkerPool | None,
    feedback: Feedback,
) -> int:
    """Write the parts that the folder lacks, and return how many those were."""
    library("pyarrow")
    library("geopandas")
    chosen = _repeatable(pairs, plan)
    pairing = pairing_of(plan, chosen, feedback.without_progress(), limited=False)
    folder = StudyFolder.claim(path.resolve(), fingerprint_of(plan, chosen, tables))
    pairs_done = 0

    def missing_parts() -> Iterator[_Part]:
        nonlocal pairs_done
        for part in _parts(pairing, plan.chunk_side):
            if folder.has_part(part.number):
                pairs_done += len(part.chunk)
            else:
                yield part

    job = _Job(plan, folder)
    if executor is None:
        written: Iterator[_Written] = (_write(job, part) for part in missing_parts())
    else:
        written = run_all(_write, job, missing_parts(), executor)
    warnings = WarningDigest()
    count = 0
    for part in written:
        if not folder.has_part(part.number):
            raise InputError(
                f"A worker's files are not in {folder.path}. Choose a folder that all machines "
                "share."
            )
        warnings.extend(part.warnings)
        count += 1
        pairs_done += part.pair_count
        feedback.check(pairs_done / pairing.pair_count if pairing.pair_count else None)
    warn_of_pairs(warnings, feedback)
    return count


def _repeatable(pairs: PairChoice, plan: StudyPlan) -> object:
    """The pairs, with a list of them made an array: it is read for the digest, and to be routed."""
    if pairs is None or isinstance(pairs, str):
        return pairs
    checked = as_pairs(pairs, len(plan.starts.xy), len(plan.ends.xy))
    return np.fromiter((row for pair in checked for row in pair), np.int64).reshape(-1, 2)


def _parts(pairing: Pairing, side: int) -> Iterator[_Part]:
    if pairing.unpaired:
        yield _Part(0, [], pairing.unpaired)
    for number, chunk in enumerate(pairing.chunks(side), 1):
        yield _Part(number, chunk)


def _write(job: _Job, part: _Part) -> _Written:
    plan, folder = job
    pairing = Pairing(lambda side: [part.chunk], len(part.chunk), part.unpaired)
    study, warnings = study_frames(plan, pairing, NO_FEEDBACK)
    use = study.use
    if use is not None and folder.version == 1:
        # All the parts of a folder must have the same columns.
        use = use.drop(columns="source_part")
    # The summary comes last, and says that the part is whole.
    for name, table in (("routes", study.routes), ("use", use), ("summary", study.summary)):
        if table is not None and len(table):
            _set_id_types(table, plan)
            path = folder.path_of(name, part.number)
            path.parent.mkdir(parents=True, exist_ok=True)
            with replacing(path) as file:
                table.to_parquet(file, index=False)
    return _Written(part.number, len(part.chunk), warnings)


def _set_id_types(table: DataFrame, plan: StudyPlan) -> None:
    """Give every part the same types, whatever its own ids are: whole numbers, or else text."""
    for name, ids in (
        ("start_id", plan.starts.ids),
        ("end_id", plan.ends.ids),
        ("source_fid", plan.network.keys or [0]),
    ):
        if name in table and isinstance(ids[0], int):
            table[name] = table[name].astype("Int64")
        elif name in table:
            table[name] = table[name].map(str, na_action="ignore").astype("string")
