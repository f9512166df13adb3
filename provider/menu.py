"""The plugin's menu and toolbar button. The panel is loaded only when it is first wanted."""

import html
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QAction

from ..algorithms.base import icon_path
from ..algorithms.host.dependencies import missing_dependencies
from ..algorithms.host.translation import tr
from .manual import Manual

if TYPE_CHECKING:
    from .panel.dock import Panel

_MENU = "&NPACO"


class Menu:
    def __init__(self, iface: Any) -> None:
        self._iface = iface
        self.panel: Panel | None = None
        self._manual: Manual | None = None
        self._dialog: Any = None
        theme = QgsApplication.getThemeIcon
        self.actions = {
            "panel": self._action(
                QIcon(icon_path("npaco")), tr("Pareto routes panel"), self._open_panel
            ),
            "example": self._action(
                theme("/mActionFileOpen.svg"), tr("Open example"), self._open_example
            ),
            "import": self._action(
                QIcon(icon_path("network")), tr("Import OpenStreetMap…"), self._import
            ),
            "help": self._action(theme("/mActionHelpContents.svg"), tr("Help"), self._help),
        }
        iface.addToolBarIcon(self.actions["panel"])

    def remove(self) -> None:
        self._iface.removeToolBarIcon(self.actions["panel"])
        for action in self.actions.values():
            self._iface.removePluginMenu(_MENU, action)
            action.deleteLater()
        if self.panel is not None:
            self.panel.shut_down()
            self._iface.removeDockWidget(self.panel)
        for window in (self.panel, self._manual):
            if window is not None:
                window.deleteLater()
        self.panel = self._manual = None

    def _action(self, icon: Any, text: str, act: Callable[[], object]) -> Any:
        action = QAction(icon, text, self._iface.mainWindow())
        action.triggered.connect(lambda: act())
        self._iface.addPluginToMenu(_MENU, action)
        return action

    def _can_run(self) -> bool:
        if message := missing_dependencies():
            self._iface.messageBar().pushCritical("NPACO", html.escape(message))
        return not message

    def _open_panel(self) -> "Panel | None":
        if self.panel is None and self._can_run():
            from .panel.dock import Panel

            self.panel = Panel(self._iface)
            # As a tab: beside the toolbox, it would have half the height that it needs.
            self._iface.addTabifiedDockWidget(
                Qt.DockWidgetArea.RightDockWidgetArea, self.panel, [], True
            )
            width = 21 * self.panel.fontMetrics().height()
            self._iface.mainWindow().resizeDocks([self.panel], [width], Qt.Orientation.Horizontal)
        if self.panel is not None:
            self.panel.open()
        return self.panel

    def _open_example(self) -> None:
        if (panel := self._open_panel()) is not None:
            from .panel.example import open_example

            open_example(self._iface, panel.session)

    def _import(self) -> None:
        if self._can_run():
            import processing

            self._dialog = processing.createAlgorithmDialog("npaco:importosm")
            self._dialog.show()

    def _help(self) -> None:
        self._manual = self._manual or Manual(self._iface.mainWindow())
        self._manual.show()
        self._manual.raise_()
