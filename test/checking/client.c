// client FAULT [FRAMES]
//
// Animates a window, and exits after so many frames. "none" keeps to the protocol, and so does "reuses-last",
// which treats its buffers as GTK 3 does. Each other FAULT is a mistake that real clients make.
#define _GNU_SOURCE
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
#include <wayland-client.h>

#include "xdg-shell-client.h"

#define UNUSED __attribute__((unused))
enum { kBuffers = 3 };

struct Buffer {
  struct wl_buffer* object;
  uint32_t* pixels;
  int width, height;
  bool busy;
};

static const char* fault;
static struct wl_compositor* compositor;
static struct wl_shm* shm;
static struct xdg_wm_base* base;
static struct wl_surface* surface;
static struct Buffer buffers[kBuffers], *shown;
static int width = 65, height = 49, scale = 1, first_size, frames, releases;
static bool configured, awaits_frame, was_active;

static bool Has(const char* name) { return strcmp(fault, name) == 0; }

static void OnRelease(void* data, UNUSED struct wl_buffer* object) {
  struct Buffer* buffer = Has("assumes-order") ? &buffers[releases++ % kBuffers] : data;
  if (Has("assumes-held") && buffer == shown) abort();
  buffer->busy = false;
}

static void Allocate(struct Buffer* buffer, int across, int down) {
  static const struct wl_buffer_listener listener = {OnRelease};
  const int size = across * down * 4;
  if (!first_size) first_size = size;
  const int fd = memfd_create("pixels", 0);
  if (ftruncate(fd, size) < 0) exit(2);
  if (buffer->object) {
    wl_buffer_destroy(buffer->object);
    munmap(buffer->pixels, buffer->width * buffer->height * 4);
  }
  struct wl_shm_pool* pool = wl_shm_create_pool(shm, fd, Has("keeps-pool-size") ? first_size : size);
  *buffer =
      (struct Buffer){wl_shm_pool_create_buffer(pool, 0, across, down, across * 4, WL_SHM_FORMAT_XRGB8888),
                      mmap(NULL, size, PROT_WRITE, MAP_SHARED, fd, 0), across, down, false};
  wl_buffer_add_listener(buffer->object, &listener, buffer);
  wl_shm_pool_destroy(pool);
  close(fd);
}

static struct Buffer* FreeBuffer(void) {
  if (Has("ignores-release")) return &buffers[frames % kBuffers];
  if (Has("assumes-order")) return buffers[frames % kBuffers].busy ? NULL : &buffers[frames % kBuffers];
  if (Has("reuses-last") && shown && !shown->busy) return shown;
  for (int i = 0; i < kBuffers; i++) {
    if (!buffers[i].busy) return &buffers[i];
  }
  return NULL;
}

static void OnFrame(UNUSED void* data, struct wl_callback* callback, uint32_t time) {
  static uint32_t last;
  if (Has("assumes-pace") && last && time - last > 50) abort();
  last = time;
  wl_callback_destroy(callback);
  awaits_frame = false;
}

static void Draw(struct Buffer* buffer) {
  static const struct wl_callback_listener listener = {OnFrame};
  const int factor = Has("keeps-buffer-on-scale") ? 1 : scale;
  const bool discards = Has("never-reuses") || (Has("reuses-last") && buffer != shown);
  if (discards || buffer->width != width * factor || buffer->height != height * factor)
    Allocate(buffer, width * factor, height * factor);
  frames++;
  for (int i = 0; i < buffer->width * buffer->height; i++) buffer->pixels[i] = 0xff000000 | frames * 0x030507;
  buffer->busy = awaits_frame = true;
  shown = buffer;
  wl_surface_set_buffer_scale(surface, Has("zero-scale") ? 0 : scale);
  wl_surface_attach(surface, buffer->object, 0, 0);
  wl_surface_damage_buffer(surface, 0, 0, buffer->width, buffer->height);
  wl_callback_add_listener(wl_surface_frame(surface), &listener, NULL);
  wl_surface_commit(surface);
}

static void OnConfigure(UNUSED void* data, struct xdg_surface* shell_surface, uint32_t serial) {
  if (!Has("no-ack")) xdg_surface_ack_configure(shell_surface, serial);
  configured = true;
}

static void OnState(UNUSED void* data, UNUSED struct xdg_toplevel* toplevel, int32_t across, int32_t down,
                    struct wl_array* states) {
  if (across > 0) width = across;
  if (down > 0) height = down;
  bool active = false;
  const uint32_t* state;
  wl_array_for_each(state, states) active |= *state == XDG_TOPLEVEL_STATE_ACTIVATED;
  if (Has("needs-focus") && was_active && !active) abort();
  was_active = active;
}

static void OnClose(UNUSED void* data, UNUSED struct xdg_toplevel* toplevel) { exit(0); }

static void OnPing(UNUSED void* data, struct xdg_wm_base* pinged, uint32_t serial) {
  xdg_wm_base_pong(pinged, serial);
}

static int OnOutput(UNUSED const void* data, UNUSED void* output, UNUSED uint32_t opcode,
                    const struct wl_message* message, union wl_argument* arguments) {
  if (strcmp(message->name, "scale") == 0) scale = arguments[0].i;
  return 0;
}

static void OnGlobal(UNUSED void* data, struct wl_registry* registry, uint32_t name, const char* interface,
                     UNUSED uint32_t version) {
  if (!strcmp(interface, "wl_compositor"))
    compositor = wl_registry_bind(registry, name, &wl_compositor_interface, 4);
  if (!strcmp(interface, "wl_shm")) shm = wl_registry_bind(registry, name, &wl_shm_interface, 1);
  if (!strcmp(interface, "xdg_wm_base")) base = wl_registry_bind(registry, name, &xdg_wm_base_interface, 1);
  if (!strcmp(interface, "wl_output"))
    wl_proxy_add_dispatcher(wl_registry_bind(registry, name, &wl_output_interface, 2), OnOutput, NULL, NULL);
}

static void OnGlobalGone(UNUSED void* data, UNUSED struct wl_registry* registry, UNUSED uint32_t name) {}

int main(int count, char** arguments) {
  fault = count > 1 ? arguments[1] : "none";
  const int last_frame = count > 2 ? atoi(arguments[2]) : 30;
  struct wl_display* display = wl_display_connect(NULL);
  if (!display) return 2;
  wl_registry_add_listener(wl_display_get_registry(display),
                           &(struct wl_registry_listener){OnGlobal, OnGlobalGone}, NULL);
  wl_display_roundtrip(display);
  xdg_wm_base_add_listener(base, &(struct xdg_wm_base_listener){OnPing}, NULL);
  surface = wl_compositor_create_surface(compositor);
  struct xdg_surface* shell_surface = xdg_wm_base_get_xdg_surface(base, surface);
  xdg_surface_add_listener(shell_surface, &(struct xdg_surface_listener){OnConfigure}, NULL);
  struct xdg_toplevel* toplevel = xdg_surface_get_toplevel(shell_surface);
  xdg_toplevel_add_listener(toplevel, &(struct xdg_toplevel_listener){.configure = OnState, .close = OnClose},
                            NULL);
  xdg_toplevel_set_title(toplevel, fault);
  wl_surface_commit(surface);
  while (frames < last_frame || awaits_frame) {
    // Many clients say nothing, and exit with 0, when they lose their connection.
    if (wl_display_dispatch(display) < 0) return 0;
    struct Buffer* buffer = configured && !awaits_frame && frames < last_frame ? FreeBuffer() : NULL;
    if (buffer) Draw(buffer);
  }
  return 0;
}
