#pragma once

#include <napi.h>

#include <cstdint>
#include <memory>
#include <vector>

#include "egl/display.h"

namespace mullion {

// Describes a dma-buf, and does not own its descriptors.
struct Dmabuf {
  struct Plane {
    int fd;
    uint32_t offset, stride;
  };

  int width, height;
  uint32_t fourcc;
  uint64_t modifier;
  std::vector<Plane> planes;
};

// Reads the `DmabufLayout` of src/gpu/dmabuf.ts.
Dmabuf ReadDmabuf(Napi::Value value);
uint64_t ReadModifier(Napi::Value value);

// The modifiers, as BigInts, with which the display can use a format as an ordinary 2D texture. The list has
// DRM_FORMAT_MOD_INVALID for the driver's own choice, and is empty if the format cannot be imported.
Napi::Array ImportableModifiers(const EglDisplay& display, Napi::Value fourcc);

// An EGLImage of a dma-buf. EGL takes references of its own, so the descriptors may be closed.
class DmabufImage {
 public:
  // Throws std::runtime_error.
  DmabufImage(std::shared_ptr<EglDisplay> display, const Dmabuf& dmabuf);
  DmabufImage(const DmabufImage&) = delete;
  DmabufImage& operator=(const DmabufImage&) = delete;
  ~DmabufImage();

  // Makes it the storage of the texture that is bound to GL_TEXTURE_2D.
  void AttachToTexture() const;

 private:
  std::shared_ptr<EglDisplay> display_;
  EGLImage image_;
};

}  // namespace mullion
