#include "egl/context.h"

#include <utility>

namespace mullion {

EglContext::EglContext(std::shared_ptr<EglDisplay> display, const EglContext* share)
    : display_(std::move(display)) {
  if (!eglBindAPI(EGL_OPENGL_ES_API)) throw EglError("eglBindAPI");
  const auto create = [&](const EGLint* attributes) {
    handle_ = eglCreateContext(display_->handle(), EGL_NO_CONFIG_KHR, share ? share->handle_ : EGL_NO_CONTEXT,
                               attributes);
    return handle_ != EGL_NO_CONTEXT;
  };
  const EGLint robust[] = {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_CONTEXT_OPENGL_ROBUST_ACCESS_EXT, EGL_TRUE,
                           EGL_NONE};
  const EGLint plain[] = {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_NONE};
  robust_ = display_->HasExtension("EGL_EXT_create_context_robustness") && create(robust);
  if (!robust_ && !create(plain)) throw EglError("eglCreateContext for GLES 3");
}

EglContext::~EglContext() {
  // EGL puts off destroying a context for as long as it is current.
  if (eglGetCurrentContext() == handle_) {
    eglMakeCurrent(display_->handle(), EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
  }
  eglDestroyContext(display_->handle(), handle_);
}

void EglContext::MakeCurrent(EGLSurface surface) const {
  if (!eglMakeCurrent(display_->handle(), surface, surface, handle_)) throw EglError("eglMakeCurrent");
}

}  // namespace mullion
