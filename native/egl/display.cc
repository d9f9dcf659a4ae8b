#include "egl/display.h"

#include <fcntl.h>
#include <gbm.h>

#include <cerrno>
#include <cstdio>
#include <system_error>

namespace mullion {
namespace {

std::string LastError() {
  char text[16];
  std::snprintf(text, sizeof text, "0x%04x", eglGetError());
  return text;
}

}  // namespace

EglError::EglError(const std::string& call) : runtime_error(call + " failed with EGL error " + LastError()) {}

void EglDisplay::GbmDeleter::operator()(gbm_device* device) const { gbm_device_destroy(device); }

EglDisplay::EglDisplay() { Initialize(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY); }

EglDisplay::EglDisplay(const std::string& node) : node_(open(node.c_str(), O_RDWR | O_CLOEXEC)) {
  if (!node_) throw std::system_error(errno, std::generic_category(), "cannot open " + node);
  gbm_.reset(gbm_create_device(node_.get()));
  if (!gbm_) throw std::runtime_error("GBM has no driver for " + node);
  Initialize(EGL_PLATFORM_GBM_KHR, gbm_.get());
}

// EGL gives the whole process one surfaceless display and does not count its users, so that one stays.
EglDisplay::~EglDisplay() {
  if (gbm_) eglTerminate(handle_);
}

void EglDisplay::Initialize(EGLenum platform, void* native_display) {
  handle_ = eglGetPlatformDisplay(platform, native_display, nullptr);
  if (handle_ == EGL_NO_DISPLAY) throw EglError("eglGetPlatformDisplay");
  if (!eglInitialize(handle_, nullptr, nullptr)) throw EglError("eglInitialize");
}

bool EglDisplay::HasExtension(std::string_view name) const {
  const char* names = eglQueryString(handle_, EGL_EXTENSIONS);
  return names && (" " + std::string(names) + " ").find(" " + std::string(name) + " ") != std::string::npos;
}

}  // namespace mullion
