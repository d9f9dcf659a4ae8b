"""The form of the locator tests, in Qt 6."""
from PyQt6 import QtWidgets as Qt

app = Qt.QApplication(["form"])
app.setDesktopFileName("org.example.Form")
window = Qt.QWidget(windowTitle="Order")
column = Qt.QVBoxLayout(window)


def put(widget, layout=column):
    layout.addWidget(widget)
    return widget


def confirm():
    dialog = Qt.QDialog(window, windowTitle="Confirm", modal=True)
    put(Qt.QPushButton("Yes", clicked=dialog.accept), Qt.QVBoxLayout(dialog))
    dialog.accepted.connect(lambda: status.setText("Confirmed"))
    dialog.show()


label = put(Qt.QLabel("&Name"))
name = put(Qt.QLineEdit("nobody"))
label.setBuddy(name)
agree = put(Qt.QCheckBox("Agree"))
send = put(Qt.QPushButton("Send", enabled=False, clicked=lambda: status.setText(f"Sent to {name.text()}")))
agree.toggled.connect(send.setEnabled)
put(Qt.QPushButton("Ask", clicked=confirm))

# Qt does not list the menu of a button.
menu = put(Qt.QMenuBar(nativeMenuBar=False)).addMenu("More")
menu.addAction("Other")
menu.addAction("Reset", lambda: status.setText("Was reset"))

rows = Qt.QVBoxLayout(content := Qt.QWidget())
for number in range(1, 21):
    put(Qt.QPushButton(f"Row {number}", clicked=lambda _, number=number: status.setText(f"Chose {number}")), rows)
put(Qt.QScrollArea(widgetResizable=True, maximumHeight=90)).setWidget(content)
status = put(Qt.QLabel("Ready"))

window.show()
app.exec()
