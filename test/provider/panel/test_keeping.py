from pathlib import Path

from pytest import approx
from qgis.core import QgsVectorLayer
from qgis.PyQt.QtCore import QObject, QUrl, pyqtSlot
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QFileDialog
from support.layers import run

from npaco.provider.panel.keeping import algorithm_parameters


def test_saved_routes_are_the_algorithms_own_layer(desk):
    desk.trip().press("save")
    desk.press("save all")
    own = run("paretoroutes", **algorithm_parameters(desk.session, desk.roads)).layer()
    rows = [(route.attributes(), route.geometry().asWkt()) for route in own.getFeatures()]
    for name, expected in (("Route 2", rows[1:2]), ("Pareto routes", rows)):
        (kept,) = desk.project.mapLayersByName(name)
        assert [
            (route.attributes(), route.geometry().asWkt()) for route in kept.getFeatures()
        ] == expected
        assert kept.fields().names() == own.fields().names()
        assert (kept.crs(), kept.labelsEnabled()) == (own.crs(), True)
    assert [route["route_id"] for route in kept.selectedFeatures()] == [2]
    assert desk.session.layer is desk.roads


def test_the_chosen_route_is_exported_as_gpx_in_degrees(desk, tmp_path):
    desk.trip().press("gpx")
    desk.panel.findChild(QFileDialog).fileSelected.emit(str(tmp_path / "ride.gpx"))
    tracks = QgsVectorLayer(f"{tmp_path / 'ride.gpx'}|layername=tracks")
    (track,) = tracks.getFeatures()
    assert (track["name"], track["desc"]) == ("Route 2", "length 1,000 m, risk 4")
    assert tuple(track.geometry().asMultiPolyline()[0][1]) == approx((0.003593, 0.002713), 1e-3)
    desk.panel.findChild(QFileDialog).fileSelected.emit(str(tmp_path / "no" / "ride.gpx"))
    assert "cannot be written" in desk.bar.currentItem().text()


def test_the_report_opens_in_the_browser(desk):
    class Browser(QObject):
        @pyqtSlot(QUrl)
        def visit(self, url):
            self.page = Path(url.toLocalFile()).read_text()

    QDesktopServices.setUrlHandler("file", browser := Browser(), "visit")
    desk.trip().press("report")
    QDesktopServices.unsetUrlHandler("file")
    assert "25 % longer, 56 % less risk" in browser.page
