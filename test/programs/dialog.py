# A main window and a resizable 900x700 dialog with a green button. Takes the version of GTK.
import sys

import gi

gi.require_version("Gtk", f"{sys.argv[1]}.0")
from gi.repository import GLib, Gtk

loop = GLib.MainLoop()
main = Gtk.Window(title="Main")
dialog = Gtk.Dialog(title="Large", transient_for=main, default_width=900, default_height=700)
style = Gtk.CssProvider()
style.load_from_data(b"button { background: #00ff00; }")
dialog.add_button("OK", 1).get_style_context().add_provider(style, 800)
dialog.connect("response", lambda *_: loop.quit())
main.present()
GLib.timeout_add(200, dialog.present)
loop.run()
