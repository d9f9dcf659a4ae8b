# `make` builds claim-view in the working directory, so `make -f` can build it anywhere.
HERE := $(dir $(lastword $(MAKEFILE_LIST)))
PROTOCOL := $(HERE)../../protocol/mullion-view-v1.xml

claim-view: $(HERE)claim-view.c $(PROTOCOL)
	wayland-scanner --strict client-header $(PROTOCOL) mullion-view-v1.h
	wayland-scanner --strict private-code $(PROTOCOL) mullion-view-v1.c
	$(CC) -std=c2x -Wall -Wextra -I. -o $@ $< mullion-view-v1.c $$(pkg-config --cflags --libs wayland-client)
