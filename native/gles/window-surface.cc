#include "gles/window-surface.h"

#include <GLES3/gl3.h>
#include <wayland-egl-core.h>
#include <xcb/xcb.h>

namespace mullion {

// eglChooseConfig treats sizes as minimums and sorts the deepest first.
EGLConfig WindowConfig(const EglDisplay& display) {
  const EGLint wanted[] = {EGL_SURFACE_TYPE, EGL_WINDOW_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_ES3_BIT,
                           EGL_NONE};
  EGLint count = 0;
  eglChooseConfig(display.handle(), wanted, nullptr, 0, &count);
  std::vector<EGLConfig> configs(count);
  eglChooseConfig(display.handle(), wanted, configs.data(), count, &count);
  for (const EGLConfig config : configs) {
    const auto has = [&](EGLint name, EGLint expected) {
      EGLint value = -1;
      return eglGetConfigAttrib(display.handle(), config, name, &value) && value == expected;
    };
    if (has(EGL_RED_SIZE, 8) && has(EGL_GREEN_SIZE, 8) && has(EGL_BLUE_SIZE, 8) && has(EGL_ALPHA_SIZE, 0))
      return config;
  }
  throw std::runtime_error("EGL has no config for an opaque window with 8 bits a channel");
}

WindowSurface::~WindowSurface() {
  Destroy();
  if (wayland_window_) wl_egl_window_destroy(wayland_window_);
}

void WindowSurface::Create() {
  const EglDisplay& display = *context_->display();
  if (wayland_surface_ && !wayland_window_)
    wayland_window_ = wl_egl_window_create(wayland_surface_, width_, height_);
  void* window = wayland_surface_ ? static_cast<void*>(wayland_window_) : &xcb_window_;
  surface_ = eglCreatePlatformWindowSurface(display.handle(), WindowConfig(display), window, nullptr);
  if (surface_ == EGL_NO_SURFACE) throw EglError("eglCreatePlatformWindowSurface");
  MakeCurrent();
  // The host paces the frames. With any other interval, a swap blocks for as long as the window is hidden.
  eglSwapInterval(display.handle(), 0);
  has_age_ = display.HasExtension("EGL_EXT_buffer_age");
  if (display.HasExtension("EGL_KHR_swap_buffers_with_damage")) {
    swap_with_damage_ = EglFunction<PFNEGLSWAPBUFFERSWITHDAMAGEKHRPROC>("eglSwapBuffersWithDamageKHR");
  }
}

void WindowSurface::Destroy() {
  if (surface_ == EGL_NO_SURFACE) return;
  const EGLDisplay display = context_->display()->handle();
  // EGL puts off destroying a surface for as long as it is current.
  if (eglGetCurrentSurface(EGL_DRAW) == surface_)
    eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
  eglDestroySurface(display, std::exchange(surface_, EGL_NO_SURFACE));
}

int WindowSurface::Query(EGLint name) const {
  EGLint value = 0;
  eglQuerySurface(context_->display()->handle(), surface_, name, &value);
  return value;
}

// A new surface has the window's size at once. An old one may keep its own for one more frame: on X11 the
// driver waits for an event, Mesa keeps a back buffer that it has taken, and NVIDIA resizes only a surface
// that is current.
void WindowSurface::Resize(int width, int height) {
  width_ = width;
  height_ = height;
  if (wayland_window_) wl_egl_window_resize(wayland_window_, width, height, 0, 0);
  if (surface_ == EGL_NO_SURFACE) return;
  if (!wayland_window_ || Query(EGL_WIDTH) != width || Query(EGL_HEIGHT) != height) Destroy();
}

void WindowSurface::Fit(int width, int height) {
  if (width != width_ || height != height_) Resize(width, height);
  if (surface_ == EGL_NO_SURFACE) Create();
}

void WindowSurface::MoveTo(const EglContext& context) {
  Destroy();
  context_ = &context;
}

int WindowSurface::BeginFrame(int width, int height) {
  Fit(width, height);
  MakeCurrent();
  // A context with no config that was first current with no surface draws to GL_NONE, though not on Mesa.
  const GLenum back = GL_BACK;
  glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
  glDrawBuffers(1, &back);
  const int age = has_age_ ? Query(EGL_BUFFER_AGE_EXT) : 0;
  const int last_height = std::exchange(buffer_height_, wayland_window_ ? height : Query(EGL_HEIGHT));
  return buffer_height_ == last_height ? age : 0;
}

void WindowSurface::Swap(const std::vector<Box>& damage) {
  // On a dead connection, Mesa's software driver spends many seconds sending rows that do not exist.
  if (xcb_ && xcb_connection_has_error(xcb_)) return;
  MakeCurrent();
  std::vector<EGLint> rects;
  for (const Box& box : damage)
    rects.insert(rects.end(), {box.x1, buffer_height_ - box.y2, box.width(), box.height()});
  const EGLDisplay display = context_->display()->handle();
  const bool swapped = swap_with_damage_ ? swap_with_damage_(display, surface_, rects.data(), damage.size())
                                         : eglSwapBuffers(display, surface_);
  if (!swapped) throw EglError("eglSwapBuffers");
}

}  // namespace mullion
