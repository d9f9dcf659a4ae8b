# A blue window with an entry whose text is the title, a menu, a tooltip and a dialog.
from PyQt6.QtWidgets import QApplication, QDialog, QLineEdit, QMenu, QWidget

app = QApplication([])
app.setStyleSheet(
    "#main { background: #0000ff } QMenu, QMenu::item { background: #ff00ff }"
    "QDialog { background: #00ff00 } QToolTip { background: #ffff00 }"
)
window = QWidget(objectName="main", windowTitle=app.platformName(), toolTip="A tip")
QLineEdit(window, objectName="entry", accessibleName="Name").textChanged.connect(window.setWindowTitle)
dialog = QDialog(window, windowTitle="Dialog")
dialog.resize(120, 80)
menu = QMenu(window)
menu.addAction("Dialog", dialog.show)
window.contextMenuEvent = lambda event: menu.popup(event.globalPos())
window.show()
app.exec()
