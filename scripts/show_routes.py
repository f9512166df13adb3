"""The demo's table and map: show_routes ROADS ROUTES PICTURE"""

import sys
from typing import Any

from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsLayerTree,
    QgsLayerTreeModel,
    QgsLegendRenderer,
    QgsLegendSettings,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsRenderContext,
    QgsSingleSymbolRenderer,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QRectF, QSize
from qgis.PyQt.QtGui import QColor, QPainter

from ..algorithms.outputs.styles.symbols import stroke

WIDTH, HEIGHT, DPI = 1100, 760, 110


def print_table(routes: Any, cost: str) -> None:
    count = routes.featureCount()
    print(f"\n{count} Pareto routes for length against {cost}, among them:\n")
    print("route  length m    cost  longer     saving  role")
    for route in routes.getFeatures():
        if route["role"] or route["route_id"] % (count // 5 + 1) == 0:
            print(
                f"{route['route_id']:5} {route['length_m']:9,.0f} {route['cost2']:7,.0f} "
                f"{route['detour_pct']:5.1f} % {route['saving_pct']:8.1f} %  {route['role'] or ''}"
            )
    print()


def draw(roads: QgsVectorLayer, routes: QgsVectorLayer, path: str, cost: str) -> None:
    roads.setRenderer(QgsSingleSymbolRenderer(stroke("#cccccc", 0.15)))
    settings = QgsMapSettings()
    settings.setLayers([routes, roads])
    settings.setDestinationCrs(QgsCoordinateReferenceSystem("EPSG:3857"))
    settings.setOutputSize(QSize(WIDTH, HEIGHT))
    settings.setOutputDpi(DPI)
    extent = settings.layerExtentToOutputExtent(routes, routes.extent())
    extent.scale(1.15)
    settings.setExtent(extent)
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    image = job.renderedImage()
    painter = QPainter(image)
    credit = f"Length against {cost}. Roads © OpenStreetMap contributors, ODbL."
    painter.fillRect(QRectF(0, HEIGHT - 26, WIDTH, 26), QColor("white"))
    painter.drawText(10, HEIGHT - 8, credit)
    painter.scale(DPI / 25.4, DPI / 25.4)
    tree = QgsLayerTree()
    tree.addLayer(routes)
    model = QgsLayerTreeModel(tree)
    QgsLegendRenderer(model, QgsLegendSettings()).drawLegend(QgsRenderContext.fromQPainter(painter))
    painter.end()
    if not image.save(path):
        sys.exit(f"Cannot write {path}")


def main(roads_path: str, routes_path: str, picture_path: str) -> None:
    routes = QgsVectorLayer(routes_path, "Pareto routes")
    roads = QgsVectorLayer(roads_path)
    is_imported = "stress_m" in roads.fields().names()
    cost = "metres in traffic stress, by bicycle" if is_imported else "risk (synthetic)"
    print_table(routes, cost)
    draw(roads, routes, picture_path, cost)


if __name__ == "__main__":
    application = QgsApplication([], False)
    application.initQgis()
    main(*sys.argv[1:])
    application.exitQgis()
