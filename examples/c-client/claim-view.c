// The least that a Wayland client needs to fill a Mullion view: it claims the view with the token in its
// environment, and paints a buffer whenever it is told the size. docs/protocol.md says how to build it.
#define _GNU_SOURCE
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
#include <wayland-client.h>

#include "mullion-view-v1.h"

static struct wl_compositor* compositor;
static struct wl_shm* shm;
static struct mullion_embedder_v1* embedder;
static struct wl_surface* surface;

static void fail(const char* reason) {
  fprintf(stderr, "claim-view: %s\n", reason);
  exit(1);
}

static void on_release(void*, struct wl_buffer* buffer) { wl_buffer_destroy(buffer); }

static const struct wl_buffer_listener buffer_listener = {on_release};

// Orange, with a white line one pixel wide along the right edge.
static struct wl_buffer* paint(int width, int height) {
  const size_t count = (size_t)width * height;
  const int fd = memfd_create("claim-view", MFD_CLOEXEC);
  if (fd < 0 || ftruncate(fd, count * 4) < 0) fail("cannot make shared memory");
  uint32_t* pixels = mmap(NULL, count * 4, PROT_WRITE, MAP_SHARED, fd, 0);
  if (pixels == MAP_FAILED) fail("cannot map shared memory");
  for (size_t at = 0; at < count; at++) pixels[at] = (at + 1) % width == 0 ? 0xffffff : 0xff8000;
  munmap(pixels, count * 4);

  struct wl_shm_pool* pool = wl_shm_create_pool(shm, fd, count * 4);
  struct wl_buffer* buffer =
      wl_shm_pool_create_buffer(pool, 0, width, height, width * 4, WL_SHM_FORMAT_XRGB8888);
  wl_buffer_add_listener(buffer, &buffer_listener, NULL);
  wl_shm_pool_destroy(pool);
  close(fd);
  return buffer;
}

static void on_configure(void*, struct mullion_view_v1*, int32_t, int32_t, int32_t pixel_width,
                         int32_t pixel_height, uint32_t, uint32_t) {
  wl_surface_attach(surface, paint(pixel_width, pixel_height), 0, 0);
  wl_surface_damage(surface, 0, 0, INT32_MAX, INT32_MAX);
  wl_surface_commit(surface);
}

static void on_frame_time(void*, struct mullion_view_v1*, uint32_t, uint32_t) {}

static void on_ping(void*, struct mullion_view_v1* view, uint32_t serial) {
  mullion_view_v1_pong(view, serial);
}

static void on_close(void*, struct mullion_view_v1*) { exit(0); }

static const struct mullion_view_v1_listener view_listener = {on_configure, on_frame_time, on_ping, on_close};

static void on_global(void*, struct wl_registry* registry, uint32_t name, const char* interface, uint32_t) {
  if (strcmp(interface, wl_compositor_interface.name) == 0)
    compositor = wl_registry_bind(registry, name, &wl_compositor_interface, 1);
  if (strcmp(interface, wl_shm_interface.name) == 0)
    shm = wl_registry_bind(registry, name, &wl_shm_interface, 1);
  if (strcmp(interface, mullion_embedder_v1_interface.name) == 0)
    embedder = wl_registry_bind(registry, name, &mullion_embedder_v1_interface, 1);
}

static void on_global_remove(void*, struct wl_registry*, uint32_t) {}

static const struct wl_registry_listener registry_listener = {on_global, on_global_remove};

int main(void) {
  const char* token = getenv("MULLION_VIEW_TOKEN");
  struct wl_display* display = token ? wl_display_connect(NULL) : NULL;
  if (!display) fail("start me with `mullion run -- ./claim-view`");
  wl_registry_add_listener(wl_display_get_registry(display), &registry_listener, NULL);
  wl_display_roundtrip(display);
  if (!compositor || !shm || !embedder) fail("this compositor is not Mullion");

  surface = wl_compositor_create_surface(compositor);
  mullion_view_v1_add_listener(mullion_embedder_v1_claim_view(embedder, surface, token), &view_listener,
                               NULL);
  while (wl_display_dispatch(display) >= 0) {
  }
  fail("the connection was lost");
}
