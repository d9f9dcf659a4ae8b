// The seam between a window's presenter and its host.
#pragma once

#include <optional>

#include "frames/buffer.h"

namespace mullion {

// Each box of damage is a request to the host.
inline constexpr size_t kMostHostDamage = 16;

// A client's opaque buffer that the host shows itself, above the painted picture, at its own size.
struct HostPlane {
  // The same from frame to frame while the same layer is passed through.
  const void* key;
  std::shared_ptr<Buffer> buffer;
  // Wholly inside the window. Planes never overlap.
  Box area;
  // What the host has yet to see, in buffer pixels: all of it when the plane is new or has moved.
  Boxes damage;
};

// Memory of the window's size that the host can show, as XRGB.
struct HostCanvas {
  PixelRows rows;
  // 1 if it holds the last picture that was painted, 2 for the one before, and 0 if it holds none.
  int age;
};

// Takes one window's frames. No call here runs JavaScript or waits for the host.
class FrameSink {
 public:
  static constexpr napi_type_tag kTag = {0x6d756c6c696f6e21, 8};

  virtual ~FrameSink() = default;
  // Whether handing the buffer to the host at this place is both safe and cheaper than copying it.
  virtual bool Accepts(const std::shared_ptr<Buffer>& buffer, const Box& area) = 0;
  // A canvas that the host is not reading, if there is one. With `afresh` there must be.
  virtual std::optional<HostCanvas> Acquire(bool afresh) = 0;
  // Frees the canvases that the host is not reading. `Acquire` makes them again.
  virtual void FreeCanvases() {}
  // Shows the canvas and every plane at once. `painted` is null if only planes changed, and never overlaps
  // one. The sink locks the planes' buffers for as long as the host reads them.
  virtual void Present(const Boxes* painted, const std::vector<HostPlane>& planes) = 0;
  // The same for a window that EGL draws on. `swap` is empty if only planes changed.
  virtual void PresentSwap(const std::function<void()>& swap, const std::vector<HostPlane>& planes) = 0;
  // Sends what is queued. Returns true if JavaScript must look at the connection.
  virtual bool Flush() = 0;
  // The host has been busy for long, as it is with a hidden window.
  virtual void Prod() {}
  // Gives every buffer back. Later calls do nothing.
  virtual void Close() = 0;

  // The window, in device pixels.
  Box window = {};
  // Whether frames come through `PresentSwap`.
  bool swaps = false;
  // The last frame is still on its way.
  bool busy = false;
  // Whether `on_ready` comes at the display's pace, so that no timer is needed between frames.
  bool paces_frames = false;
  // `busy` has turned false, or a canvas has come free.
  std::function<void()> on_ready = [] {};
};

// A connection keeps a list of its sinks, so that none can use it after it has ended.
using FrameSinks = std::vector<std::weak_ptr<FrameSink>>;

inline std::shared_ptr<FrameSink> AddSink(FrameSinks& sinks, std::shared_ptr<FrameSink> sink) {
  sinks.erase(std::remove_if(sinks.begin(), sinks.end(), [](const auto& old) { return old.expired(); }),
              sinks.end());
  sinks.push_back(sink);
  return sink;
}

inline void CloseSinks(FrameSinks& sinks) {
  for (const auto& weak : std::exchange(sinks, {})) {
    if (const auto sink = weak.lock()) sink->Close();
  }
}

}  // namespace mullion
