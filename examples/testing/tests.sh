#!/bin/sh
# A test in the shell. Run it with:
#
#   mullion run --host headless --control --accessibility --timeout 60 -- sh tests.sh
set -eu

answer=$XDG_RUNTIME_DIR/answer
zenity --entry --title Greeting --text "Your name" >"$answer" &

mullion ctl wait --title Greeting
mullion ctl fill --label "Your name" "Ada Lovelace"
mullion ctl tree
mullion ctl screenshot greeting.png
mullion ctl click --role button --name OK

wait $!
test "$(cat "$answer")" = "Ada Lovelace"
