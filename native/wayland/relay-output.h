#pragma once

#include <wayland-client-core.h>

#include <functional>

#include "common/relay-output.h"
#include "wayland/marshal.h"

namespace mullion {

// Shows a relay's frames on a Wayland host, on the surfaces that JavaScript made for the planes.
class WaylandRelayOutput : public RelayOutput {
 public:
  using Find = std::function<wl_proxy*(Handle)>;

  // src/wayland/relay.ts describes the targets. Destroy it before the display.
  WaylandRelayOutput(wl_display* display, Find find, Napi::Object targets);
  ~WaylandRelayOutput() override;

  void Present(const std::vector<Update>& updates) override;
  // Returns true if the event is the release of a buffer that was presented here.
  bool Take(Handle target);
  std::vector<size_t> Lent() const override;

 protected:
  bool IsLent(size_t buffer) const { return buffers_.at(buffer).lent; }
  virtual void OnRelease(size_t buffer) { listener->OnRelease(buffer); }

 private:
  struct Buffer {
    Handle proxy;
    bool lent;
  };

  wl_display* display_;
  Find find_;
  Handle window_, paced_;
  std::vector<Handle> planes_;
  std::vector<Buffer> buffers_;
  wl_proxy* callback_ = nullptr;
};

}  // namespace mullion
