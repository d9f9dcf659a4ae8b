// Preloaded, it gives llvmpipe the habits of drivers that no test machine has. QUIRKS names them:
//
//   reader-thread      NVIDIA: a thread of the driver's reads the Wayland connection
//   draws-to-none      NVIDIA: a window is not drawn in until glDrawBuffers(GL_BACK)
//   late-resize        A wl_egl_window takes a new size only after the next swap
//   no-window-surface  No window surface can be made
//   not-robust         virgl and others: there is no EGL_EXT_create_context_robustness
//   mesa-24.2          That version, which here aborts if memory is imported
//   d3d12              WSL: the driver is d3d12, unless GALLIUM_DRIVER names another
//
// Each byte that is added to the file RESETS is a reset of the GPU. As on AMD, the contexts made before it
// draw nothing more, and one that did not ask to be told aborts the process.
#define _GNU_SOURCE
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GLES3/gl32.h>
#include <dlfcn.h>
#include <poll.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/stat.h>
#include <unistd.h>
#include <wayland-client-core.h>
#include <wayland-egl-core.h>

#define REAL(library, name) ((__typeof__(name)*)dlsym(dlopen(library, RTLD_NOW), #name))
#define EGL(name) REAL("libEGL.so.1", name)
#define GL(name) REAL("libGLESv2.so.2", name)
#define WAYLAND(name) REAL("libwayland-client.so.0", name)

static bool has(const char* quirk) { return strstr(getenv("QUIRKS"), quirk); }

static struct {
  struct wl_display* display;
  pthread_t thread;
  int stop;
} reader;

static void* read_connection(void* unused) {
  struct wl_event_queue* queue = WAYLAND(wl_display_create_queue)(reader.display);
  struct pollfd watched[] = {{WAYLAND(wl_display_get_fd)(reader.display), POLLIN, 0},
                             {reader.stop, POLLIN, 0}};
  __typeof__(wl_display_read_events)* read_events = WAYLAND(wl_display_read_events);
  __typeof__(wl_display_prepare_read_queue)* prepare = WAYLAND(wl_display_prepare_read_queue);
  do {
    prepare(reader.display, queue);
    while (poll(watched, 2, -1) < 0) continue;
  } while (!watched[1].revents && read_events(reader.display) == 0);
  if (watched[1].revents) WAYLAND(wl_display_cancel_read)(reader.display);
  WAYLAND(wl_event_queue_destroy)(queue);
  return unused;
}

EGLDisplay eglGetPlatformDisplay(EGLenum platform, void* native, const EGLAttrib* attributes) {
  if (platform == EGL_PLATFORM_WAYLAND_KHR && has("reader-thread")) {
    reader.display = native;
    reader.stop = eventfd(0, EFD_CLOEXEC);
    pthread_create(&reader.thread, NULL, read_connection, NULL);
  }
  return EGL(eglGetPlatformDisplay)(platform, native, attributes);
}

EGLBoolean eglTerminate(EGLDisplay display) {
  if (reader.display) {
    eventfd_write(reader.stop, 1);
    pthread_join(reader.thread, NULL);
    reader.display = NULL;
  }
  return EGL(eglTerminate)(display);
}

static bool is_d3d12;

EGLBoolean eglInitialize(EGLDisplay display, EGLint* major, EGLint* minor) {
  const char* driver = getenv("GALLIUM_DRIVER");
  is_d3d12 = has("d3d12") && (!driver || strcmp(driver, "d3d12") == 0);
  if (is_d3d12) unsetenv("GALLIUM_DRIVER");
  return EGL(eglInitialize)(display, major, minor);
}

const GLubyte* glGetString(GLenum name) {
  if (name == GL_RENDERER && is_d3d12) return (const GLubyte*)"D3D12 (stand-in)";
  if (name == GL_VERSION && has("mesa-24.2")) return (const GLubyte*)"OpenGL ES 3.2 Mesa 24.2.8-1ubuntu1";
  return GL(glGetString)(name);
}

const char* eglQueryString(EGLDisplay display, EGLint name) {
  const char* text = EGL(eglQueryString)(display, name);
  if (!text || !has("not-robust") || !strstr(text, "context_robustness")) return text;
  char* changed = strdup(text);
  *strstr(changed, "context_robustness") = '_';
  return changed;
}

static struct {
  struct wl_egl_window* window;
  int width, height;
} pending_size;

void wl_egl_window_resize(struct wl_egl_window* window, int width, int height, int dx, int dy) {
  if (has("late-resize"))
    pending_size = (__typeof__(pending_size)){window, width, height};
  else
    REAL("libwayland-egl.so.1", wl_egl_window_resize)(window, width, height, dx, dy);
}

static void apply_size(void) {
  if (!pending_size.window) return;
  REAL("libwayland-egl.so.1", wl_egl_window_resize)
  (pending_size.window, pending_size.width, pending_size.height, 0, 0);
  pending_size.window = NULL;
}

static EGLSurface new_surface;

EGLSurface eglCreatePlatformWindowSurface(EGLDisplay display, EGLConfig config, void* window,
                                          const EGLAttrib* attributes) {
  apply_size();
  if (has("no-window-surface")) window = NULL;
  return new_surface = EGL(eglCreatePlatformWindowSurface)(display, config, window, attributes);
}

EGLBoolean eglMakeCurrent(EGLDisplay display, EGLSurface draw, EGLSurface read, EGLContext context) {
  if (!EGL(eglMakeCurrent)(display, draw, read, context)) return EGL_FALSE;
  if (draw && draw == new_surface && has("draws-to-none")) {
    GL(glBindFramebuffer)(GL_DRAW_FRAMEBUFFER, 0);
    GL(glDrawBuffers)(1, &(GLenum){GL_NONE});
    new_surface = NULL;
  }
  return EGL_TRUE;
}

static struct context {
  EGLContext handle;
  off_t resets_before;
  bool asked, told;
} contexts[1000];
static int context_count;

static off_t resets(void) {
  struct stat file;
  return stat(getenv("RESETS"), &file) == 0 ? file.st_size : 0;
}

EGLContext eglCreateContext(EGLDisplay display, EGLConfig config, EGLContext share,
                            const EGLint* attributes) {
  struct context made = {EGL(eglCreateContext)(display, config, share, attributes), resets(), false, false};
  for (; *attributes != EGL_NONE; attributes += 2) made.asked |= attributes[1] == EGL_LOSE_CONTEXT_ON_RESET;
  contexts[context_count++] = made;
  return made.handle;
}

// The current context, if it is lost. A handle may be used again, so the newest counts.
static struct context* lost_context(void) {
  for (struct context* context = contexts + context_count; context-- > contexts;) {
    if (context->handle != EGL(eglGetCurrentContext)()) continue;
    if (context->resets_before == resets()) return NULL;
    if (!context->asked) abort();
    return context;
  }
  return NULL;
}

// It tells once, as a driver does whose reset is over.
static GLenum reset_status(void) {
  struct context* context = lost_context();
  if (!context || context->told) return GL_NO_ERROR;
  context->told = true;
  return GL_INNOCENT_CONTEXT_RESET;
}

#define UNLESS_LOST(name, parameters, arguments) \
  void name parameters {                         \
    if (!lost_context()) GL(name) arguments;     \
  }

UNLESS_LOST(glClear, (GLbitfield mask), (mask))
UNLESS_LOST(glDrawArrays, (GLenum mode, GLint first, GLsizei count), (mode, first, count))
UNLESS_LOST(glDrawArraysInstanced, (GLenum mode, GLint first, GLsizei count, GLsizei n),
            (mode, first, count, n))
UNLESS_LOST(glDispatchCompute, (GLuint x, GLuint y, GLuint z), (x, y, z))
UNLESS_LOST(glFinish, (void), ())
UNLESS_LOST(glReadPixels, (GLint x, GLint y, GLsizei w, GLsizei h, GLenum format, GLenum type, void* pixels),
            (x, y, w, h, format, type, pixels))

EGLBoolean eglSwapBuffers(EGLDisplay display, EGLSurface surface) {
  const EGLBoolean swapped = lost_context() || EGL(eglSwapBuffers)(display, surface);
  apply_size();
  return swapped;
}

static EGLBoolean swap_with_damage(EGLDisplay display, EGLSurface surface, const EGLint* rects,
                                   EGLint count) {
  (void)rects, (void)count;
  return eglSwapBuffers(display, surface);
}

__eglMustCastToProperFunctionPointerType eglGetProcAddress(const char* name) {
  typedef __eglMustCastToProperFunctionPointerType Function;
  if (strstr(name, "glGetGraphicsResetStatus")) return (Function)reset_status;
  if (strstr(name, "eglSwapBuffersWithDamage")) return (Function)swap_with_damage;
  if (strstr(name, "glImportMemoryFd") && has("mesa-24.2")) return abort;
  return EGL(eglGetProcAddress)(name);
}
