#pragma once

#include <memory>

#include "egl/display.h"

namespace mullion {

// A context of the newest GLES 3 that the driver has, with no config and with robust buffer access where
// the driver offers it. It keeps its display open. Failures throw EglError.
class EglContext {
 public:
  explicit EglContext(std::shared_ptr<EglDisplay> display, const EglContext* share = nullptr);
  EglContext(const EglContext&) = delete;
  EglContext& operator=(const EglContext&) = delete;
  ~EglContext();

  void MakeCurrent(EGLSurface surface = EGL_NO_SURFACE) const;

  EGLContext handle() const { return handle_; }
  const std::shared_ptr<EglDisplay>& display() const { return display_; }
  // Whether the driver keeps shaders and vertex fetches inside their buffers.
  bool robust() const { return robust_; }

 private:
  std::shared_ptr<EglDisplay> display_;
  EGLContext handle_ = EGL_NO_CONTEXT;
  bool robust_ = false;
};

}  // namespace mullion
