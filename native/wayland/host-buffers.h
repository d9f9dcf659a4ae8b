#pragma once

#include <wayland-client.h>

#include <set>

#include "frames/lending.h"

namespace mullion {

// Owns one of our objects on the host.
struct DestroyProxy {
  void operator()(wl_buffer* proxy) const { wl_buffer_destroy(proxy); }
  void operator()(wl_surface* proxy) const { wl_surface_destroy(proxy); }
  void operator()(wl_subsurface* proxy) const { wl_subsurface_destroy(proxy); }
  void operator()(wl_callback* proxy) const { wl_callback_destroy(proxy); }
  // Any other has `destroy` as its first request.
  void operator()(wl_proxy* proxy) const {
    wl_proxy_marshal_flags(proxy, 0, nullptr, wl_proxy_get_version(proxy), WL_MARSHAL_FLAG_DESTROY);
  }
};
template <typename Object>
using Proxy = std::unique_ptr<Object, DestroyProxy>;

// The object whose address is a property of `options`, or null.
template <typename Object>
Object* AddressIn(Napi::Value options, const char* name) {
  bool lossless;
  const Napi::Value address = options.As<Napi::Object>().Get(name);
  return address.IsBigInt() ? reinterpret_cast<Object*>(address.As<Napi::BigInt>().Uint64Value(&lossless))
                            : nullptr;
}

Proxy<wl_buffer> CreateShmBuffer(wl_shm* shm, const Buffer::Plane& rows, const Box& size, uint32_t format);

// A client's buffer as the host knows it. It is locked from being attached until the host releases it.
struct LentBuffer {
  BufferLock lock;
  // Null while the host has not accepted a dma-buf, which may be for good.
  Proxy<wl_buffer> proxy;
  Proxy<wl_proxy> params;
};

// The clients' buffers that one window has given to the host, in ways that can never be a protocol error.
class HostBuffers : public Imports<LentBuffer> {
 public:
  HostBuffers(Napi::Value options, const wl_interface* dmabuf_params);

  // Whether the host can show the buffer now. A dma-buf is copied until the host has accepted it.
  bool Prepare(Buffer& buffer);
  // For a buffer that was prepared in this frame.
  wl_buffer* Lend(const std::shared_ptr<Buffer>& buffer);
  void Disposed(Buffer& buffer) override;
  void Close();

  // Called when requests have been queued outside a frame.
  std::function<void()> on_request = [] {};

 private:
  bool CanImport(const Buffer& buffer, uint32_t fourcc) const;
  void ImportDmabuf(LentBuffer& lent, const Buffer& buffer, uint32_t fourcc);

  wl_display* const display_;
  wl_shm* const shm_;
  wl_proxy* const dmabuf_;
  const wl_interface* const params_interface_;
  const bool takes_xbgr_;
  std::set<std::pair<uint32_t, uint64_t>> dmabuf_formats_;
  // One for each import that the host has yet to read.
  std::deque<Proxy<wl_callback>> unconfirmed_;
};

}  // namespace mullion
