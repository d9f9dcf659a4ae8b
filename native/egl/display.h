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

// An extension's function. Call it only where the extension is advertised.
template <class Function>
Function EglFunction(const char* name) {
  return reinterpret_cast<Function>(eglGetProcAddress(name));
}

// An initialised EGL display. The constructors throw std::runtime_error.
class EglDisplay {
 public:
  // On the software driver, with no window system.
  EglDisplay();
  // On a GBM device for this DRM node.
  explicit EglDisplay(const std::string& node);
  // On a window system's connection, which must outlive it.
  EglDisplay(EGLenum platform, void* connection, const EGLAttrib* attributes);
  ~EglDisplay();

  EGLDisplay handle() const { return handle_; }
  // Null unless it was opened on a DRM node.
  gbm_device* gbm() const { return gbm_.get(); }
  bool HasExtension(std::string_view name) const;
  // The DRM node that the driver uses. Empty if it has none or does not say.
  std::string DrmNode() const;

 private:
  struct GbmDeleter {
    void operator()(gbm_device* device) const;
  };

  void Initialize(EGLenum platform, void* native_display, const EGLAttrib* attributes = nullptr);

  Fd node_;
  std::unique_ptr<gbm_device, GbmDeleter> gbm_;
  EGLDisplay handle_ = EGL_NO_DISPLAY;
  bool shared_ = false;
};

}  // namespace mullion
