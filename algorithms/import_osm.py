"""The algorithm npaco:importosm."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessingParameterExtent,
    QgsProcessingParameterFile,
)

from ..npaco.errors import InputError
from ..npaco.settings import Mode
from .base import About, Algorithm
from .host import compat
from .host.translation import tr
from .parameters.definitions import choice, explained, output
from .parameters.parameter_values import ParameterValues
from .run import Run

if TYPE_CHECKING:
    from ..npaco.osm.gathering import Extent

_FILE_PATTERNS = "(*.pbf *.osm *.xml *.gz *.bz2)"


class ImportOsm(Algorithm):
    """Makes a road layer, with its costs and rules, from an OpenStreetMap file."""

    def about(self) -> About:
        return About(
            name="importosm",
            title=tr("Import OpenStreetMap roads"),
            group="network",
            tags=tr(
                "osm,pbf,openstreetmap,extract,car,bicycle,foot,turn restrictions,access,stress"
            ),
            paragraphs=[
                tr("Makes a road layer for cars, bicycles or walkers from an OpenStreetMap file."),
                tr(
                    "The layer carries its own one-way streets, access rules, barriers and turn "
                    "restrictions, so routing on it needs only two points."
                ),
                tr(
                    "Example: import for bicycles, then find Pareto routes with the second cost "
                    "stress_m. Other costs are minutes (the default), toll_m, unpaved_m, main_m "
                    "and unlit_m."
                ),
            ],
        )

    def declare(self) -> list[Any]:
        file_filter = f"{tr('OpenStreetMap files')} {_FILE_PATTERNS};;{tr('All files')} (*.*)"
        return [
            explained(
                QgsProcessingParameterFile(
                    "INPUT", tr("OpenStreetMap file"), fileFilter=file_filter
                ),
                tr("An extract as .osm.pbf, .osm, .osm.gz or .osm.bz2."),
            ),
            choice(
                "MODE",
                tr("Travel by"),
                tr("Decides which roads and rules are kept, and the minutes."),
                [tr("Car"), tr("Bicycle"), tr("Foot")],
            ),
            explained(
                QgsProcessingParameterExtent("EXTENT", tr("Extent"), optional=True),
                tr("Keeps the ways that have a node in it, whole. Empty: the whole file."),
            ),
            output(
                "OUTPUT",
                tr("Roads"),
                tr("A line from each junction to the next, with its costs and rules."),
                compat.LINE_LAYER,
            ),
        ]

    def work(self, run: Run) -> dict[str, Any]:
        from ..npaco.osm.importing import import_roads
        from .layers.coordinates import from_wkb
        from .outputs.sink import qgis_fields
        from .outputs.styles.roads import style_by_class, style_by_stress

        crs = QgsCoordinateReferenceSystem("EPSG:4326")
        mode = Mode(run.given.choice("MODE"))
        path = Path(run.given.file("INPUT"))
        roads = import_roads(path, mode, self._extent(run.given, crs), run.feedback.part(0, 0.5))
        fields = qgis_fields(*((name, field.kind) for name, field in roads.fields.items()))
        style = style_by_stress if mode == Mode.BICYCLE else style_by_class
        sink = run.outputs.sink("OUTPUT", fields, compat.LINE, crs, style)
        for wkb, attributes in roads.rows(run.feedback.part(0.5, 1)):
            sink.add(from_wkb(wkb), attributes)
        return {}

    def _extent(
        self, values: ParameterValues, crs: QgsCoordinateReferenceSystem
    ) -> "Extent | None":
        """The EXTENT in degrees, or None if it is empty."""
        from ..npaco.osm.gathering import Extent

        if "EXTENT" not in values.names_of_type("extent"):
            return None
        box = self.parameterAsExtent(values.parameters, "EXTENT", values.context, crs)
        if box.isEmpty() or not box.isFinite() or box.yMinimum() > 90 or box.yMaximum() < -90:
            raise InputError(
                tr(
                    "The EXTENT is no area on the earth. Give it with its CRS, as in "
                    "8.6,8.8,49.3,49.5 [EPSG:4326], or leave it empty."
                )
            )
        return Extent(
            west=box.xMinimum(), south=box.yMinimum(), east=box.xMaximum(), north=box.yMaximum()
        )
