#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "egl/context.h"
#include "frames/draw-list.h"

struct wl_egl_window;
struct wl_surface;
struct xcb_connection_t;

namespace mullion {

// EGL's surface on a host's window, which must outlive it. Failures throw std::runtime_error.
class WindowSurface {
 public:
  WindowSurface(const EglContext& context, wl_surface* surface)
      : context_(&context), wayland_surface_(surface) {}
  WindowSurface(const EglContext& context, xcb_connection_t* xcb, uint32_t xcb_window)
      : context_(&context), xcb_(xcb), xcb_window_(xcb_window) {}
  WindowSurface(const WindowSurface&) = delete;
  WindowSurface& operator=(const WindowSurface&) = delete;
  ~WindowSurface();

  // Makes EGL's surface if there is none of this size.
  void Fit(int width, int height);
  // The surface's buffers were lost with the old context, so the next frame makes a new one.
  void MoveTo(const EglContext& context);
  // Makes the surface current at this size, and returns the age of the buffer that is about to be drawn.
  int BeginFrame(int width, int height);
  void MakeCurrent() const { context_->MakeCurrent(surface_); }
  void Swap(const std::vector<Box>& damage);

  // Of the buffer, which on X11 may differ from the frame's while the window is being resized.
  int buffer_height() const { return buffer_height_; }

 private:
  void Create();
  void Destroy();
  void Resize(int width, int height);
  int Query(EGLint name) const;

  const EglContext* context_;
  wl_surface* const wayland_surface_ = nullptr;
  wl_egl_window* wayland_window_ = nullptr;
  xcb_connection_t* const xcb_ = nullptr;
  uint32_t xcb_window_ = 0;
  EGLSurface surface_ = EGL_NO_SURFACE;
  PFNEGLSWAPBUFFERSWITHDAMAGEKHRPROC swap_with_damage_ = nullptr;
  bool has_age_ = false;
  int width_ = 0, height_ = 0, buffer_height_ = 0;
};

// The config for opaque windows with 8 bits a channel. Throws if the display has none.
EGLConfig WindowConfig(const EglDisplay& display);

}  // namespace mullion
