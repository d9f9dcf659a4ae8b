#include "wayland/host-buffers.h"

#include "common/bind.h"

namespace mullion {
namespace {

// Each carries up to four descriptors.
constexpr size_t kMostUnconfirmed = 128;
constexpr uint32_t kXrgbFourcc = 0x34325258;
// The requests of zwp_linux_dmabuf_v1 and of zwp_linux_buffer_params_v1, and the latter's first event.
enum { kCreateParams = 1, kAdd = 1, kCreate = 2, kCreated = 0 };

const wl_buffer_listener kReleaseListener = {
    [](void* lent, wl_buffer*) { std::exchange(static_cast<LentBuffer*>(lent)->lock, {}); }};

void Adopt(LentBuffer& lent, Proxy<wl_buffer> proxy) {
  lent.proxy = std::move(proxy);
  if (lent.proxy) wl_buffer_add_listener(lent.proxy.get(), &kReleaseListener, &lent);
}

// The checks that hosts make. Only a real dma-buf is sure to keep its size until they do.
bool StaysInBounds(const Buffer& buffer) {
  return std::all_of(buffer.planes.begin(), buffer.planes.end(), [&](const Buffer::Plane& plane) {
    const int64_t all_rows = plane.offset + int64_t{plane.stride} * buffer.box.y2;
    const int64_t end = &plane == buffer.planes.data() ? all_rows : int64_t{plane.offset} + plane.stride;
    struct stat file;
    struct statfs file_system;
    return plane.stride > 0 && all_rows <= UINT32_MAX && !fstatfs(plane.fd, &file_system) &&
           file_system.f_type == DMA_BUF_MAGIC && !fstat(plane.fd, &file) && end <= file.st_size;
  });
}

}  // namespace

Proxy<wl_buffer> CreateShmBuffer(wl_shm* shm, const Buffer::Plane& rows, const Box& size, uint32_t format) {
  wl_shm_pool* pool = wl_shm_create_pool(shm, rows.fd, rows.offset + rows.stride * size.y2);
  if (!pool) throw std::runtime_error("the host's connection has failed");
  Proxy<wl_buffer> buffer(
      wl_shm_pool_create_buffer(pool, rows.offset, size.x2, size.y2, rows.stride, format));
  wl_shm_pool_destroy(pool);
  return buffer;
}

HostBuffers::HostBuffers(Napi::Value options, const wl_interface* dmabuf_params)
    : display_(AddressIn<wl_display>(options, "display")),
      shm_(AddressIn<wl_shm>(options, "shm")),
      dmabuf_(AddressIn<wl_proxy>(options, "dmabuf")),
      params_interface_(dmabuf_params),
      takes_xbgr_(Field<bool>(options, "takesXbgr")) {
  for (const Napi::Value format : Field<std::vector<Napi::Value>>(options, "dmabufFormats")) {
    bool lossless;
    const uint64_t modifier =
        Field<Napi::Value>(format, "modifier").As<Napi::BigInt>().Uint64Value(&lossless);
    dmabuf_formats_.emplace(Field<uint32_t>(format, "fourcc"), modifier);
  }
}

bool HostBuffers::Prepare(Buffer& buffer) {
  if (const LentBuffer* known = Find(buffer)) return known->proxy != nullptr;
  // A plane is opaque, whatever its alpha bytes hold.
  const uint32_t fourcc = buffer.red_first ? uint32_t{WL_SHM_FORMAT_XBGR8888} : kXrgbFourcc;
  if (unconfirmed_.size() >= kMostUnconfirmed || !CanImport(buffer, fourcc)) return false;
  LentBuffer* lent = Add(buffer);
  if (!lent) return false;
  if (buffer.kind == Buffer::kDmabuf) {
    ImportDmabuf(*lent, buffer, fourcc);
  } else {
    const uint32_t format = buffer.red_first ? WL_SHM_FORMAT_XBGR8888 : WL_SHM_FORMAT_XRGB8888;
    Adopt(*lent, CreateShmBuffer(shm_, buffer.planes[0], buffer.box, format));
  }
  static const wl_callback_listener confirmed = {
      [](void* self, wl_callback*, uint32_t) { static_cast<HostBuffers*>(self)->unconfirmed_.pop_front(); }};
  if (wl_callback* callback = wl_display_sync(display_))
    wl_callback_add_listener(unconfirmed_.emplace_back(callback).get(), &confirmed, this);
  return lent->proxy != nullptr;
}

bool HostBuffers::CanImport(const Buffer& buffer, uint32_t fourcc) const {
  if (buffer.kind == Buffer::kDmabuf)
    return dmabuf_ && dmabuf_formats_.count({fourcc, buffer.modifier}) && StaysInBounds(buffer);
  return (takes_xbgr_ || !buffer.red_first) && IsSafeToLend(buffer);
}

// Unlike `create_immed`, `create` is no error if the host cannot import the buffer.
void HostBuffers::ImportDmabuf(LentBuffer& lent, const Buffer& buffer, uint32_t fourcc) {
  const uint32_t version = wl_proxy_get_version(dmabuf_);
  lent.params.reset(wl_proxy_marshal_flags(dmabuf_, kCreateParams, params_interface_, version, 0, nullptr));
  wl_proxy* params = lent.params.get();
  if (!params) return;
  const auto answered = [](const void*, void* target, uint32_t event, const wl_message*, wl_argument* args) {
    auto& lent = *static_cast<LentBuffer*>(wl_proxy_get_user_data(static_cast<wl_proxy*>(target)));
    if (event == kCreated) Adopt(lent, Proxy<wl_buffer>(reinterpret_cast<wl_buffer*>(args[0].o)));
    lent.params.reset();
    return 0;
  };
  wl_proxy_add_dispatcher(params, answered, nullptr, &lent);
  uint32_t index = 0;
  for (const auto& [fd, offset, stride] : buffer.planes) {
    wl_proxy_marshal_flags(params, kAdd, nullptr, version, 0, fd, index++, offset, stride,
                           uint32_t(buffer.modifier >> 32), uint32_t(buffer.modifier));
  }
  wl_proxy_marshal_flags(params, kCreate, nullptr, version, 0, buffer.box.x2, buffer.box.y2, fourcc, 0);
}

wl_buffer* HostBuffers::Lend(const std::shared_ptr<Buffer>& buffer) {
  LentBuffer* lent = Find(*buffer);
  if (!lent || !lent->proxy) return nullptr;
  if (!lent->lock.get()) lent->lock = BufferLock(buffer, true);
  return lent->proxy.get();
}

void HostBuffers::Disposed(Buffer& buffer) {
  Imports::Disposed(buffer);
  on_request();
}

void HostBuffers::Close() {
  on_request = [] {};
  Clear();
  unconfirmed_.clear();
}

}  // namespace mullion
