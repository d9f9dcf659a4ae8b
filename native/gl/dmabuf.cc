// GBM buffers, and textures whose storage is a dma-buf.
#include <drm_fourcc.h>
#include <gbm.h>
#include <sys/mman.h>

#include <algorithm>

#include "common/dmabuf-reads.h"
#include "common/errno-error.h"
#include "egl/dmabuf-image.h"
#include "egl/reporting-failure.h"
#include "gl/gl.h"
#include "gl/queue.h"

namespace mullion {
namespace {

using Info = const Napi::CallbackInfo&;
using BufferObject = std::unique_ptr<gbm_bo, decltype(&gbm_bo_destroy)>;

struct Allocation {
  BufferObject buffer;
  uint64_t modifier;
};

// A buffer that was allocated without modifiers must be shared without one, whatever GBM says of it.
Allocation Allocate(gbm_device* gbm, int width, int height, uint32_t fourcc,
                    std::vector<uint64_t> modifiers) {
  const auto implicit = std::remove(modifiers.begin(), modifiers.end(), DRM_FORMAT_MOD_INVALID);
  const bool allows_implicit = implicit != modifiers.end();
  modifiers.erase(implicit, modifiers.end());
  errno = EINVAL;
  if (!modifiers.empty()) {
    gbm_bo* buffer =
        gbm_bo_create_with_modifiers(gbm, width, height, fourcc, modifiers.data(), modifiers.size());
    if (buffer) return {{buffer, gbm_bo_destroy}, gbm_bo_get_modifier(buffer)};
  }
  const auto create = [&](uint32_t usage) {
    return BufferObject(gbm_bo_create(gbm, width, height, fourcc, GBM_BO_USE_RENDERING | usage),
                        gbm_bo_destroy);
  };
  if (allows_implicit) return {create(0), DRM_FORMAT_MOD_INVALID};
  if (std::count(modifiers.begin(), modifiers.end(), DRM_FORMAT_MOD_LINEAR)) {
    return {create(GBM_BO_USE_LINEAR), DRM_FORMAT_MOD_LINEAR};
  }
  return {{nullptr, gbm_bo_destroy}, DRM_FORMAT_MOD_INVALID};
}

// new GbmBuffer(display, width, height, fourcc, modifiers)
class GbmBuffer : public Napi::ObjectWrap<GbmBuffer> {
 public:
  explicit GbmBuffer(Info info) : ObjectWrap(info), display_(UnwrapDisplay(info[0])) {
    const Napi::Env env = info.Env();
    if (!display_->gbm()) throw Napi::Error::New(env, "the display is not on a DRM node");
    const auto offered = info[4].As<Napi::Array>();
    std::vector<uint64_t> modifiers;
    for (uint32_t i = 0; i < offered.Length(); i++) modifiers.push_back(ReadModifier(offered[i]));
    auto [buffer, modifier] = Allocate(display_->gbm(), info[1].As<Napi::Number>(),
                                       info[2].As<Napi::Number>(), info[3].As<Napi::Number>(), modifiers);
    if (!buffer) throw ErrnoError(env, "allocating a GBM buffer");
    buffer_ = std::move(buffer);

    auto planes = Napi::Array::New(env);
    for (int index = 0; index < gbm_bo_get_plane_count(buffer_.get()); index++) {
      const Fd& fd = fds_.emplace_back(gbm_bo_get_fd_for_plane(buffer_.get(), index));
      if (!fd) throw ErrnoError(env, "exporting a GBM buffer");
      auto plane = Napi::Object::New(env);
      plane["fd"] = fd.get();
      plane["offset"] = gbm_bo_get_offset(buffer_.get(), index);
      plane["stride"] = gbm_bo_get_stride_for_plane(buffer_.get(), index);
      planes[index] = plane;
    }
    auto self = info.This().As<Napi::Object>();
    self["width"] = info[1];
    self["height"] = info[2];
    self["fourcc"] = info[3];
    self["modifier"] = Napi::BigInt::New(env, modifier);
    self["planes"] = planes;
  }

  void Close(Info) {
    fds_.clear();
    buffer_.reset();
    display_.reset();
  }

 private:
  std::shared_ptr<EglDisplay> display_;
  BufferObject buffer_{nullptr, gbm_bo_destroy};
  std::vector<Fd> fds_;
};

// attachDmabuf(display, layout). A texture keeps its storage after the image is destroyed.
void AttachDmabuf(Info info) {
  RunQueuedCommands();
  ReportingFailure(info.Env(),
                   [&] { DmabufImage(UnwrapDisplay(info[0]), ReadDmabuf(info[1])).AttachToTexture(); });
}

Napi::Value Modifiers(Info info) { return ImportableModifiers(*UnwrapDisplay(info[0]), info[1]); }

Napi::Value ReadMapped(Info info) {
  const int fd = info[0].As<Napi::Number>();
  const size_t length = info[1].As<Napi::Number>().Uint32Value();
  auto copy = Napi::Uint8Array::New(info.Env(), length);
  void* data = mmap(nullptr, length, PROT_READ, MAP_SHARED, fd, 0);
  if (data == MAP_FAILED) throw ErrnoError(info.Env(), "mapping a dma-buf");
  DmabufReads reads;
  reads.Begin(fd, -1);
  std::memcpy(copy.Data(), data, length);
  munmap(data, length);
  return copy;
}

}  // namespace

void ExportDmabuf(Napi::Env env, Napi::Object exports) {
  exports["GbmBuffer"] =
      GbmBuffer::DefineClass(env, "GbmBuffer", {GbmBuffer::InstanceMethod<&GbmBuffer::Close>("close")});
  exports["attachDmabuf"] = Napi::Function::New<AttachDmabuf>(env);
  exports["readDmabuf"] = Napi::Function::New<ReadMapped>(env);
  exports["importableModifiers"] = Napi::Function::New<Modifiers>(env);
}

}  // namespace mullion
