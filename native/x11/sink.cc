#include "x11/sink.h"

#include <xcb/shm.h>

#include "common/bind.h"
#include "x11/connection.h"

namespace mullion {
namespace {

constexpr uint8_t kDepth = 24;
// The server keeps the width of an image in a signed 16 bits.
constexpr uint32_t kLongestStride = INT16_MAX * 4;

}  // namespace

void X11Sink::Segment::Attach(Connection& to, int fd) {
  connection = &to;
  if (const uint32_t next = to.NewId(); to.AttachSegment(next, fd)) id = next;
}

X11Sink::Segment::~Segment() {
  if (id) connection->Send<xcb_shm_detach>(id);
}

X11Sink::X11Sink(Connection& connection, Napi::Value options)
    : connection_(&connection),
      id_(Field<uint32_t>(options, "window")),
      gc_(connection.NewId()),
      has_shared_memory_(Field<bool>(options, "hasSharedMemory")) {
  connection.Send<xcb_create_gc>(gc_, id_, 0, nullptr);
}

// The driver shows a swap when it likes, so a plane's put could land before it and be painted over.
bool X11Sink::Accepts(const std::shared_ptr<Buffer>& buffer, const Box& area) {
  if (!connection_ || swaps || !has_shared_memory_ || !IsWorthAPlane(area, window)) return false;
  if (const Segment* known = segments_->Find(*buffer)) return known->id != 0;
  if (buffer->kind != Buffer::kShm || buffer->red_first || buffer->planes[0].stride > kLongestStride)
    return false;
  Segment* segment = IsSafeToLend(*buffer) ? segments_->Add(*buffer) : nullptr;
  if (segment) segment->Attach(*connection_, buffer->planes[0].fd);
  return segment && segment->id;
}

std::optional<HostCanvas> X11Sink::Acquire(bool) {
  if (!connection_ || busy) return std::nullopt;
  if (!canvas_ || !(canvas_->box == window)) {
    canvas_segment_.emplace();
    canvas_ = std::make_shared<CanvasMemory>(window);
    if (has_shared_memory_) canvas_segment_->Attach(*connection_, canvas_->fd.get());
  }
  return HostCanvas{canvas_->rows(), canvas_->age};
}

void X11Sink::FreeCanvases() {
  canvas_segment_.reset();
  canvas_.reset();
}

void X11Sink::Present(const Boxes* painted, const std::vector<HostPlane>& planes) {
  if (!connection_) return;
  if (painted) canvas_->age = 1;
  if (painted && canvas_segment_->id) {
    Put(*canvas_segment_, {-1, 0, uint32_t(window.x2) * 4}, window, *painted);
  } else if (painted) {
    for (const Box& box : *painted) connection_->PutRows(id_, gc_, kDepth, canvas_->rows(), box, canvas_);
  }
  for (const HostPlane& plane : planes) {
    Segment* segment = segments_->Find(*plane.buffer);
    if (!segment || plane.damage.empty()) continue;
    segment->lock = BufferLock(lent_.emplace_back(plane.buffer), true);
    Put(*segment, plane.buffer->planes[0], plane.area, plane.damage);
  }
  busy = true;
  // Unlike MIT-SHM's own completion event, this comes even if a request failed.
  connection_->RoundTrip([self = shared_from_this()] { self->Copied(); });
}

void X11Sink::Put(const Segment& segment, const Buffer::Plane& rows, const Box& area, const Boxes& damage) {
  for (const Box& box : damage) {
    connection_->Send<xcb_shm_put_image>(id_, gc_, rows.stride / 4, area.height(), box.x1, box.y1,
                                         box.width(), box.height(), area.x1 + box.x1, area.y1 + box.y1,
                                         kDepth, XCB_IMAGE_FORMAT_Z_PIXMAP, 0, segment.id, rows.offset);
  }
}

void X11Sink::Copied() {
  if (!connection_) return;
  for (const auto& buffer : std::exchange(lent_, {})) {
    if (Segment* segment = segments_->Find(*buffer)) std::exchange(segment->lock, {});
  }
  busy = false;
  on_ready();
}

void X11Sink::PresentSwap(const std::function<void()>& swap, const std::vector<HostPlane>&) {
  if (connection_ && swap) swap();
}

bool X11Sink::Flush() { return connection_ && connection_->FlushRequests(); }

void X11Sink::Close() {
  if (!connection_) return;
  busy = false;
  segments_->Clear();
  FreeCanvases();
  std::exchange(connection_, nullptr)->Send<xcb_free_gc>(gc_);
}

}  // namespace mullion
