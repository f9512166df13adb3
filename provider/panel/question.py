"""What the panel is asked, and how a project stores that."""

import json
import math
from dataclasses import asdict, dataclass, field
from typing import Any

from qgis.core import QgsProject

from ...npaco.settings import Settings, Snapping, Solver
from ...npaco.values.spec import RoadSpec

Place = tuple[float, float]
# Entries of every version that was ever written must stay readable.
_VERSION = 1
_ENTRY = "npaco", "panel"


@dataclass
class Question:
    """All that the user has chosen in the panel.

    `parameters` are the algorithm's, by name. The `points` are the start, the stops and the end.
    They and the barriers are in the layer's CRS.
    """

    layer_id: str = ""
    parameters: dict[str, Any] = field(default_factory=dict)
    points: list[Place] = field(default_factory=list)
    barriers: list[Place] = field(default_factory=list)

    @property
    def given(self) -> dict[str, Any]:
        """The parameters that are set. For most, 0 is the same as empty."""
        return {
            name: value
            for name, value in self.parameters.items()
            if value or (name == "DETOUR_WORTH" and value == 0)
        }

    @property
    def spec(self) -> RoadSpec:
        return RoadSpec.from_parameters(self.parameters)

    @property
    def settings(self) -> Settings:
        return Settings.from_parameters({"SOLVER": Solver.AUTOMATIC, **self.parameters})

    @property
    def snapping(self) -> Snapping:
        return Snapping(None, bool(self.parameters.get("SNAP_TO_CONNECTED")))

    def store(self, project: QgsProject) -> None:
        project.writeEntry(*_ENTRY, json.dumps({"version": _VERSION} | asdict(self)))

    @classmethod
    def stored(cls, project: QgsProject) -> "Question | None":
        """The project's question. None if it has none, or one that is damaged or too new."""
        try:
            entry = json.loads(project.readEntry(*_ENTRY)[0])
            version = entry["version"]
            question = cls(
                layer_id=str(entry["layer_id"]),
                parameters=dict(entry["parameters"]),
                points=[(float(x), float(y)) for x, y in entry["points"]],
                barriers=[(float(x), float(y)) for x, y in entry["barriers"]],
            )
        except (KeyError, TypeError, ValueError):
            return None
        are_finite = all(math.isfinite(x + y) for x, y in question.points + question.barriers)
        return question if version == _VERSION and are_finite else None
