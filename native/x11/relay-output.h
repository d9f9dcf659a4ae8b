#pragma once

#include <xcb/xcb.h>

#include <functional>
#include <memory>

#include "common/relay-output.h"

namespace mullion {

// Shows a relay's frames on an X11 window, from the segments that JavaScript attached for the buffers.
class X11RelayOutput final : public RelayOutput, public std::enable_shared_from_this<X11RelayOutput> {
 public:
  // Must have `OnCopied` called when the server has carried out every request so far.
  using RoundTrip = std::function<void(std::weak_ptr<X11RelayOutput>)>;

  // src/ui-process/hosts/x11/addon.ts describes the targets. Destroy it before the connection.
  X11RelayOutput(xcb_connection_t* xcb, RoundTrip round_trip, Napi::Object targets);

  void Present(const std::vector<Update>& updates) override;
  std::vector<size_t> Lent() const override { return lent_; }
  void OnCopied();

 private:
  struct Position {
    int32_t x, y;
  };

  struct Buffer {
    int32_t segment, offset, total_width, total_height;
  };

  xcb_connection_t* xcb_;
  RoundTrip round_trip_;
  int32_t window_, gc_, depth_;
  std::vector<Position> planes_;
  std::vector<Buffer> buffers_;
  std::vector<size_t> lent_;
};

}  // namespace mullion
