"""The form of the locator tests, in the version of GTK that the argument names."""
import sys

import gi

gi.require_version("Gtk", sys.argv[1])
from gi.repository import Gio, GLib, Gtk

GTK4 = sys.argv[1] == "4.0"
GLib.set_prgname("org.example.Form")
window = Gtk.Window(title="Order", default_width=360)
column = Gtk.Box(orientation=Gtk.Orientation.VERTICAL, spacing=6)


def put(parent, child):
    (parent.append if GTK4 and isinstance(parent, Gtk.Box) else parent.set_child if GTK4 else parent.add)(child)
    return child


def button(parent, label, act):
    put(parent, Gtk.Button(label=label)).connect("clicked", lambda _: act())


def show(top):
    top.present() if GTK4 else top.show_all()


def confirm():
    dialog = Gtk.Window(title="Confirm", transient_for=window, modal=True)
    button(dialog, "Yes", lambda: (status.set_text("Confirmed"), dialog.destroy()))
    show(dialog)


put(window, column)
label = put(column, Gtk.Label.new_with_mnemonic("_Name"))
name = put(column, Gtk.Entry(text="nobody"))
label.set_mnemonic_widget(name)
agree = put(column, Gtk.CheckButton(label="Agree"))
send = put(column, Gtk.Button(label="Send", sensitive=False))
agree.connect("toggled", lambda _: send.set_sensitive(agree.get_active()))
send.connect("clicked", lambda _: status.set_text(f"Sent to {name.get_text()}"))
button(column, "Ask", confirm)

more = put(column, Gtk.MenuButton(label="More"))
if GTK4:
    actions, model = Gio.SimpleActionGroup(), Gio.Menu()
    action = Gio.SimpleAction(name="reset")
    action.connect("activate", lambda *_: status.set_text("Was reset"))
    actions.add_action(action)
    window.insert_action_group("form", actions)
    model.append("Other")
    model.append("Reset", "form.reset")
    more.set_menu_model(model)
else:
    menu, item = Gtk.Menu(), Gtk.MenuItem(label="Reset")
    item.connect("activate", lambda _: status.set_text("Was reset"))
    menu.append(Gtk.MenuItem(label="Other"))
    menu.append(item)
    menu.show_all()
    more.set_popup(menu)

rows = Gtk.Box(orientation=Gtk.Orientation.VERTICAL)
put(put(column, Gtk.ScrolledWindow(min_content_height=90)), rows)
for number in range(1, 21):
    button(rows, f"Row {number}", lambda number=number: status.set_text(f"Chose {number}"))
status = put(column, Gtk.Label(label="Ready"))

loop = GLib.MainLoop()
window.connect("close-request" if GTK4 else "destroy", lambda _: loop.quit())
show(window)
loop.run()
