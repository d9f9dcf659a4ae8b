// The least X11 program. It prints the time at which the server has taken its first picture, and with any
// argument it then waits for SIGTERM and prints the time of that.
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <xcb/xcb.h>

static void print_time(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  printf("%f\n", now.tv_sec * 1e3 + now.tv_nsec / 1e6);
}

int main(int count, char** arguments) {
  (void)arguments;
  sigset_t ending;
  sigemptyset(&ending);
  sigaddset(&ending, SIGTERM);
  if (count > 1) sigprocmask(SIG_BLOCK, &ending, NULL);

  xcb_connection_t* x = xcb_connect(NULL, NULL);
  if (xcb_connection_has_error(x)) return 1;
  const xcb_screen_t* screen = xcb_setup_roots_iterator(xcb_get_setup(x)).data;
  const uint32_t window = xcb_generate_id(x), gc = xcb_generate_id(x);
  const uint32_t events = XCB_EVENT_MASK_EXPOSURE, orange = 0xff8000;
  const xcb_rectangle_t all = {0, 0, screen->width_in_pixels, screen->height_in_pixels};
  xcb_create_window(x, 0, window, screen->root, 0, 0, all.width, all.height, 0, XCB_WINDOW_CLASS_INPUT_OUTPUT,
                    0, XCB_CW_EVENT_MASK, &events);
  xcb_create_gc(x, gc, window, XCB_GC_FOREGROUND, &orange);
  xcb_map_window(x, window);
  xcb_flush(x);
  free(xcb_wait_for_event(x));
  xcb_poly_fill_rectangle(x, window, gc, 1, &all);
  free(xcb_get_input_focus_reply(x, xcb_get_input_focus(x), NULL));
  print_time();
  int signal;
  if (count > 1 && !sigwait(&ending, &signal)) print_time();
  return 0;
}
