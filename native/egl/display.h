#pragma once

#include <EGL/egl.h>
#include <EGL/eglext.h>

#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>

#include "common/fd.h"

struct gbm_device;

namespace mullion {

// The failure of the EGL call that was just made.
struct EglError : std::runtime_error {
  explicit EglError(const std::string& call);
};

// An initialised EGL display that needs no window system. The constructors throw std::runtime_error.
class EglDisplay {
 public:
  // On the surfaceless platform, which is llvmpipe where there is no GPU.
  EglDisplay();
  // On a GBM device for this DRM node.
  explicit EglDisplay(const std::string& node);
  ~EglDisplay();

  EGLDisplay handle() const { return handle_; }
  // Null on the surfaceless platform.
  gbm_device* gbm() const { return gbm_.get(); }
  bool HasExtension(std::string_view name) const;

 private:
  struct GbmDeleter {
    void operator()(gbm_device* device) const;
  };

  void Initialize(EGLenum platform, void* native_display);

  Fd node_;
  std::unique_ptr<gbm_device, GbmDeleter> gbm_;
  EGLDisplay handle_ = EGL_NO_DISPLAY;
};

}  // namespace mullion
