#include "egl/dmabuf-image.h"

#include <GLES3/gl3.h>
#include <drm_fourcc.h>

// It needs the types of gl3.h.
#include <GLES2/gl2ext.h>

#include <algorithm>

namespace mullion {
namespace {

constexpr char kImport[] = "EGL_EXT_image_dma_buf_import";
constexpr char kModifiers[] = "EGL_EXT_image_dma_buf_import_modifiers";

struct PlaneAttributes {
  EGLint fd, offset, pitch, modifier_low, modifier_high;
};

#define PLANE(n)                                                                                        \
  {                                                                                                     \
    EGL_DMA_BUF_PLANE##n##_FD_EXT, EGL_DMA_BUF_PLANE##n##_OFFSET_EXT, EGL_DMA_BUF_PLANE##n##_PITCH_EXT, \
        EGL_DMA_BUF_PLANE##n##_MODIFIER_LO_EXT, EGL_DMA_BUF_PLANE##n##_MODIFIER_HI_EXT                  \
  }
constexpr PlaneAttributes kPlanes[] = {PLANE(0), PLANE(1), PLANE(2), PLANE(3)};

bool ListsFormat(EGLDisplay display, uint32_t fourcc) {
  const auto query = EglFunction<PFNEGLQUERYDMABUFFORMATSEXTPROC>("eglQueryDmaBufFormatsEXT");
  EGLint count = 0;
  if (!query(display, 0, nullptr, &count) || count == 0) return false;
  std::vector<EGLint> formats(count);
  query(display, count, formats.data(), &count);
  return std::count(formats.begin(), formats.end(), static_cast<EGLint>(fourcc)) > 0;
}

std::vector<uint64_t> QueryModifiers(const EglDisplay& display, uint32_t fourcc) {
  if (!display.HasExtension(kImport)) return {};
  if (!display.HasExtension(kModifiers)) {
    // There is no way to ask, and every driver has these two.
    if (fourcc != DRM_FORMAT_ARGB8888 && fourcc != DRM_FORMAT_XRGB8888) return {};
    return {DRM_FORMAT_MOD_INVALID};
  }
  if (!ListsFormat(display.handle(), fourcc)) return {};
  const auto query = EglFunction<PFNEGLQUERYDMABUFMODIFIERSEXTPROC>("eglQueryDmaBufModifiersEXT");
  EGLint count = 0;
  query(display.handle(), fourcc, 0, nullptr, nullptr, &count);
  std::vector<EGLuint64KHR> modifiers(count);
  std::vector<EGLBoolean> external_only(count);
  if (count > 0) query(display.handle(), fourcc, count, modifiers.data(), external_only.data(), &count);
  std::vector<uint64_t> usable;
  for (EGLint i = 0; i < count; i++) {
    if (!external_only[i]) usable.push_back(modifiers[i]);
  }
  if (count == 0 || !usable.empty()) usable.push_back(DRM_FORMAT_MOD_INVALID);
  return usable;
}

}  // namespace

uint64_t ReadModifier(Napi::Value value) {
  bool lossless;
  return value.As<Napi::BigInt>().Uint64Value(&lossless);
}

Dmabuf ReadDmabuf(Napi::Value value) {
  const auto number = [](Napi::Value object, const char* name) {
    return object.As<Napi::Object>().Get(name).As<Napi::Number>();
  };
  const auto layout = value.As<Napi::Object>();
  Dmabuf dmabuf{number(layout, "width"),
                number(layout, "height"),
                number(layout, "fourcc"),
                ReadModifier(layout["modifier"]),
                {}};
  const auto planes = layout.Get("planes").As<Napi::Array>();
  if (planes.Length() < 1 || planes.Length() > std::size(kPlanes)) {
    throw Napi::RangeError::New(value.Env(), "a dma-buf has one to four planes");
  }
  for (uint32_t i = 0; i < planes.Length(); i++) {
    dmabuf.planes.push_back(
        {number(planes[i], "fd"), number(planes[i], "offset"), number(planes[i], "stride")});
  }
  return dmabuf;
}

Napi::Array ImportableModifiers(const EglDisplay& display, Napi::Value fourcc) {
  auto result = Napi::Array::New(fourcc.Env());
  for (const uint64_t modifier : QueryModifiers(display, fourcc.As<Napi::Number>())) {
    result[result.Length()] = Napi::BigInt::New(fourcc.Env(), modifier);
  }
  return result;
}

DmabufImage::DmabufImage(std::shared_ptr<EglDisplay> display, const Dmabuf& dmabuf)
    : display_(std::move(display)) {
  const bool explicit_modifier = dmabuf.modifier != DRM_FORMAT_MOD_INVALID;
  const char* extension = explicit_modifier || dmabuf.planes.size() > 3 ? kModifiers : kImport;
  if (!display_->HasExtension(extension))
    throw std::runtime_error(std::string("the driver lacks ") + extension);
  std::vector<EGLint> attributes;
  const auto add = [&](EGLint name, uint32_t value) {
    attributes.insert(attributes.end(), {name, static_cast<EGLint>(value)});
  };
  add(EGL_WIDTH, dmabuf.width);
  add(EGL_HEIGHT, dmabuf.height);
  add(EGL_LINUX_DRM_FOURCC_EXT, dmabuf.fourcc);
  // Without this, making an image may discard its pixels.
  add(EGL_IMAGE_PRESERVED_KHR, EGL_TRUE);
  for (size_t i = 0; i < dmabuf.planes.size(); i++) {
    add(kPlanes[i].fd, dmabuf.planes[i].fd);
    add(kPlanes[i].offset, dmabuf.planes[i].offset);
    add(kPlanes[i].pitch, dmabuf.planes[i].stride);
    if (!explicit_modifier) continue;
    add(kPlanes[i].modifier_low, dmabuf.modifier);
    add(kPlanes[i].modifier_high, dmabuf.modifier >> 32);
  }
  attributes.push_back(EGL_NONE);
  const auto create = EglFunction<PFNEGLCREATEIMAGEKHRPROC>("eglCreateImageKHR");
  image_ = create(display_->handle(), EGL_NO_CONTEXT, EGL_LINUX_DMA_BUF_EXT, nullptr, attributes.data());
  if (image_ == EGL_NO_IMAGE_KHR) throw EglError("importing the dma-buf");
}

DmabufImage::~DmabufImage() {
  EglFunction<PFNEGLDESTROYIMAGEKHRPROC>("eglDestroyImageKHR")(display_->handle(), image_);
}

void DmabufImage::AttachToTexture() const {
  static const auto attach = EglFunction<PFNGLEGLIMAGETARGETTEXTURE2DOESPROC>("glEGLImageTargetTexture2DOES");
  attach(GL_TEXTURE_2D, image_);
}

}  // namespace mullion
