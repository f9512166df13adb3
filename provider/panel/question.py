"""What the panel is asked, and how a project stores that."""

import json
import math
from dataclasses import asdict, dataclass, field, fields
from enum import EnumMeta
from typing import Any, TypeVar

from qgis.core import QgsProject

from ...npaco.settings import Settings, Snapping, Solver
from ...npaco.values.spec import RoadSpec

Place = tuple[float, float]
_Record = TypeVar("_Record", RoadSpec, Settings)
# Entries of every version that was ever written must stay readable.
_VERSION = 1
_ENTRY = "npaco", "panel"


@dataclass
class Question:
    """`parameters` are the algorithm's. Places are in the layer's CRS: start, stops and end."""

    layer_id: str = ""
    parameters: dict[str, Any] = field(default_factory=dict)
    points: list[Place] = field(default_factory=list)
    barriers: list[Place] = field(default_factory=list)

    @property
    def spec(self) -> RoadSpec:
        return self._record(RoadSpec)

    @property
    def settings(self) -> Settings:
        return self._record(Settings, solver=Solver.AUTOMATIC)

    @property
    def snapping(self) -> Snapping:
        return Snapping(None, bool(self.parameters.get("SNAP_TO_CONNECTED")))

    def store(self, project: QgsProject) -> None:
        project.writeEntry(*_ENTRY, json.dumps({"version": _VERSION} | asdict(self)))

    @classmethod
    def stored(cls, project: QgsProject) -> "Question | None":
        """None also for an entry that is damaged, or from a later version."""
        try:
            entry = json.loads(project.readEntry(*_ENTRY)[0])
            points, barriers = (
                [(float(x), float(y)) for x, y in entry[key]] for key in ("points", "barriers")
            )
            question = cls(
                layer_id=str(entry["layer_id"]),
                parameters=dict(entry["parameters"]),
                points=points,
                barriers=barriers,
            )
            is_sound = all(math.isfinite(x + y) for x, y in points + barriers)
            return question if entry["version"] == _VERSION and is_sound else None
        except (KeyError, TypeError, ValueError):
            return None

    def _record(self, kind: type[_Record], **values: Any) -> _Record:
        for entry in fields(kind):
            if (value := self.parameters.get(entry.name.upper())) is not None:
                value = entry.type(value) if isinstance(entry.type, EnumMeta) else value
                values[entry.name] = tuple(value) if isinstance(value, list) else value
        return kind(**values)
