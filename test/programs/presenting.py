# A GTK 4 window of one colour. It prints its exported handle, is the dialog of the handle that it is given, if any,
# and presents itself at each line of its input.
import sys

import gi

gi.require_version("Gtk", "4.0")
gi.require_version("GdkWayland", "4.0")
from gi.repository import GdkWayland, GLib, Gtk

style = Gtk.CssProvider()
style.load_from_data(f"window {{ background: {sys.argv[1]}; }}".encode())
window = Gtk.Window(decorated=False, default_width=200, default_height=100)
Gtk.StyleContext.add_provider_for_display(window.get_display(), style, 800)
window.present()
surface = window.get_surface()
if len(sys.argv) > 2:
    GdkWayland.WaylandToplevel.set_transient_for_exported(surface, sys.argv[2])
GdkWayland.WaylandToplevel.export_handle(surface, lambda _, handle, *rest: print(handle, flush=True))
GLib.io_add_watch(0, GLib.IO_IN, lambda *_: sys.stdin.readline() and (window.present() or True))
GLib.MainLoop().run()
