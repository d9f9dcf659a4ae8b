# A blue window with an entry whose text is the title, a menu, a tooltip and a dialog.
. configure -background #0000ff
wm title . Tk
pack [entry .entry -textvariable text] -anchor nw
focus .entry
trace add variable text write {apply {args {wm title . $::text}}}
menu .menu -tearoff 0 -background #ff00ff -activebackground #ff00ff
.menu add command -label Dialog -command {
  toplevel .dialog -background #00ff00 -width 120 -height 80
  wm transient .dialog .
  wm title .dialog Dialog
}
bind . <3> {tk_popup .menu %X %Y}
