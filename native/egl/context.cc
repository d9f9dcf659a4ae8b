#include "egl/context.h"

#include <cstring>
#include <utility>
#include <vector>

namespace mullion {

EglContext::EglContext(std::shared_ptr<EglDisplay> display, const EglContext* share)
    : display_(std::move(display)) {
  const char* apis = eglQueryString(display_->handle(), EGL_CLIENT_APIS);
  if (apis && !std::strstr(apis, "OpenGL_ES"))
    throw std::runtime_error("it was built without OpenGL ES, as conda-forge's Mesa is");
  if (!eglBindAPI(EGL_OPENGL_ES_API)) throw EglError("eglBindAPI");
  const auto create = [&](std::vector<EGLint> attributes) {
    attributes.insert(attributes.end(), {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_NONE});
    handle_ = eglCreateContext(display_->handle(), EGL_NO_CONFIG_KHR, share ? share->handle_ : EGL_NO_CONTEXT,
                               attributes.data());
    return handle_ != EGL_NO_CONTEXT;
  };
  // After a reset, AMD's driver aborts a process that has not asked to be told.
  constexpr EGLint kOnReset = EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY_EXT;
  constexpr EGLint kLose = EGL_LOSE_CONTEXT_ON_RESET_EXT;
  if (display_->HasExtension("EGL_EXT_create_context_robustness")) {
    robust_ = create({kOnReset, kLose, EGL_CONTEXT_OPENGL_ROBUST_ACCESS_EXT, EGL_TRUE});
    if (robust_ || create({kOnReset, kLose})) {
      reset_status_ = EglFunction<decltype(reset_status_)>("glGetGraphicsResetStatusEXT");
      return;
    }
  }
  if (!create({})) throw EglError("eglCreateContext for GLES 3");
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

// A driver tells of a reset only until it is over, but the context stays lost.
bool EglContext::WasReset() {
  was_reset_ = was_reset_ || (reset_status_ && reset_status_() != 0);
  return was_reset_;
}

}  // namespace mullion
