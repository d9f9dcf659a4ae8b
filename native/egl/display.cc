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

bool Lists(const char* names, std::string_view name) {
  return names && (" " + std::string(names) + " ").find(" " + std::string(name) + " ") != std::string::npos;
}

bool HasClientExtension(std::string_view name) {
  return Lists(eglQueryString(EGL_NO_DISPLAY, EGL_EXTENSIONS), name);
}

const char* DeviceString(EGLDeviceEXT device, EGLint name) {
  return EglFunction<PFNEGLQUERYDEVICESTRINGEXTPROC>("eglQueryDeviceStringEXT")(device, name);
}

// Where there is a GPU, the surfaceless platform would take it, so the software driver is asked for by name.
EGLDeviceEXT SoftwareDeviceBesideGpu() {
  if (access("/dev/dri", F_OK) != 0) return EGL_NO_DEVICE_EXT;
  if (!HasClientExtension("EGL_EXT_device_base") || !HasClientExtension("EGL_EXT_platform_device"))
    return EGL_NO_DEVICE_EXT;
  EGLDeviceEXT devices[64];
  EGLint count = 0;
  EglFunction<PFNEGLQUERYDEVICESEXTPROC>("eglQueryDevicesEXT")(std::size(devices), devices, &count);
  for (EGLint i = 0; i < count; i++) {
    if (Lists(DeviceString(devices[i], EGL_EXTENSIONS), "EGL_MESA_device_software")) return devices[i];
  }
  return EGL_NO_DEVICE_EXT;
}

}  // namespace

EglError::EglError(const std::string& call) : runtime_error(call + " failed with EGL error " + LastError()) {}

void EglDisplay::GbmDeleter::operator()(gbm_device* device) const { gbm_device_destroy(device); }

EglDisplay::EglDisplay() : shared_(true) {
  const EGLDeviceEXT device = SoftwareDeviceBesideGpu();
  if (device != EGL_NO_DEVICE_EXT)
    Initialize(EGL_PLATFORM_DEVICE_EXT, device);
  else
    Initialize(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY);
}

EglDisplay::EglDisplay(EGLenum platform, void* connection, const EGLAttrib* attributes) {
  Initialize(platform, connection, attributes);
}

EglDisplay::EglDisplay(const std::string& node) : node_(open(node.c_str(), O_RDWR | O_CLOEXEC)) {
  if (!node_) throw std::system_error(errno, std::generic_category(), "cannot open " + node);
  gbm_.reset(gbm_create_device(node_.get()));
  if (!gbm_) throw std::runtime_error("GBM has no driver for " + node);
  Initialize(EGL_PLATFORM_GBM_KHR, gbm_.get());
}

// EGL gives the whole process one software display and does not count its users, so that one stays.
EglDisplay::~EglDisplay() {
  if (!shared_) eglTerminate(handle_);
}

void EglDisplay::Initialize(EGLenum platform, void* native_display, const EGLAttrib* attributes) {
  handle_ = eglGetPlatformDisplay(platform, native_display, attributes);
  if (handle_ == EGL_NO_DISPLAY) throw EglError("eglGetPlatformDisplay");
  if (!eglInitialize(handle_, nullptr, nullptr)) throw EglError("eglInitialize");
}

bool EglDisplay::HasExtension(std::string_view name) const {
  return Lists(eglQueryString(handle_, EGL_EXTENSIONS), name);
}

std::string EglDisplay::DrmNode() const {
  if (!HasClientExtension("EGL_EXT_device_base")) return "";
  EGLAttrib attribute = 0;
  const auto query = EglFunction<PFNEGLQUERYDISPLAYATTRIBEXTPROC>("eglQueryDisplayAttribEXT");
  if (!query(handle_, EGL_DEVICE_EXT, &attribute)) return "";
  const auto device = reinterpret_cast<EGLDeviceEXT>(attribute);
  const char* extensions = DeviceString(device, EGL_EXTENSIONS);
  const char* node = nullptr;
  if (Lists(extensions, "EGL_EXT_device_drm_render_node"))
    node = DeviceString(device, EGL_DRM_RENDER_NODE_FILE_EXT);
  if (!node && Lists(extensions, "EGL_EXT_device_drm")) node = DeviceString(device, EGL_DRM_DEVICE_FILE_EXT);
  return node ? node : "";
}

}  // namespace mullion
