"""The folder of a study: its manifest, and where its parts lie. docs/python.md has the format."""

import hashlib
import json
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from ..errors import InputError
from ..queries.studies.plan import StudyPlan
from ..settings import Settings

# A folder of any version that was ever written is finished in that version.
_VERSIONS = 1, 2
_MANIFEST = "study.json"


@dataclass(frozen=True)
class StudyFolder:
    """A folder that is known to hold this study, or the beginning of it."""

    path: Path
    version: int

    @classmethod
    def claim(cls, path: Path, fingerprint: dict[str, str]) -> "StudyFolder":
        """Begin a study in an empty folder, or make sure that the one there has the same inputs."""
        manifest_path = path / _MANIFEST
        try:
            if not manifest_path.exists():
                _begin(path, {"version": _VERSIONS[-1], **fingerprint})
            manifest = dict(json.loads(manifest_path.read_text(encoding="utf-8-sig")))
        except InputError:
            raise
        except (OSError, TypeError, ValueError) as error:
            raise InputError(
                f"{manifest_path} cannot be used ({error}). Choose another folder."
            ) from None
        if manifest.get("version") not in _VERSIONS:
            raise InputError(
                f"{path} holds a study of version {manifest.get('version')}, which this NPACO does "
                "not know. Update NPACO, or choose another folder."
            )
        different = [name for name, digest in fingerprint.items() if manifest.get(name) != digest]
        if different:
            raise InputError(
                f"{path} holds a study with other {', '.join(different)}. Give the same inputs "
                "to finish it, or choose another folder."
            )
        return cls(path, manifest["version"])

    def path_of(self, table: str, part: int) -> Path:
        return self.path / table / f"part-{part:07}.parquet"

    def has_part(self, part: int) -> bool:
        return self.path_of("summary", part).exists()


def fingerprint_of(plan: StudyPlan, pairs: object, tables: set[str]) -> dict[str, str]:
    """A digest of each of a study's inputs.

    Stored folders are known by these. So what goes into them must stay the same, to the byte.
    """
    network = plan.network
    expanded = network.expanded
    # Defaults are left out, so that a new setting does not change the digest.
    settings = {
        name: value
        for name, value in asdict(plan.settings).items()
        if value != getattr(Settings, name)
    }
    return {
        "roads": _digest(
            expanded.graph.tail,
            expanded.graph.head,
            expanded.graph.costs,
            expanded.violates_local_access,
            expanded.state_after_arc,
            network.lines.xy,
            network.roads.edge_road,
            list(network.keys),
            str(network.crs),
        ),
        "points": _digest(plan.starts.xy, plan.ends.xy, list(plan.starts.ids), list(plan.ends.ids)),
        "weights": _digest(list(plan.weights)),
        "pairs": _digest(pairs, plan.chunk_side),
        "settings": _digest(json.dumps([settings, asdict(plan.snapping)], sort_keys=True)),
        "tables": _digest(sorted(tables)),
    }


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the path only once it is whole and on the disk."""
    # Readers of Parquet skip a name that begins with a dot.
    draft = path.with_name(f".{path.name}.{secrets.token_hex(4)}")
    try:
        with draft.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _begin(path: Path, manifest: dict[str, Any]) -> None:
    if path.exists() and any(not entry.name.startswith(".") for entry in path.iterdir()):
        raise InputError(f"{path} holds files that are not a study's. Choose an empty folder.")
    path.mkdir(parents=True, exist_ok=True)
    with replacing(path / _MANIFEST) as file:
        file.write(json.dumps(manifest, indent=1).encode())


def _digest(*values: object) -> str:
    digest = hashlib.sha256()
    for value in values:
        if isinstance(value, np.ndarray):
            digest.update(np.ascontiguousarray(value).tobytes())
        else:
            digest.update(repr(value).encode())
    return digest.hexdigest()
