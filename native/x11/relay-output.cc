#include "x11/relay-output.h"

#include <xcb/shm.h>

#include "common/lists.h"

namespace mullion {

X11RelayOutput::X11RelayOutput(xcb_connection_t* xcb, RoundTrip round_trip, Napi::Object targets)
    : xcb_(xcb),
      round_trip_(std::move(round_trip)),
      window_(IntOf(targets, "window")),
      gc_(IntOf(targets, "gc")),
      depth_(IntOf(targets, "depth")) {
  planes_ = ListOf(targets.Get("planes"), [](Napi::Object at) {
    return Position{IntOf(at, "x"), IntOf(at, "y")};
  });
  buffers_ = ListOf(targets.Get("buffers"), [](Napi::Object buffer) {
    return Buffer{IntOf(buffer, "segment"), IntOf(buffer, "offset"), IntOf(buffer, "totalWidth"),
                  IntOf(buffer, "totalHeight")};
  });
}

void X11RelayOutput::Present(const std::vector<Update>& updates) {
  for (const auto& [plane, index, damage] : updates) {
    const Position& at = planes_.at(plane);
    const Buffer& buffer = buffers_.at(index);
    lent_.push_back(index);
    for (const auto& [x, y, width, height] : *damage) {
      xcb_shm_put_image(xcb_, window_, gc_, buffer.total_width, buffer.total_height, x, y, width, height,
                        at.x + x, at.y + y, depth_, XCB_IMAGE_FORMAT_Z_PIXMAP, 0, buffer.segment,
                        buffer.offset);
    }
  }
  round_trip_(weak_from_this());
  // Whatever xcb reads meanwhile is seen when the answer comes.
  xcb_flush(xcb_);
}

void X11RelayOutput::OnCopied() {
  if (!listener) return;
  for (const size_t buffer : lent_) listener->OnRelease(buffer);
  lent_.clear();
  listener->OnReady();
}

}  // namespace mullion
