#pragma once

#include <memory>

#include "egl/display.h"

namespace mullion {

// A context of the newest GLES 3 that the driver has, with no config. It has robust buffer access and hears
// of resets where the driver offers that. It keeps its display open. Failures throw EglError.
class EglContext {
 public:
  explicit EglContext(std::shared_ptr<EglDisplay> display, const EglContext* share = nullptr);
  EglContext(const EglContext&) = delete;
  EglContext& operator=(const EglContext&) = delete;
  ~EglContext();

  void MakeCurrent(EGLSurface surface = EGL_NO_SURFACE) const;
  // Whether a reset of the GPU has made the context useless, and lost all its objects. It must be current.
  bool WasReset();

  EGLContext handle() const { return handle_; }
  const std::shared_ptr<EglDisplay>& display() const { return display_; }
  // Whether the driver keeps shaders and vertex fetches inside their buffers.
  bool robust() const { return robust_; }

 private:
  std::shared_ptr<EglDisplay> display_;
  EGLContext handle_ = EGL_NO_CONTEXT;
  unsigned (*reset_status_)() = nullptr;
  bool robust_ = false, was_reset_ = false;
};

}  // namespace mullion
