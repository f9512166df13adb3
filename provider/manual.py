"""The pages of the docs in a window, with no need of a network or a Markdown viewer."""

from pathlib import Path
from typing import Any

from qgis.PyQt.QtCore import Qt, QUrl
from qgis.PyQt.QtGui import QDesktopServices, QImage
from qgis.PyQt.QtWidgets import QDialog, QHBoxLayout, QListWidget, QTextBrowser

from ..algorithms.host.translation import tr

_DOCS = Path(__file__).resolve().parents[1] / "docs"
_PICTURE_WIDTH = 820
_PAGES = (
    "tutorial",
    "panel",
    "openstreetmap",
    "road-layers",
    "recipes",
    "studies",
    "results",
    "reference",
    "python",
)


class _Page(QTextBrowser):  # type: ignore[misc]
    def loadResource(self, kind: int, name: Any) -> Any:
        """Pictures are made to fit."""
        picture = QImage(self.source().resolved(name).toLocalFile())
        if picture.isNull():
            return super().loadResource(kind, name)
        return picture.scaledToWidth(
            min(picture.width(), _PICTURE_WIDTH), Qt.TransformationMode.SmoothTransformation
        )


class Manual(QDialog):  # type: ignore[misc]
    def __init__(self, parent: Any) -> None:
        super().__init__(parent, windowTitle=tr("NPACO help"))
        self.contents, self.page = QListWidget(), _Page()
        paths = [_DOCS / f"{name}.md" for name in _PAGES]
        for path in paths:
            title = path.read_text(encoding="utf-8").partition("\n")[0]
            self.contents.addItem(title.removeprefix("# ").partition(":")[0])
        self.contents.setMaximumWidth(self.contents.sizeHintForColumn(0) + 24)
        self.contents.currentRowChanged.connect(
            lambda row: self.page.setSource(QUrl.fromLocalFile(str(paths[row])))
        )
        self.page.setOpenLinks(False)
        self.page.anchorClicked.connect(self._follow)
        row = QHBoxLayout(self)
        row.addWidget(self.contents)
        row.addWidget(self.page, 1)
        self.contents.setCurrentRow(0)
        self.resize(1120, 640)

    def _follow(self, link: Any) -> None:
        target = self.page.source().resolved(link)
        if target.isLocalFile():
            self.page.setSource(target)
        else:
            QDesktopServices.openUrl(target)
