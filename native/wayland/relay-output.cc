#include "wayland/relay-output.h"

#include <wayland-client-protocol.h>

#include <utility>

#include "common/lists.h"

namespace mullion {

WaylandRelayOutput::WaylandRelayOutput(wl_display* display, Find find, Napi::Object targets)
    : display_(display),
      find_(std::move(find)),
      window_(IntOf(targets.Get("window").As<Napi::Object>(), "handle")),
      paced_(IntOf(targets.Get("paced").As<Napi::Object>(), "handle")),
      planes_(ListOf(targets.Get("planes"), [](Napi::Object proxy) { return IntOf(proxy, "handle"); })),
      buffers_(ListOf(targets.Get("buffers"), [](Napi::Object buffer) {
        return Buffer{IntOf(buffer, "handle"), buffer.Get("lent").ToBoolean()};
      })) {}

WaylandRelayOutput::~WaylandRelayOutput() {
  if (callback_) wl_proxy_destroy(callback_);
}

void WaylandRelayOutput::Present(const std::vector<Update>& updates) {
  const auto surface_of = [&](Handle handle) { return reinterpret_cast<wl_surface*>(find_(handle)); };
  wl_surface* const window = surface_of(window_);
  wl_surface* const paced = surface_of(paced_);
  if (!window || !paced) return;
  const auto done = [](const void* data, void*, uint32_t, const wl_message*, wl_argument*) {
    auto& self = *static_cast<WaylandRelayOutput*>(const_cast<void*>(data));
    wl_proxy_destroy(std::exchange(self.callback_, nullptr));
    if (self.listener) self.listener->OnReady();
    return 0;
  };
  callback_ = reinterpret_cast<wl_proxy*>(wl_surface_frame(paced));
  if (callback_) wl_proxy_add_dispatcher(callback_, done, this, nullptr);
  for (const auto& [plane, index, damage] : updates) {
    wl_surface* const surface = surface_of(planes_.at(plane));
    wl_proxy* const buffer = find_(buffers_.at(index).proxy);
    if (!surface || !buffer) continue;
    buffers_[index].lent = true;
    wl_surface_attach(surface, reinterpret_cast<wl_buffer*>(buffer), 0, 0);
    for (const auto& [x, y, width, height] : *damage) wl_surface_damage_buffer(surface, x, y, width, height);
    if (surface != window && surface != paced) wl_surface_commit(surface);
  }
  if (paced != window) wl_surface_commit(paced);
  wl_surface_commit(window);
  // If the socket is full the host never answers, and JavaScript sends the rest when the relay gives up.
  wl_display_flush(display_);
}

bool WaylandRelayOutput::Take(Handle target) {
  for (Buffer& buffer : buffers_) {
    if (!listener || buffer.proxy != target || !buffer.lent) continue;
    buffer.lent = false;
    OnRelease(&buffer - buffers_.data());
    return true;
  }
  return false;
}

std::vector<size_t> WaylandRelayOutput::Lent() const {
  std::vector<size_t> lent;
  for (size_t buffer = 0; buffer < buffers_.size(); buffer++) {
    if (IsLent(buffer)) lent.push_back(buffer);
  }
  return lent;
}

}  // namespace mullion
